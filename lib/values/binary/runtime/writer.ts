import { bits, Cursor, describe, mostEmpty, type Step } from "./cursor.ts";
import {
  bigDecimalBytes,
  dateDays,
  durationBytes,
  timeOf,
  twosComplement,
  unscale,
  uuidBytes,
} from "./logical.ts";
import { writeText } from "./utf8.ts";

/** What writing a symbol needs of an enum. */
export interface Symbols {
  readonly symbols: readonly string[];
  readonly indexes: ReadonlyMap<unknown, number>;
}

/** Spreads 28 bits over four bytes, seven to each. */
function spread(value: number): number {
  return value & 0x7f | value << 1 & 0x7f00 | value << 2 & 0x7f0000 | value << 3 & 0x7f000000;
}

/** Checks and writes values. The last parameter of each method is the value's step in a path. */
export class Writer extends Cursor {
  /** How many values of no width were written. */
  empty = 0;

  /** Makes room for so many more bytes, perhaps in a new buffer, and gives the position. */
  reserve(count: number): number {
    if (this.position + count > this.end) this.grow(count);
    return this.position;
  }

  grow(count: number): void {
    const written = this.buffer.subarray(0, this.position);
    this.allocate(this.end = 2 * this.end + count);
    this.buffer.set(written);
  }

  byte(value: number): void {
    const position = this.reserve(1);
    this.buffer[position] = value;
    this.position = position + 1;
  }

  /** Writes 32 bits, seven to a byte. */
  varint(value: number): void {
    let position = this.reserve(5);
    const { buffer } = this;
    for (; (value & ~127) !== 0; value >>>= 7) buffer[position++] = value | 128;
    buffer[position] = value;
    this.position = position + 1;
  }

  /** Writes a signed number of 64 bits, given as its halves. */
  varlong(low: number, high: number): void {
    const sign = high >> 31;
    high = (high << 1 | low >>> 31) ^ sign;
    low = low << 1 ^ sign;
    while (high !== 0) {
      const position = this.reserve(4);
      this.view.setInt32(position, spread(low) | ~0x7f7f7f7f, true);
      this.position = position + 4;
      low = low >>> 28 | high << 4;
      high >>>= 28;
    }
    this.varint(low);
  }

  copy(bytes: Uint8Array): void {
    const position = this.reserve(bytes.length);
    this.buffer.set(bytes, position);
    this.position = position + bytes.length;
  }

  /** Refuses a finished value that has more values of no width than could be read. */
  checkEmpty(prefix?: Uint8Array): void {
    if (this.empty > mostEmpty(this.position - (prefix?.length ?? 0))) this.tooManyEmpty();
  }

  null(value: unknown, at?: Step): void {
    if (value !== null) this.refuse("null", value, at);
    this.empty++;
  }

  boolean(value: unknown, at?: Step): void {
    if (typeof value !== "boolean") this.refuse("a boolean", value, at);
    this.byte(value ? 1 : 0);
  }

  int(value: unknown, at?: Step): void {
    if (typeof value !== "number" || (value | 0) !== value) {
      this.refuse("an int, a whole number of 32 bits", value, at);
    }
    this.varint(value << 1 ^ value >> 31);
  }

  long(value: unknown, at?: Step): void {
    if (typeof value !== "bigint") {
      if (!Number.isSafeInteger(value)) this.refuse("a bigint or a safe integer", value, at);
      return this.safeLong(value, at);
    }
    if (BigInt.asIntN(64, value) !== value) this.refuse("a long, which has 64 bits", value, at);
    bits.setBigInt64(0, value, true);
    this.varlong(bits.getInt32(0, true), bits.getInt32(4, true));
  }

  safeLong(value: unknown, at?: Step): void {
    if (typeof value !== "number") this.refuse("a safe integer", value, at);
    const low = value | 0;
    if (low === value) return this.varint(low << 1 ^ low >> 31);
    if (!Number.isSafeInteger(value)) this.refuse("a safe integer", value, at);
    this.varlong(low, Math.floor(value / 4294967296) | 0);
  }

