import type { Input } from "../binary/input.ts";
import { readText } from "../binary/runtime/utf8.ts";
import { Writer } from "../binary/runtime/writer.ts";
import { invalid } from "../value_error.ts";

/** Text that is known beforehand, in words of four bytes, which are the quickest to copy. */
export interface Literal {
  readonly words: Int32Array;
  readonly length: number;
}

const QUOTE = 34, MINUS = 45, POINT = 46, ZERO = 48, BACKSLASH = 92;

/** Prepares a text for {@link TextOutput.literal}. */
export function literalOf(text: string): Literal {
  const { length } = new TextEncoder().encode(text);
  const view = new DataView(new ArrayBuffer(length + 3));
  new TextEncoder().encodeInto(text, new Uint8Array(view.buffer));
  const words = Int32Array.from(
    { length: length + 3 >> 2 },
    (_, at) => view.getInt32(4 * at, true),
  );
  return { words, length };
}

/** JSON as UTF-8, in a buffer that grows. */
export class TextOutput extends Writer {
  override grow(count: number): void {
    if (this.position + count > 2 ** 29) invalid("its JSON is beyond the limit of 512 MB");
    super.grow(count);
  }

  literal({ words, length }: Literal): void {
    const start = this.reserve(length + 3);
    const { view } = this;
    for (let at = 0; at < words.length; at++) view.setInt32(start + 4 * at, words[at], true);
    this.position = start + length;
  }

  ascii(text: string): void {
    const { length } = text;
    const start = this.reserve(length);
    const { buffer } = this;
    for (let at = 0; at < length; at++) buffer[start + at] = text.charCodeAt(at);
    this.position = start + length;
  }

  /** A finite number, or ASCII that needs no escape. */
  scalar(json: number | string): void {
    if (typeof json === "string") {
      this.byte(QUOTE);
      this.ascii(json);
      this.byte(QUOTE);
    } else if ((json | 0) === json) this.integer(json | 0);
    else this.#number(json);
  }

  /** Most numbers have a few digits after the point, and are then printed without a string. */
  #number(value: number): void {
    const size = Math.abs(value);
    const millionths = Math.round(size * 1e6);
    // No two numbers of 15 digits share a double, so these digits are the fewest that it can have.
    if (size >= 1e9 || millionths / 1e6 !== size) return this.ascii(JSON.stringify(value));
    const whole = size | 0;
    if (value < 0) this.byte(MINUS);
    this.integer(whole);
    const point = this.position;
    // With a 1 before them, the digits keep their zeros. The point takes its place.
    this.integer(millionths - (whole - 1) * 1e6 | 0);
    this.buffer[point] = POINT;
    while (this.buffer[this.position - 1] === ZERO) this.position--;
  }

  /** A whole number of 32 bits. */
  integer(value: number): void {
    let end = this.reserve(11);
    const { buffer } = this;
    if (value < 0) buffer[end++] = MINUS;
    let rest = Math.abs(value) >>> 0;
    for (let bound = 10; bound <= rest; bound *= 10) end++;
    this.position = end + 1;
    do {
      const tens = rest / 10 >>> 0;
      buffer[end--] = ZERO + rest - 10 * tens;
      rest = tens;
    } while (rest > 0);
  }

  /** Copies the next string of some Avro bytes. Both are UTF-8, so it is checked but not decoded. */
  quote(input: Input): void {
    const start = input.take(input.length());
    const { buffer: source, position: end } = input;
    let position = this.reserve(end - start + 2);
    let { buffer } = this;
    let seen = 0;
    buffer[position++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = source[at];
      seen |= byte;
      if (byte > QUOTE ? byte !== BACKSLASH : byte >> 1 === 16) buffer[position++] = byte;
      else {
        this.position = position;
        this.ascii(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
        position = this.reserve(end - at);
        buffer = this.buffer;
      }
    }
    buffer[position] = QUOTE;
    this.position = position + 1;
    if (seen > 127 && readText(input, start, end) === undefined) {
      invalid("a string is not valid UTF-8");
    }
  }
}
