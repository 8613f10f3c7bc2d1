// Plain JSON as people save it: a value on each line, values over several lines, or one array.

import { fail } from "../../diagnostics/sofa_error.ts";
import { wideEncodingOf } from "../../schema/decode_text.ts";
import type { Schema } from "../../schema/types.ts";
import { FRONT } from "../../values/binary/runtime/cursor.ts";
import { type Parse, parser } from "../../values/plain_json/parser.ts";
import { TextEnded, TextInput } from "../../values/plain_json/text_input.ts";
import { literalOf } from "../../values/plain_json/text_output.ts";
import { ValueError } from "../../values/value_error.ts";
import { isTagged } from "../../values/values.ts";
import { type Block, BlockBuilder, placeOf, refuseValue } from "./block.ts";
import { ByteSource } from "./byte_source.ts";
import { MAX_BLOCK_BYTES } from "./limits.ts";

const LF = 10, CTRL_Z = 26, COMMA = 44, OPEN_LIST = 91, CLOSE_LIST = 93;
const BYTE_ORDER_MARK = literalOf("\ufeff");

/** The text of a record may be longer than its bytes. */
const MAX_TEXT_BYTES = 2 * MAX_BLOCK_BYTES;

/** The values of a JSON file, in blocks. Throws `SofaError`, after those before the fault. */
export async function* jsonBlocks(given: ByteSource, schema: Schema): AsyncGenerator<Block> {
  const source = asUtf8(given);
  const values = new JsonValues(schema, source.name);
  for (let goesOn = true; goesOn;) {
    // What is left is the start of a record. A long one is not tried again for each chunk.
    const { length } = source.bytes;
    goesOn = await source.fill(
      length < 65_536 ? length + 1 : Math.min(2 * length, MAX_TEXT_BYTES + 1),
    );
    try {
      source.take(values.read(source.bytes, goesOn));
    } finally {
      yield* values.builder.takeAll();
    }
  }
}

class JsonValues {
  readonly builder: BlockBuilder;
  readonly #input = new TextInput();
  readonly #parse: Parse;
  /** Where the values are arrays themselves, no array can stand for the whole file. */
  readonly #mayBeListed: boolean;
  /** What comes next in an array that holds the values. */
  #next: "no array" | "first" | "comma" | "value" = "no array";
  #line = 1;
  /** The first line break that `#line` does not count. */
  #nextBreak = 0;
  #loaded: Uint8Array = new Uint8Array(0);

  constructor(schema: Schema, file: string) {
    this.builder = new BlockBuilder(schema, file);
    this.#parse = parser(schema);
    const types = schema.kind === "union" && !isTagged(schema) ? schema.types : [schema];
    this.#mayBeListed = types.every(({ kind }) => kind !== "array");
  }

  /** Reads the whole values at the start of some bytes, and gives how many bytes they took. */
  read(bytes: Uint8Array, goesOn: boolean): number {
    const { builder } = this;
    const input = this.#input;
    input.load(this.#loaded = bytes, 0);
    input.goesOn = goesOn;
    this.#findBreak(0);
    let start = input.position;
    try {
      for (let first; (first = input.peek()) >= 0;) {
        const line = this.#lineAt(start = input.position);
        if (this.#takesPunctuation(first)) continue;
        this.#parse(input, builder.out, 0);
        builder.add(line);
        if (this.#next !== "no array") this.#next = "comma";
      }
      this.#lineAt(start = input.position);
      if (!goesOn && this.#next !== "no array") throw new TextEnded("the array is not closed");
    } catch (error) {
      builder.undo();
      const isUnfinished = error instanceof TextEnded && goesOn;
      if (!isUnfinished) this.#refuse(error);
      if (input.end - start > MAX_TEXT_BYTES) {
        const limit = `${MAX_TEXT_BYTES / 2 ** 20} MB for the text of a record`;
        this.#refuse(new ValueError(`it is beyond the limit of ${limit}`));
      }
    }
    return start - FRONT;
  }

  /** Takes what stands between values, if that is next. */
  #takesPunctuation(first: number): boolean {
    const input = this.#input;
    switch (this.#next) {
      case "no array":
        if (first > 127) {
          // Files that were joined have a mark each.
          if (input.end - input.position < BYTE_ORDER_MARK.length) input.cut();
          return input.acceptLiteral(BYTE_ORDER_MARK);
        }
        if (!this.#mayBeListed || !input.accept(OPEN_LIST)) return input.accept(CTRL_Z);
        this.#next = "first";
        return true;
      case "first":
        if (!input.accept(CLOSE_LIST)) return false;
        this.#next = "no array";
        return true;
      case "comma":
        if (first !== COMMA && first !== CLOSE_LIST) input.malformed('"," or "]"');
        input.position++;
        this.#next = first === COMMA ? "value" : "no array";
        return true;
      case "value":
        return false;
    }
  }

  #findBreak(from: number): void {
    const at = this.#loaded.indexOf(LF, from);
    this.#nextBreak = FRONT + (at < 0 ? this.#loaded.length : at);
  }

  #lineAt(position: number): number {
    for (; this.#nextBreak < position; this.#line++) this.#findBreak(this.#nextBreak - FRONT + 1);
    return this.#line;
  }

  #refuse(error: unknown): never {
    const { file, total } = this.builder;
    const origin = { file, before: total, lines: [this.#line] };
    const isCut = error instanceof TextEnded;
    const place = placeOf(origin, 0, isCut ? 0 : this.#lineAt(this.#input.token));
    refuseValue(`read ${place}`, error, isCut ? "The file may be cut short." : undefined);
  }
}

function asUtf8(source: ByteSource): ByteSource {
  const encoding = wideEncodingOf(source.bytes);
  if (!encoding) return source;
  const hint = "Save the file as UTF-8.";
  if (encoding === "utf-32") fail(`${source.name} is UTF-32, or no text at all`, { hint });
  const decoder = new TextDecoder(encoding, { fatal: true });
  async function* chunks() {
    for (let stream = true; stream;) {
      stream = await source.fill(1);
      let text: string;
      try {
        text = decoder.decode(source.take(source.bytes.length), { stream });
      } catch {
        fail(`${source.name} is no valid UTF-16: it may be cut short`, { hint });
      }
      yield new TextEncoder().encode(text);
    }
  }
  return new ByteSource(source.name, chunks());
}