  float(value: unknown, at?: Step): void {
    // A finite number from here on would be rounded to infinity.
    const limit = 3.4028235677973366e38;
    if (typeof value !== "number" || (Math.abs(value) >= limit && Number.isFinite(value))) {
      this.refuse("a number that a float can hold", value, at);
    }
    const position = this.reserve(4);
    this.view.setFloat32(position, value, true);
    this.position = position + 4;
  }

  double(value: unknown, at?: Step): void {
    if (typeof value !== "number") this.refuse("a number", value, at);
    const position = this.reserve(8);
    this.view.setFloat64(position, value, true);
    this.position = position + 8;
  }

  bytes(value: unknown, at?: Step): void {
    if (!(value instanceof Uint8Array)) this.refuse("a Uint8Array", value, at);
    this.varlong(value.length | 0, 0);
    this.copy(value);
  }

  fixed(value: unknown, size: number, at?: Step): void {
    if (!(value instanceof Uint8Array) || value.length !== size) {
      this.refuse(`a Uint8Array of ${size} bytes`, value, at);
    }
    if (size === 0) this.empty++;
    this.copy(value);
  }

  string(value: unknown, at?: Step): void {
    if (typeof value !== "string") this.refuse("a string", value, at);
    if (!writeText(this, value)) this.refuse("a string with no lone surrogate", value, at);
  }

  symbol(value: unknown, type: Symbols, at?: Step): void {
    const index = type.indexes.get(value);
    if (index === undefined) this.refuse(oneOf(type.symbols), value, at);
    this.varint(index << 1);
  }

  decimal(value: unknown, precision: number, scale: number, at?: Step): void {
    this.bytes(twosComplement(unscale(this, value, precision, scale, at)), at);
  }

  fixedDecimal(value: unknown, size: number, precision: number, scale: number, at?: Step): void {
    this.copy(twosComplement(unscale(this, value, precision, scale, at), size));
  }

  bigDecimal(value: unknown, at?: Step): void {
    this.bytes(bigDecimalBytes(this, value, at), at);
  }

  uuid(value: unknown, at?: Step): void {
    this.copy(uuidBytes(this, value, at));
  }

  date(value: unknown, at?: Step): void {
    this.int(dateDays(this, value, at), at);
  }

  timestamp(value: unknown, at?: Step): void {
    this.safeLong(timeOf(this, value, at), at);
  }

  duration(value: unknown, at?: Step): void {
    this.copy(durationBytes(this, value, at));
  }

  /** Starts a record. */
  record(value: unknown, at?: Step): void {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.refuse("a record", value, at);
    }
    this.enter(at);
  }

  /** Refuses a record with a key that is none of its fields. */
  onlyFields(record: object, fields: ReadonlySet<string>, name: string): void {
    for (const key of Object.keys(record)) {
      if (!fields.has(key)) this.fail(noField(name, key, fields), key);
    }
  }

  /** Starts an array, and gives its length. */
  array(value: unknown, at?: Step): number {
    if (!Array.isArray(value)) this.refuse("an array", value, at);
    this.enter(at);
    if (value.length > 0) this.varint(value.length << 1);
    return value.length;
  }

  /** Starts a map. */
  map(value: unknown, at?: Step): void {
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
    this.byte(0);
    this.depth--;
  }

  /** Writes the branch of an optional value, and tells whether a value must follow. */
  present(value: unknown, nullIndex: number): boolean {
    this.byte(2 * (value === null ? nullIndex : 1 - nullIndex));
    return value !== null;
  }

  branch(index: number): void {
    this.varint(index << 1);
  }

  noBranch(value: unknown, names: readonly string[], at?: Step): never {
    const { type } = Object(value);
    const expected = oneOf(names);
    if (type !== undefined) this.refuse(`a type that is ${expected}`, type, at);
    this.refuse(`{ type, value } with a type that is ${expected}`, value, at);
  }
}

/** Why a record takes no such key. */
export function noField(record: string, key: string, fields: ReadonlySet<string>): string {
  return `${record} has no field ${describe(key)}; expected ${oneOf([...fields])}`;
}

/** Some names, for an error. */
export function oneOf(names: readonly string[]): string {
  const shown = names.slice(0, 10).map((name) => JSON.stringify(name)).join(", ");
  return `one of [${shown}${names.length > 10 ? ", ..." : ""}]`;
}
