import { bits, Cursor, FRONT, MOST_KEPT, mostEmpty, type Step } from "./cursor.ts";
import {
  bigDecimalText,
  dateText,
  decimalText,
  type Duration,
  durationOf,
  scaled,
  SMALL_DECIMAL,
  smallInteger,
  uuidText,
} from "./logical.ts";
import { readText } from "./utf8.ts";

// These two are apart from `chunk`, since Bun inlines only small functions.

/** Ones for the bytes of a word up to the first that ends a number, or for all four. */
function numberMask(word: number): number {
  const ones = word | 0x7f7f7f7f;
  return ones ^ (ones + 1 | 0);
}

/** The low seven bits of four bytes side by side, and the sign bit. */
function squeeze(word: number): number {
  return word & ~0x7fffff80 | word >> 1 & 0x3f80 | word >> 2 & 0x1fc000 | word >> 3 & 0xfe00000;
}

/** A length or a count for an error. Beyond 2^53 it was rounded when it was read. */
function claimed(count: number): string {
  if (Number.isSafeInteger(count)) return String(count);
  return count < 0 ? "-2^53 or less" : "2^53 or more";
}

/** Reads and checks values. The last parameter of each method is the value's step in a path. */
export class Reader extends Cursor {
  /** How many more values of no width may be read. */
  emptyLeft = 0;
  window = "";
  windowStart = 0;
  windowEnd = 0;
  shortTexts = 0;

  /**
   * Starts on bytes that hold one value, or many in a row. It works on a copy, with room before it
   * for strings, and after it for reading a word too far.
   */
  load(bytes: Uint8Array, offset: number): void {
    const end = FRONT + bytes.length;
    if (end + 16 > this.size) this.allocate(end + Math.min(end, MOST_KEPT));
    this.buffer.set(bytes, FRONT);
    this.position = FRONT + offset;
    this.end = end;
    this.depth = this.windowEnd = this.shortTexts = 0;
    this.emptyLeft = mostEmpty(end - this.position);
  }

  /** Lets go of a large buffer, once the bytes are read. */
  unload(): void {
    if (this.end > MOST_KEPT) this.allocate(2 * FRONT);
  }

  /** Moves past so many bytes, and gives where they start. */
  take(count: number, at?: Step): number {
    const { position } = this;
    if (count > this.end - position) this.ended(at);
    this.position = position + count;
    return position;
  }

  ended(at?: Step): never {
    this.fail("the bytes end too early", at);
  }

  leftOver(): never {
    const left = this.end - this.position;
    this.fail(`the value is followed by ${left} ${left > 1 ? "bytes" : "byte"}`);
  }

  /** Reads up to four bytes of a number. Gives their 28 bits, and the sign bit if more follow. */
  chunk(at?: Step): number {
    const word = this.view.getInt32(this.position, true);
    const mask = numberMask(word);
    if ((this.position += 4 - (Math.clz32(mask) >> 3)) > this.end) this.ended(at);
    return squeeze(word & mask);
  }

  /** Reads a long as the nearest number. */
  number(at?: Step): number {
    const first = this.chunk(at);
    return first >= 0 ? first >> 1 ^ -(first & 1) : this.largeNumber(first, at);
  }

  largeNumber(first: number, at?: Step): number {
    const second = this.chunk(at);
    if (second < 0) return Number(this.largeLong(first, second, at));
    const size = second * 0x8000000 + (first >> 1 & 0x7ffffff);
    return first & 1 ? -size - 1 : size;
  }

  largeLong(first: number, second: number, at?: Step): bigint {
    const { position } = this;
    const third = second < 0 ? this.chunk(at) : 0;
    if (third > 255 || this.position > position + 2) this.fail("a long has more than 64 bits", at);
    const sign = -(first & 1);
    bits.setInt32(0, (first >> 1 & 0x7ffffff | second << 27) ^ sign, true);
    bits.setInt32(4, (second >> 5 & 0x7fffff | third << 23) ^ sign, true);
    return bits.getBigInt64(0, true);
  }

  /** Reads a long as a number, which must be no larger than "most". */
  limited(most: number, expected: string, at?: Step): number {
    const first = this.chunk(at);
    return first >= 0 ? first >> 1 ^ -(first & 1) : this.largeLimited(first, most, expected, at);
  }

  largeLimited(first: number, most: number, expected: string, at?: Step): number {
    const start = this.position - 4;
    const value = this.largeNumber(first, at);
    if (Math.abs(value) <= most) return value;
    this.position = start;
    this.refuse(expected, this.long(at), at);
  }

  /** Reads the length of bytes that must follow. */
  length(at?: Step): number {
    const length = this.number(at);
    if (length < 0 || length > this.end - this.position) this.badLength(length, at);
    return length | 0;
  }

  badLength(length: number, at?: Step): never {
    if (length < 0) this.fail(`a length of ${claimed(length)} is negative`, at);
    this.tooLong(`a length of ${claimed(length)} does not fit`, at);
  }

