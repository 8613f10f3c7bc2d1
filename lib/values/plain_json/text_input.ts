import { Input } from "../binary/input.ts";
import { describe } from "../binary/runtime/cursor.ts";
import { readText } from "../binary/runtime/utf8.ts";
import type { Writer } from "../binary/runtime/writer.ts";
import { invalid, ValueError } from "../value_error.ts";
import type { Literal } from "./text_output.ts";

const QUOTE = 34, COMMA = 44, MINUS = 45, POINT = 46, ZERO = 48, COLON = 58, BACKSLASH = 92;
const OPEN_LIST = 91, CLOSE_LIST = 93, OPEN = 123, CLOSE = 125;

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const CONSTANTS = new Map([["true", true], ["false", false], ["null", null]]);
/** The bytes that a number or a constant is made of, or a slip for one. */
const IN_WORD = Uint8Array.from(
  { length: 256 },
  (_, byte) => +/[\w.+-]/.test(String.fromCharCode(byte)),
);

/** The text ends in the middle of a value. A stream tries again when it has more. */
export class TextEnded extends ValueError {}

/** The tokens of JSON in UTF-8. A number is given as its text, so that nothing is rounded. */
export class TextInput extends Input {
  /** Whether more text may follow the loaded bytes. */
  goesOn = false;
  /** Where the last token starts, which is the place of an error. */
  token = 0;

  /** Skips white space, and gives the next byte without taking it; -1 at the end. */
  peek(): number {
    const { buffer, end } = this;
    for (let at = this.position; at < end; at++) {
      const byte = buffer[at];
      if (byte > 32 || (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9)) {
        this.token = this.position = at;
        return byte;
      }
    }
    this.token = this.position = end;
    return -1;
  }

  /** Takes the next byte, if it is this one. */
  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  /** Takes the next token, if it has just these bytes. */
  acceptLiteral({ words, length }: Literal): boolean {
    this.peek();
    const { view, position } = this;
    if (length > this.end - position) return false;
    const last = words.length - 1;
    for (let at = 0; at < last; at++) {
      if (view.getInt32(position + 4 * at, true) !== words[at]) return false;
    }
    if ((view.getInt32(position + 4 * last, true) ^ words[last]) << 8 * (-length & 3)) return false;
    this.position += length;
    return true;
  }

  /** Takes what follows so many members of an object or a list, and tells whether another is next. */
  hasMember(close: number, count: number): boolean {
    if (this.accept(close)) return false;
    if (count > 0 && !this.accept(COMMA)) this.malformed(`"," or "${String.fromCharCode(close)}"`);
    return true;
  }

  /** A key, and its colon. */
  key(): string {
    if (this.peek() !== QUOTE) this.malformed("a key in double quotes");
    const { token } = this;
    const key = this.text();
    this.colon();
    this.token = token;
    return key;
  }

  colon(): void {
    if (!this.accept(COLON)) this.malformed('":"');
  }

  /** The string that is next. */
  text(): string {
    const { buffer, end, position } = this;
    let isEscaped = false;
    let at = position + 1;
    for (; at < end && buffer[at] !== QUOTE; at++) {
      if (buffer[at] < 32) {
        const isBreak = buffer[at] === 10 || buffer[at] === 13;
        invalid(
          `this is no JSON: a string ${isBreak ? "is not closed" : "holds a control character"}`,
        );
      }
      if (buffer[at] !== BACKSLASH) continue;
      isEscaped = true;
      at++;
    }
    if (at >= end) this.cut();
    this.position = at + 1;
    const text = readText(this, position + 1, at) ??
      invalid("a string is not valid UTF-8; save the file as UTF-8");
    if (!isEscaped) return text;
    try {
      return JSON.parse(`"${text}"`);
    } catch {
      invalid("this is no JSON: a string has an unknown escape; write a backslash as \\\\");
    }
  }

