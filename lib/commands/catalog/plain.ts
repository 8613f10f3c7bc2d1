// One value's body, to and from plain JSON.

import { Buffer } from "node:buffer";
import { InvalidValueError } from "../../bindings/errors.ts";
import type { Source } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { branchNameOf } from "../../schema/names.ts";
import type { Schema } from "../../schema/types.ts";
import { Output } from "../../values/binary/encoder.ts";
import { Input } from "../../values/binary/input.ts";
import { FRONT } from "../../values/binary/runtime/cursor.ts";
import { parser } from "../../values/plain_json/parser.ts";
import { printer } from "../../values/plain_json/printer.ts";
import { TextInput } from "../../values/plain_json/text_input.ts";
import { TextOutput } from "../../values/plain_json/text_output.ts";
import { invalid, ValueError } from "../../values/value_error.ts";

/** The bytes of the one value that a text holds. */
export function fromPlain(type: Schema, source: Source): Uint8Array {
  const [input, out, bytes] = [new TextInput(), new Output(), Buffer.from(source.text)];
  input.load(bytes, 0);
  try {
    if (input.peek() < 0) invalid("the text is empty");
    parser(type)(input, out, 0);
    if (input.peek() >= 0) invalid("more text follows the value; encode one value at a time");
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    const offset = bytes.toString("utf8", 0, input.token - FRONT).length;
    fail(inValueOf(type, error).message, { at: { source, offset, length: 1 } });
  }
  return out.buffer.subarray(0, out.position);
}

/** The text of the one value that some bytes hold. */
export function toPlain(type: Schema, bytes: Uint8Array): string {
  const [input, out] = [new Input(), new TextOutput()];
  input.load(bytes, 0);
  try {
    printer(type)(input, out, 0);
    if (input.position < input.end) input.leftOver();
  } catch (error) {
    throw error instanceof ValueError ? inValueOf(type, error) : error;
  }
  return new TextDecoder().decode(out.buffer.subarray(0, out.position));
}

function inValueOf(type: Schema, { reason, path }: ValueError): InvalidValueError {
  return new InvalidValueError(reason, path, branchNameOf(type));
}