  tooLong(problem: string, at?: Step): never {
    const left = this.end - this.position;
    this.fail(`the bytes end too early: ${problem} the remaining ${left} bytes`, at);
  }

  /** Counts values of no width. */
  empty(count = 1, at?: Step): void {
    if ((this.emptyLeft -= count) < 0) this.tooManyEmpty(at);
  }

  null(at?: Step): null {
    this.empty(1, at);
    return null;
  }

  boolean(at?: Step): boolean {
    const byte = this.buffer[this.take(1, at)]!;
    if (byte > 1) this.fail(`the byte ${byte} is no boolean, which is 0 or 1`, at);
    return byte === 1;
  }

  int(at?: Step): number {
    let value = this.chunk(at);
    if (value < 0) {
      const last = this.buffer[this.take(1, at)]!;
      if (last > 15) this.fail("an int has more than 32 bits", at);
      value = value & 0xfffffff | last << 28;
    }
    return value >>> 1 ^ -(value & 1);
  }

  long(at?: Step): bigint {
    const first = this.chunk(at);
    if (first >= 0) return BigInt(first >> 1 ^ -(first & 1));
    return this.largeLong(first, this.chunk(at), at);
  }

  safeLong(at?: Step): number {
    return this.limited(Number.MAX_SAFE_INTEGER, "a safe integer", at);
  }

  float(at?: Step): number {
    return this.view.getFloat32(this.take(4, at), true);
  }

  double(at?: Step): number {
    return this.view.getFloat64(this.take(8, at), true);
  }

  bytes(at?: Step): Uint8Array {
    return this.buffer.slice(this.take(this.length(at), at), this.position);
  }

  /** Moves past a string or bytes, and does not look at them. */
  skipBytes(at?: Step): void {
    this.take(this.length(at), at);
  }

  fixed(size: number, at?: Step): Uint8Array {
    if (size === 0) this.empty(1, at);
    return this.buffer.slice(this.take(size, at), this.position);
  }

  /** The next bytes, not copied. */
  part(size: number, at?: Step): Uint8Array {
    return this.buffer.subarray(this.take(size, at), this.position);
  }

  string(at?: Step): string {
    const byte = this.buffer[this.position]!;
    let start = this.position + 1;
    let end = start + (byte >> 1);
    // Mostly the length is one byte that is in order.
    if ((byte & 0x81) !== 0 || end > this.end) {
      end = this.length(at) + this.position;
      start = this.position;
    }
    this.position = end;
    return readText(this, start, end) ?? this.fail("a string is not valid UTF-8", at);
  }

  symbol<T extends string>({ symbols }: { readonly symbols: readonly T[] }, at?: Step): T {
    return symbols[this.index(symbols.length, "symbols", at)]!;
  }

  decimal(precision: number, scale: number, at?: Step): string {
    return this.fixedDecimal(this.length(at), precision, scale, at);
  }

  fixedDecimal(size: number, _precision: number, scale: number, at?: Step): string {
    if (size > SMALL_DECIMAL) return decimalText(this, this.part(size, at), scale, at);
    return scaled(smallInteger(this.buffer, this.take(size, at), this.position), scale);
  }

  bigDecimal(at?: Step): string {
    return bigDecimalText(this, this.part(this.length(at), at), at);
  }

  uuid(at?: Step): string {
    return uuidText(this.part(16, at));
  }

  date(at?: Step): string {
    return dateText(this.int(at));
  }

  timestamp(at?: Step): Date {
    return new Date(this.limited(8.64e15, "a timestamp that a Date can hold", at));
  }

  duration(at?: Step): Duration {
    return durationOf(this.part(12, at));
  }

  /** The number of items in the next block of an array or a map. All but `spare` take a byte. */
  block(spare = 0): number {
    const count = this.count();
    if (count - spare > this.end - this.position) {
      this.tooLong(`${claimed(count)} items cannot be in`);
    }
    return count;
  }

  /** The same for items that take no bytes. Each is counted when it is read. */
  emptyItems(): number {
    const count = this.count();
    if (count > this.emptyLeft) this.tooManyEmpty();
    return count;
  }

  count(): number {
    const count = this.number();
    if (count >= 0) return count;
    // After a negative count comes the block's size, for readers that skip it.
    this.length();
    return -count;
  }

  /** Reads the branch of an optional value, and tells whether a value follows. */
  present(nullIndex: number, at?: Step): boolean {
    const byte = this.buffer[this.take(1, at)]!;
    if ((byte & ~2) === 0) return byte !== 2 * nullIndex;
    this.position--;
    return this.branch(2, at) !== nullIndex;
  }

  branch(count: number, at?: Step): number {
    return this.index(count, "branches", at);
  }

  index(count: number, what: string, at?: Step): number {
    const index = this.int(at);
    if (index < 0 || index >= count) this.badIndex(index, count, what, at);
    return index;
  }

  badIndex(index: number, count: number, what: string, at?: Step): never {
    this.refuse(`the index of one of ${count} ${what}`, index, at);
  }
}