  /** Writes the string that is next. Short ASCII is copied without being decoded. */
  copyText(out: Writer): void {
    const start = out.reserve(65);
    const { buffer: source, position } = this;
    const { buffer } = out;
    const most = Math.min(64, this.end - position - 1);
    for (let length = 0; length < most; length++) {
      const byte = source[position + 1 + length];
      if (byte === QUOTE) {
        buffer[start] = length << 1;
        out.position = start + 1 + length;
        this.position = position + length + 2;
        return;
      }
      if (byte < 32 || byte > 127 || byte === BACKSLASH) break;
      buffer[start + 1 + length] = byte;
    }
    out.string(this.text());
  }

  /** Takes the next token, if it is a whole number of up to 15 digits. */
  smallInteger(): number | undefined {
    const isNegative = this.peek() === MINUS;
    const { buffer, end } = this;
    const start = this.position + (isNegative ? 1 : 0);
    let value = 0;
    let at = start;
    for (; at < end && buffer[at] - ZERO >>> 0 < 10; at++) value = 10 * value + buffer[at] - ZERO;
    if (at === start || at > start + 15 || at === end || IN_WORD[buffer[at]]) return undefined;
    if (buffer[start] === ZERO && at > start + 1) return undefined;
    this.position = at;
    return isNegative ? 0 - value : value;
  }

  /** Takes the next token, if it is a number of up to 15 digits with a point and no exponent. */
  smallFraction(): number | undefined {
    const isNegative = this.peek() === MINUS;
    const { buffer, end } = this;
    const start = this.position + (isNegative ? 1 : 0);
    let digits = 0;
    let divisor = 0;
    let at = start;
    for (; at < end && at <= start + 15; at++) {
      if (buffer[at] === POINT && divisor === 0 && at > start) divisor = 1;
      else if (buffer[at] - ZERO >>> 0 > 9) break;
      else {
        digits = 10 * digits + buffer[at] - ZERO;
        divisor *= 10;
      }
    }
    if (divisor < 10 || at === end || IN_WORD[buffer[at]]) return undefined;
    if (buffer[start] === ZERO && buffer[start + 1] !== POINT) return undefined;
    this.position = at;
    // Both are exact, so the quotient is the nearest double.
    return (isNegative ? -digits : digits) / divisor;
  }

  /** Takes the next token, if it is a number. */
  numberText(): string | undefined {
    const first = this.peek();
    if (first !== MINUS && first - ZERO >>> 0 > 9) return undefined;
    const word = this.#word();
    return NUMBER.test(word) ? word : invalid(`this is no JSON: ${describe(word)} is no number`);
  }

  /** The next value. Of an object or a list it takes nothing, and gives an empty one. */
  scalar(): unknown {
    const first = this.peek();
    if (first === QUOTE) return this.text();
    if (first === OPEN) return {};
    if (first === OPEN_LIST) return [];
    const number = this.numberText();
    if (number !== undefined) return Number(number);
    const constant = CONSTANTS.get(this.#word());
    if (constant !== undefined) return constant;
    this.rewind(this.token);
    return this.malformed("a value");
  }

  #word(): string {
    const { buffer, end, position } = this;
    while (this.position < end && IN_WORD[buffer[this.position]]) this.position++;
    if (this.position === end && this.goesOn) this.cut();
    return readText(this, position, this.position)!;
  }

  /** Moves past a value that is read later, and is checked then. */
  skip(): void {
    let depth = 0;
    do {
      const next = this.peek();
      if (next === OPEN || next === OPEN_LIST) depth++;
      else if (depth > 0 && (next === CLOSE || next === CLOSE_LIST)) depth--;
      else if (depth === 0 || (next !== COMMA && next !== COLON)) {
        this.scalar();
        continue;
      }
      this.position++;
    } while (depth > 0);
  }

  /** Refuses the next value, which is not what its type wants. */
  mismatch(wanted: string): never {
    this.refuse(wanted, this.scalar());
  }

  /** Refuses the next token, which JSON does not allow there. */
  malformed(wanted: string): never {
    if (this.peek() < 0) this.cut();
    const rest = this.buffer.subarray(this.position, Math.min(this.end, this.position + 20));
    const [found] = new TextDecoder("utf-8", { ignoreBOM: true }).decode(rest).split(/[\r\n]/);
    invalid(`this is no JSON: expected ${wanted}, found ${describe(found)}`);
  }

  cut(): never {
    throw new TextEnded("the text ends in the middle of a value");
  }
}
