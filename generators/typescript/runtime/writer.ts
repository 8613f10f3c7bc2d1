/** The part of the runtime that encodes. */
export const writer = String.raw`
/** Values are written one after another into buffers of this size, since a buffer is slow to make. */
const SLAB = 8192;

let idleWriter: Writer | undefined;

/** The prefix, and then a value as the given function writes it. */
export function encode<T>(
  write: (out: Writer, value: T) => void,
  value: T,
  prefix?: Uint8Array,
): Bytes {
  // A getter of the value may encode too, and must not get the same writer.
  const out = idleWriter ?? new Writer();
  idleWriter = undefined;
  try {
    if (prefix !== undefined) out.copy(prefix);
    write(out, value);
  } catch (error) {
    throw out.explain(error);
  }
  const bytes = out.finish();
  idleWriter = out;
  return bytes;
}

/** Checks and writes values. The last parameter of each method is the value's step in a path. */
export class Writer extends Cursor {
  buffer: Bytes = new Uint8Array(SLAB);
  view: DataView = new DataView(this.buffer.buffer);
  /** Where the current value starts. */
  start = 0;

  /** Makes room for so many more bytes, and gives the buffer that has it. */
  reserve(count: number): Bytes {
    if (this.position + count > this.buffer.length) this.grow(count);
    return this.buffer;
  }

  grow(count: number): void {
    const { buffer, start, position } = this;
    this.buffer = new Uint8Array(Math.max(SLAB, 2 * (position - start) + count));
    this.view = new DataView(this.buffer.buffer);
    // The old buffer is gone if an earlier result was transferred, but then nothing is in it yet.
    if (position > start) this.buffer.set(buffer.subarray(start, position));
    this.position = position - start;
    this.start = 0;
  }

  finish(): Bytes {
    const buffer = this.reserve(1);
    const bytes = buffer.subarray(this.start, this.position);
    this.start = this.position;
    if (buffer.length > SLAB) this.grow(0);
    return bytes;
  }

  /** Writes 32 bits, seven to a byte. */
  varint(value: number): void {
    const buffer = this.reserve(5);
    let position = this.position;
    for (; (value & ~127) !== 0; value >>>= 7) buffer[position++] = value | 128;
    buffer[position] = value;
    this.position = position + 1;
  }

  /** Writes a signed number of 64 bits, given as its halves. */
  varlong(low: number, high: number): void {
    const sign = high >> 31;
    high = (high << 1 | low >>> 31) ^ sign;
    low = low << 1 ^ sign;
    const buffer = this.reserve(10);
    let position = this.position;
    while (high !== 0) {
      buffer[position++] = low | 128;
      low = low >>> 7 | high << 25;
      high >>>= 7;
    }
    for (; (low & ~127) !== 0; low >>>= 7) buffer[position++] = low | 128;
    buffer[position] = low;
    this.position = position + 1;
  }

  copy(bytes: Uint8Array): void {
    const { length } = bytes;
    const buffer = this.reserve(length + 1);
    const { position } = this;
    if (length > 16) buffer.set(bytes, position);
    else for (let index = 0; index < length; index++) buffer[position + index] = bytes[index]!;
    this.position = position + length;
  }

  null(value: unknown, at: Step): void {
    if (value !== null) this.refuse("null", value, at);
  }

  boolean(value: unknown, at: Step): void {
    if (typeof value !== "boolean") this.refuse("a boolean", value, at);
    this.reserve(1)[this.position++] = value ? 1 : 0;
  }

  int(value: unknown, at: Step): void {
    if (typeof value !== "number" || (value | 0) !== value) {
      this.refuse("an int, a whole number of 32 bits", value, at);
    }
    this.varint(value << 1 ^ value >> 31);
  }

  long(value: unknown, at: Step): void {
    if (typeof value !== "bigint") {
      if (!Number.isSafeInteger(value)) this.refuse("a bigint or a safe integer", value, at);
      return this.safeLong(value, at);
    }
    if (BigInt.asIntN(64, value) !== value) this.refuse("a long, which has 64 bits", value, at);
    bits.setBigInt64(0, value, true);
    this.varlong(bits.getInt32(0, true), bits.getInt32(4, true));
  }

  safeLong(value: unknown, at: Step): void {
    if (typeof value !== "number" || !Number.isSafeInteger(value)) {
      this.refuse("a safe integer", value, at);
    }
    this.varlong(value | 0, Math.floor(value / 4294967296) | 0);
  }

  float(value: unknown, at: Step): void {
    // A finite number from here on would be rounded to infinity.
    const limit = 3.4028235677973366e38;
    if (typeof value !== "number" || (Math.abs(value) >= limit && Number.isFinite(value))) {
      this.refuse("a number that a float can hold", value, at);
    }
    this.reserve(4);
    this.view.setFloat32(this.position, value, true);
    this.position += 4;
  }

  double(value: unknown, at: Step): void {
    if (typeof value !== "number") this.refuse("a number", value, at);
    this.reserve(8);
    this.view.setFloat64(this.position, value, true);
    this.position += 8;
  }

  bytes(value: unknown, at: Step): void {
    if (!(value instanceof Uint8Array)) this.refuse("a Uint8Array", value, at);
    this.varlong(value.length | 0, 0);
    this.copy(value);
  }

  fixed(value: unknown, size: number, at: Step): void {
    if (!(value instanceof Uint8Array) || value.length !== size) {
      this.refuse("a Uint8Array of " + size + " bytes", value, at);
    }
    this.copy(value);
  }

  string(value: unknown, at?: Step): void {
    if (typeof value !== "string") this.refuse("a string", value, at);
    if (!writeText(this, value)) this.refuse("a string with no lone surrogate", value, at);
  }

  symbol(value: unknown, type: Enum<string>, at: Step): void {
    const index = type.indexOf(value);
    if (index < 0) this.refuse(oneOf(type.symbols), value, at);
    this.varint(index << 1);
  }

  decimal(value: unknown, precision: number, scale: number, at: Step): void {
    this.bytes(twosComplement(unscale(this, value, precision, scale, at)), at);
  }

  fixedDecimal(value: unknown, size: number, precision: number, scale: number, at: Step): void {
    this.copy(twosComplement(unscale(this, value, precision, scale, at), size));
  }

  bigDecimal(value: unknown, at: Step): void {
    const { sign, digits, scale } = parseDecimal(this, value, at);
    const content = encode((out) => {
      out.bytes(twosComplement(BigInt(sign + digits)), at);
      out.int(scale, at);
    }, undefined);
    this.bytes(content, at);
  }

  uuid(value: unknown, at: Step): void {
    if (typeof value !== "string" || !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)) {
      this.refuse("a UUID as a string", value, at);
    }
    this.copy(fromHex(value.replaceAll("-", "")));
  }

  date(value: unknown, at: Step): void {
    const days = typeof value === "string" ? parseDate(value) : NaN;
    if ((days | 0) !== days) this.refuse('a date as a string, such as "2026-01-31"', value, at);
    this.int(days, at);
  }

  timestamp(value: unknown, at: Step): void {
    const time = value instanceof Date ? value.getTime() : NaN;
    if (Number.isNaN(time)) this.refuse("a Date", value, at);
    this.safeLong(time, at);
  }

  duration(value: unknown, at: Step): void {
    const { months, days, milliseconds } = Object(value);
    for (const part of [months, days, milliseconds]) {
      if (typeof part !== "number" || part >>> 0 !== part) {
        this.refuse("{ months, days, milliseconds }, each from 0 to 2^32 - 1", value, at);
      }
      this.reserve(4);
      this.view.setUint32(this.position, part, true);
      this.position += 4;
    }
  }

  /** Starts a record. */
  record(value: unknown, at: Step): void {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.refuse("a record", value, at);
    }
    this.enter(at);
  }

  /** Starts an array, and gives its length. */
  array(value: unknown, at: Step): number {
    if (!Array.isArray(value)) this.refuse("an array", value, at);
    this.enter(at);
    if (value.length > 0) this.varint(value.length << 1);
    return value.length;
  }

  /** Starts a map. */
  map(value: unknown, at: Step): void {
    if (!(value instanceof Map)) this.refuse("a Map", value, at);
    this.enter(at);
    if (value.size > 0) this.varint(value.size << 1);
  }

  key(value: unknown): void {
    if (typeof value !== "string" || !writeText(this, value)) {
      this.refuse("keys that are well-formed strings", value);
    }
  }

  /** Ends an array or a map. */
  endItems(): void {
    this.reserve(1)[this.position++] = 0;
    this.depth--;
  }

  /** Writes the branch of an optional value, and tells whether a value must follow. */
  present(value: unknown, nullIndex: number): boolean {
    this.reserve(1)[this.position++] = 2 * (value === null ? nullIndex : 1 - nullIndex);
    return value !== null;
  }

  branch(index: number): void {
    this.varint(index << 1);
  }

  noBranch(value: unknown, names: readonly string[], at: Step): never {
    const { type } = Object(value);
    const expected = oneOf(names.filter((name) => name !== "null"));
    if (type !== undefined) this.refuse("a type that is " + expected, type, at);
    this.refuse("{ type, value } with a type that is " + expected, value, at);
  }
}

function oneOf(names: readonly string[]): string {
  const shown = names.slice(0, 10).map((name) => JSON.stringify(name)).join(", ");
  return "one of [" + shown + (names.length > 10 ? ", ...]" : "]");
}
`;
