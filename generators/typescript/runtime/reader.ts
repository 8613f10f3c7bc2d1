/** The part of the runtime that decodes. */
export const reader = String.raw`
/** The value that the given function reads from the offset on. It must take all the bytes. */
export function decode<T>(read: (input: Reader) => T, bytes: Uint8Array, offset: number): T {
  if (!(bytes instanceof Uint8Array)) {
    throw new AvroError("", "expected a Uint8Array, found " + describe(bytes));
  }
  if (offset >>> 0 !== offset || offset > bytes.length) {
    throw new AvroError("", "the offset " + offset + " is not within " + describe(bytes));
  }
  const input = new Reader(bytes, offset);
  try {
    const value = read(input);
    const left = bytes.length - input.position;
    if (left > 0) input.fail("the value is followed by " + left + (left > 1 ? " bytes" : " byte"));
    return value;
  } catch (error) {
    throw input.explain(error);
  }
}

/** An array for so many items. A long one grows as they come, since the count may be a lie. */
export function list<T>(count: number): T[] {
  return count > 0 && count <= 256 ? new Array<T>(count) : [];
}

/** Reads and checks values. The last parameter of each method is the value's step in a path. */
export class Reader extends Cursor {
  declare readonly source: Uint8Array;
  declare emptyItemsLeft: number;

  constructor(source: Uint8Array, offset: number) {
    super();
    this.source = source;
    this.position = offset;
    this.emptyItemsLeft = MOST_EMPTY_ITEMS;
  }

  /** Moves past so many bytes, and gives where they start. */
  take(count: number, at: Step): number {
    const { position } = this;
    if (count > this.source.length - position) this.ended(at);
    this.position = position + count;
    return position;
  }

  ended(at: Step): never {
    this.fail("the bytes end before the value does", at);
  }

  /** Reads a signed number of 64 bits into the halves of "bits". */
  varlong(at: Step): void {
    const { source } = this;
    let { position } = this;
    let low = 0;
    let high = 0;
    let byte = 128;
    // Past the end a byte is undefined, which ends each loop.
    for (let shift = 0; shift < 28 && byte >= 128; shift += 7) {
      low |= ((byte = source[position++]!) & 127) << shift;
    }
    if (byte >= 128) {
      low |= (byte = source[position++]!) << 28;
      high = (byte & 127) >> 4;
      for (let shift = 3; byte >= 128; shift += 7) {
        high |= ((byte = source[position++]!) & 127) << shift;
        if (shift === 31 && byte > 1) this.fail("a long has more than 64 bits", at);
      }
    }
    if (position > source.length) this.ended(at);
    this.position = position;
    const sign = -(low & 1);
    bits.setInt32(0, (low >>> 1 | high << 31) ^ sign, true);
    bits.setInt32(4, high >>> 1 ^ sign, true);
  }

  /** Reads a long as the nearest number. */
  number(at: Step): number {
    const byte = this.source[this.position]!;
    if (byte < 128) {
      this.position++;
      return byte >> 1 ^ -(byte & 1);
    }
    this.varlong(at);
    const low = bits.getInt32(0, true);
    const high = bits.getInt32(4, true);
    return high === low >> 31 ? low : high * 4294967296 + (low >>> 0);
  }

  /** Reads the length of bytes that must follow. */
  length(at: Step): number {
    const length = this.number(at);
    if (length < 0 || length > this.source.length - this.position) this.badLength(length, at);
    return length;
  }

  badLength(length: number, at: Step): never {
    if (length < 0) this.fail("a length is negative: " + length, at);
    const left = this.source.length - this.position;
    this.fail("the bytes end before the value does: its length is " + length + ", with " + left + " left", at);
  }

  null(_at: Step): null {
    return null;
  }

  boolean(at: Step): boolean {
    const byte = this.source[this.take(1, at)]!;
    if (byte > 1) this.refuse("0 or 1 for a boolean", byte, at);
    return byte === 1;
  }

  int(at: Step): number {
    const { source } = this;
    let { position } = this;
    let byte = source[position++]!;
    let value = byte & 127;
    for (let shift = 7; byte >= 128; shift += 7) {
      value |= ((byte = source[position++]!) & 127) << shift;
      if (shift === 28 && byte > 15) this.fail("an int has more than 32 bits", at);
    }
    if (position > source.length) this.ended(at);
    this.position = position;
    return value >>> 1 ^ -(value & 1);
  }

  long(at: Step): bigint {
    this.varlong(at);
    return bits.getBigInt64(0, true);
  }

  safeLong(at: Step): number {
    const value = this.number(at);
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      this.refuse("a safe integer", bits.getBigInt64(0, true), at);
    }
    return value;
  }

  float(at: Step): number {
    bits.setInt32(0, word(this.source, this.take(4, at)), true);
    return bits.getFloat32(0, true);
  }

  double(at: Step): number {
    const start = this.take(8, at);
    bits.setInt32(0, word(this.source, start), true);
    bits.setInt32(4, word(this.source, start + 4), true);
    return bits.getFloat64(0, true);
  }

  bytes(at: Step): Uint8Array {
    return this.fixed(this.length(at), at);
  }

  fixed(size: number, at: Step): Uint8Array {
    return new Uint8Array(this.part(size, at));
  }

  /** The next bytes, not copied. */
  part(size: number, at: Step): Uint8Array {
    return this.source.subarray(this.take(size, at), this.position);
  }

  string(at?: Step): string {
    const length = this.length(at);
    const start = this.position;
    this.position = start + length;
    return readText(this.source, start, length) ?? this.fail("a string is not valid UTF-8", at);
  }

  symbol<T extends string>({ symbols }: Enum<T>, at: Step): T {
    const index = this.int(at);
    if (index < 0 || index >= symbols.length) {
      this.refuse("the index of one of " + symbols.length + " symbols", index, at);
    }
    return symbols[index]!;
  }

  decimal(_precision: number, scale: number, at: Step): string {
    return decimalText(this, this.part(this.length(at), at), scale, at);
  }

  fixedDecimal(size: number, _precision: number, scale: number, at: Step): string {
    return decimalText(this, this.part(size, at), scale, at);
  }

  bigDecimal(at: Step): string {
    const end = this.length(at) + this.position;
    const unscaled = this.part(this.length(at), at);
    const scale = this.int(at);
    if (this.position !== end) this.fail("a big-decimal is not its digits and its scale", at);
    return decimalText(this, unscaled, scale, at);
  }

  uuid(at: Step): string {
    return toHex(this.part(16, at)).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }

  date(at: Step): string {
    return dateText(this.int(at));
  }

  timestamp(at: Step): Date {
    const time = this.number(at);
    if (Math.abs(time) > 8.64e15) {
      this.refuse("a timestamp that a Date can hold", bits.getBigInt64(0, true), at);
    }
    return new Date(time);
  }

  duration(at: Step): { months: number; days: number; milliseconds: number } {
    const part = () => word(this.source, this.take(4, at)) >>> 0;
    return { months: part(), days: part(), milliseconds: part() };
  }

  /** The number of items in the next block of an array or a map, each of a byte or more. */
  block(): number {
    const count = this.count();
    if (count > this.source.length - this.position) this.badLength(count, undefined);
    return count;
  }

  /** The same for items that take no bytes. */
  emptyItems(): number {
    const count = this.count();
    if ((this.emptyItemsLeft -= count) < 0) {
      this.fail("the value is beyond the limit of 1,000,000 items that take no bytes");
    }
    return count;
  }

  count(): number {
    const count = this.number(undefined);
    if (count >= 0) return count;
    // After a negative count comes the block's size, for readers that skip it.
    this.length(undefined);
    return -count;
  }

  /** Reads the branch of an optional value, and tells whether a value follows. */
  present(nullIndex: number, at: Step): boolean {
    return this.branch(2, at) !== nullIndex;
  }

  branch(count: number, at: Step): number {
    const index = this.int(at);
    if (index < 0 || index >= count) {
      this.refuse("the index of one of " + count + " branches", index, at);
    }
    return index;
  }
}

function word(bytes: Uint8Array, at: number): number {
  return bytes[at]! | bytes[at + 1]! << 8 | bytes[at + 2]! << 16 | bytes[at + 3]! << 24;
}
`;
