import { AvroError, type Bytes, describe, FRONT, IS_JAVASCRIPTCORE, MOST_KEPT } from "./cursor.ts";
import { Reader } from "./reader.ts";
import { noField, Writer } from "./writer.ts";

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
  out.position = out.depth = out.empty = 0;
  try {
    if (prefix !== undefined) out.copy(prefix);
    write(out, value);
    if (out.empty > 0) out.checkEmpty(prefix);
  } catch (error) {
    idleWriter = out.end > MOST_KEPT ? undefined : out;
    throw out.explain(error);
  }
  const length = out.position;
  if (out.end <= MOST_KEPT) idleWriter = out;
  if (length > FRONT) return out.buffer.slice(0, length);
  const bytes = IS_JAVASCRIPTCORE ? new Uint8Array(length) : pooled(length);
  bytes.set(out.front(length));
  return bytes;
}

/** Refuses the argument of a constructor, if it has a key that is none of the record's fields. */
export function onlyFields(record: object, fields: ReadonlySet<string>, name: string): void {
  for (const key of Object.keys(record)) {
    if (!fields.has(key)) throw new AvroError(key, noField(name, key, fields));
  }
}

let pool = new Uint8Array(0);
let poolBuffer = pool.buffer;
let poolUsed = 0;

/** Bytes that share a buffer with earlier results, since V8 is slow to make a buffer. */
function pooled(length: number): Bytes {
  // A pool whose buffer was transferred has the length 0.
  if (poolUsed + length >= pool.length) {
    pool = new Uint8Array(2 * FRONT);
    poolBuffer = pool.buffer;
    poolUsed = 0;
  }
  const bytes = new Uint8Array(poolBuffer, poolUsed, length);
  poolUsed += length;
  return bytes;
}

/** One is enough, since reading runs none of the caller's code. */
const reader = new Reader();

/** The value that the given function reads from the offset on. It must take all the bytes. */
export function decode<T>(read: (input: Reader) => T, bytes: Uint8Array, offset: number): T {
  if (!(bytes instanceof Uint8Array) || offset >>> 0 !== offset || offset > bytes.length) {
    throw unreadable(bytes, offset);
  }
  const input = reader;
  input.load(bytes, offset);
  try {
    const value = read(input);
    if (input.position < input.end) input.leftOver();
    return value;
  } catch (error) {
    throw input.explain(error);
  } finally {
    input.unload();
  }
}

let idleReader: Reader | undefined;

/** For so many values in a row, which take all the bytes: a function that gives the next. */
export function decodeMany<T>(
  read: (input: Reader) => T,
  bytes: Uint8Array,
  count: number,
): () => T {
  // The caller's code runs between the values, and may decode too.
  const input = idleReader ?? new Reader();
  idleReader = undefined;
  input.load(bytes, 0);
  return () => {
    if (--count < 0) throw new AvroError("", "there is no further value");
    try {
      const value = read(input);
      if (count > 0) return value;
      if (input.position < input.end) input.leftOver();
      input.unload();
      idleReader = input;
      return value;
    } catch (error) {
      throw input.explain(error);
    }
  };
}

function unreadable(bytes: unknown, offset: number): AvroError {
  const problem = bytes instanceof Uint8Array
    ? `the offset ${offset} is not within `
    : "expected a Uint8Array, found ";
  return new AvroError("", problem + describe(bytes));
}

/** An array for so many items. A long one grows as they come, since the count may be a lie. */
export function list<T>(count: number): T[] {
  return count > 0 && count <= 256 ? new Array<T>(count) : [];
}
