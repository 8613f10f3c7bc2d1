import { close, fstatSync, open, read } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { displayPath, refuseUnreadable } from "../../schema/read_source.ts";

/** Where data comes from: a path, `"-"` for standard input, bytes, or a stream of bytes. */
export type DataSource = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

type Chunks = AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

const CHUNK = 256 * 1024;

/** A stream of bytes, with those in view that have come and are not yet taken. */
export class ByteSource {
  /** The bytes in view. They hold until the next `fill`. */
  bytes: Uint8Array = new Uint8Array(0);
  /** How many bytes were taken. */
  taken = 0;
  #buffer = new Uint8Array(0);
  #isDone = false;
  #isClosed = false;

  /** `name` is for messages. Only a file has a `size`. */
  constructor(
    readonly name: string,
    private readonly chunks: Chunks,
    readonly size?: number,
    private readonly release?: () => Promise<void>,
  ) {}

  /** Waits until so many bytes are in view. False if the stream ends before. */
  async fill(count: number): Promise<boolean> {
    while (this.bytes.length < count && !this.#isDone) {
      if (this.#isClosed) throw new TypeError(`${this.name} was closed while it was being read`);
      const { done, value } = await this.chunks.next();
      if (done) this.#isDone = true;
      else this.#append(value);
    }
    return this.bytes.length >= count;
  }

  #append(chunk: Uint8Array): void {
    if (!(chunk instanceof Uint8Array)) throw new TypeError("Expected a stream of bytes");
    let { byteOffset: start, length } = this.bytes;
    if (start + length + chunk.length > this.#buffer.length) {
      const needed = length + chunk.length;
      if (2 * needed > this.#buffer.length) this.#buffer = new Uint8Array(2 * needed + CHUNK);
      this.#buffer.set(this.bytes);
      start = 0;
    }
    this.#buffer.set(chunk, start + length);
    this.bytes = this.#buffer.subarray(start, start + length + chunk.length);
  }

  /** Takes bytes that are in view. They hold until the next `fill`. */
  take(count: number): Uint8Array {
    const part = this.bytes.subarray(0, count);
    this.bytes = this.bytes.subarray(count);
    this.taken += count;
    return part;
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.chunks.return?.();
    await this.release?.();
  }
}

/** Opens a source. Throws `SofaError` if a file cannot be read. */
export async function openSource(source: DataSource): Promise<ByteSource> {
  if (source === "-") {
    return new ByteSource("standard input", process.stdin[Symbol.asyncIterator]());
  }
  if (source instanceof Uint8Array) {
    return new ByteSource("the bytes", slices(source), source.length);
  }
  if (typeof source !== "string" && !(source instanceof URL)) {
    return new ByteSource("the stream", source[Symbol.asyncIterator]());
  }
  const path = source instanceof URL ? fileURLToPath(source) : resolve(source);
  const refuse = (error: unknown) => refuseUnreadable(path, error);
  // Not a FileHandle, which ends the process if it is collected while it is open.
  const file = await promisify(open)(path, "r").catch(refuse);
  const stats = fstatSync(file);
  const buffer = new Uint8Array(CHUNK);
  const next = async () => {
    const bytesRead = await new Promise<number>((done, fail) =>
      read(file, buffer, 0, CHUNK, null, (error, count) => error ? fail(error) : done(count))
    ).catch(refuse);
    return { done: bytesRead === 0, value: buffer.subarray(0, bytesRead) };
  };
  const size = stats.isFile() ? stats.size : undefined;
  return new ByteSource(displayPath(path), { next }, size, () => promisify(close)(file));
}

function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += CHUNK) {
    yield bytes.subarray(start, start + CHUNK);
  }
}
