/** Encoded bytes. They may share their buffer with others, so mind the offset and the length. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** A field's name, an index or a map key; absent for the outermost value. */
export type Step = string | number | undefined;

/** A value does not fit its schema, or bytes hold no value of it. */
export class AvroError extends Error {
  override readonly name: "AvroError" = "AvroError" as const;
  /** Where in the value, such as "items[2].quantity". Empty for the value itself. */
  readonly path: string;
  /** What is wrong there. */
  readonly reason: string;

  constructor(path: string, reason: string) {
    const place = path.length > 200 ? `${path.slice(0, 100)}...${path.slice(-100)}` : path;
    super(place ? `${place}: ${reason}` : reason);
    this.path = path;
    this.reason = reason;
  }
}

const MOST_LEVELS = 1000;
const TOO_DEEP = "the value is beyond the limit of 1,000 levels";

/**
 * How many values of no width may come with so many bytes. Those are nulls outside a union, fixed
 * values of size 0, and records of nothing else. With no limit, four bytes could hold billions.
 */
export function mostEmpty(bytes: number): number {
  return 1_000_000 + 16 * bytes;
}

/** So many bytes at the start of a buffer can be viewed without making a new view. */
export const FRONT = 4096;

/** A buffer that has grown past this is not kept for the next value. */
export const MOST_KEPT = 1 << 20;

/** Bun's and Safari's engine, which is fast and slow at other things. Results are the same. */
export const IS_JAVASCRIPTCORE = "line" in new Error();

/** What reading and writing have in common. A failure collects its path while the calls unwind. */
export class Cursor {
  buffer: Bytes = new Uint8Array(2 * FRONT);
  view: DataView = new DataView(this.buffer.buffer);
  fronts: (Bytes | undefined)[] = new Array(FRONT + 1).fill(undefined);
  /** The buffer's length, which is faster to read here. */
  size = 2 * FRONT;
  position = 0;
  /** Where a writer's room ends, and a reader's bytes. */
  end = 2 * FRONT;
  depth = 0;
  failure: Error | undefined = undefined;
  /** Innermost first. A map key is wrapped in an array. */
  steps: (string | number | [string])[] = [];

  /** Replaces the buffer with an empty one. */
  allocate(size: number): void {
    this.buffer = new Uint8Array(this.size = size);
    this.view = new DataView(this.buffer.buffer);
    this.fronts.fill(undefined);
  }

  /** The first bytes of the buffer, up to FRONT of them. */
  front(length: number): Bytes {
    return this.fronts[length] ??= this.buffer.subarray(0, length);
  }

  enter(at?: Step): void {
    if (++this.depth > MOST_LEVELS) this.fail(TOO_DEEP, at);
  }

  leave(): void {
    this.depth--;
  }

  fail(reason: string, at?: Step): never {
    throw this.within(at, this.failure = new Error(reason));
  }

  refuse(expected: string, value: unknown, at?: Step): never {
    this.fail(`expected ${expected}, found ${describe(value)}`, at);
  }

  tooManyEmpty(at?: Step): never {
    const limit = "the limit is 1,000,000 items, and 16 more for each byte of the value";
    this.fail(`over a million items or fields take no bytes: ${limit}`, at);
  }

  within(at: Step, error: unknown): unknown {
    if (at !== undefined) this.steps.push(at);
    return error;
  }

  withinMap(at: Step, error: unknown): unknown {
    const key = this.steps.pop();
    if (key !== undefined) this.steps.push([String(key)]);
    return this.within(at, error);
  }

  /** The error for the caller. One that the caller's own code threw stays as it is. */
  explain(error: unknown): unknown {
    const steps = this.steps.splice(0).reverse();
    if (this.failure === undefined || error !== this.failure) return error;
    const path = steps.map((step) =>
      typeof step === "string" ? "." + step : JSON.stringify([step].flat())
    );
    return new AvroError(path.join("").replace(/^\./, ""), this.failure.message);
  }
}

/** A value in a few words, for an error. */
export function describe(value: unknown): string {
  if (value === undefined) return "no value";
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (value instanceof Date && Number.isNaN(value.getTime())) return "an invalid Date";
  if (Array.isArray(value)) return "an array";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) {
    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    return kind === "Object" ? "an object" : `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
  }
  const suffix = typeof value === "bigint" ? "n" : "";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value) + suffix;
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}

/** Four bytes as a little-endian integer. */
export function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at]! | bytes[at + 1]! << 8 | bytes[at + 2]! << 16 | bytes[at + 3]! << 24;
}

/** Turns two halves of 32 bits into a bigint, and back. */
export const bits = new DataView(new ArrayBuffer(8));
