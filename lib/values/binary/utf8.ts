import { Buffer } from "node:buffer";
import { ValueError } from "../value_error.ts";

/** Up to this length, a loop over ASCII is faster than a call into the runtime. */
const SHORT = 12;

/** Twice as fast as a decoder, as it needs no view. It is undocumented, so it may be missing. */
const { utf8Slice } = Buffer.prototype as {
  utf8Slice?(this: Uint8Array, start: number, end: number): string;
};

const STRICT = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
const { fromCharCode } = String;

/** The text of a stretch of bytes. Throws if they are no valid UTF-8. */
export function textOf(data: Uint8Array, start: number, end: number): string {
  if (end - start > SHORT) return decoded(data, start, end);
  let bits = 0;
  for (let at = start; at < end; at++) bits |= data[at];
  if (bits >= 0x80) return decoded(data, start, end);
  let text = "";
  let at = start;
  for (; at + 4 <= end; at += 4) {
    text += fromCharCode(data[at], data[at + 1], data[at + 2], data[at + 3]);
  }
  for (; at < end; at++) text += fromCharCode(data[at]);
  return text;
}

function decoded(data: Uint8Array, start: number, end: number): string {
  const text = utf8Slice?.call(data, start, end);
  // It gives U+FFFD for what is invalid, but so may valid text.
  if (text !== undefined && !text.includes("\ufffd")) return text;
  try {
    return STRICT.decode(data.subarray(start, end));
  } catch {
    throw new ValueError("this string is no valid UTF-8");
  }
}
