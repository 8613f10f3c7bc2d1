// The compression of a container file's blocks. Each codec is imported when a file needs it.

import { Buffer } from "node:buffer";
import { codeOf } from "../../diagnostics/sofa_error.ts";
import { MAX_BLOCK_BYTES } from "./limits.ts";

/** The codecs with which container files are written. */
export type Codec = "null" | "deflate" | "snappy" | "zstandard";

/** Compresses or inflates one block. */
export type Convert = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>;

/** A block inflates to more than the limit. It is thrown before the rest is inflated. */
export class TooLarge extends Error {}

const zlib = () => import("node:zlib");
const unchanged = () => Promise.resolve<Convert>((bytes) => bytes);

/** A usual block fits one chunk, which spares it a copy. */
const LIMITED = { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 72 * 1024 };

/** For each codec that is written, what loads its compressor. */
export const COMPRESSORS: ReadonlyMap<string, () => Promise<Convert>> = new Map<
  Codec,
  () => Promise<Convert>
>([
  ["null", unchanged],
  ["deflate", async () => {
    const { deflateRawSync } = await zlib();
    return (bytes) => deflateRawSync(bytes);
  }],
  ["snappy", async () => {
    const [{ crc32 }, { snappyCompressor }] = await Promise.all([zlib(), import("hysnappy")]);
    const compress = snappyCompressor();
    return (bytes) => {
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32BE(crc32(bytes));
      return Buffer.concat([compress(bytes), checksum]);
    };
  }],
  ["zstandard", async () => {
    const { constants, zstdCompressSync } = await zlib();
    return (bytes) => zstdCompressSync(bytes, { params: { [constants.ZSTD_c_checksumFlag]: 1 } });
  }],
]);

/** For each codec that is read, what loads its inflater. That throws if a block is damaged. */
export const INFLATERS: ReadonlyMap<string, () => Promise<Convert>> = new Map([
  ["null", unchanged],
  ["deflate", deflate],
  ["snappy", snappy],
  ["zstandard", zstandard],
  ["bzip2", bzip2],
  ["xz", xz],
]);

function limited<T>(inflate: () => T): T {
  try {
    return inflate();
  } catch (error) {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? new TooLarge() : error;
  }
}

async function deflate(): Promise<Convert> {
  const { inflateRawSync } = await zlib();
  return (bytes) => limited(() => inflateRawSync(bytes, LIMITED));
}

async function snappy(): Promise<Convert> {
  const [{ crc32 }, { snappyUncompressor }] = await Promise.all([zlib(), import("hysnappy")]);
  const uncompress = snappyUncompressor();
  return (bytes) => {
    if (bytes.length < 5) throw new Error("it has no checksum");
    // The data starts with its length, seven bits to a byte.
    let length = 0;
    for (let at = 0; at < 5 && (at === 0 || bytes[at - 1] > 127); at++) {
      length += (bytes[at] & 127) * 128 ** at;
    }
    if (length > MAX_BLOCK_BYTES) throw new TooLarge();
    const plain = uncompress(bytes.subarray(0, -4), length);
    if (crc32(plain) === Buffer.from(bytes.subarray(-4)).readUInt32BE()) return plain;
    throw new Error("its checksum is wrong");
  };
}

async function zstandard(): Promise<Convert> {
  const { zstdDecompressSync } = await zlib();
  // Deno and Node stop after a frame, and a block may hold several.
  const options = { ...LIMITED, info: true };
  return (bytes) => {
    const parts = new Parts();
    for (let start = 0; start < bytes.length;) {
      const { buffer, engine } = limited(() =>
        zstdDecompressSync(bytes.subarray(start), options)
      ) as unknown as { buffer: Uint8Array; engine: { bytesWritten: number } };
      parts.add(buffer);
      start += engine.bytesWritten || bytes.length;
    }
    return parts.join();
  };
}

async function bzip2(): Promise<Convert> {
  // @ts-ignore: the package has no types.
  const { default: bunzip } = await import("seek-bzip");
  return (bytes) => {
    const parts = new Parts();
    const chunk = new Uint8Array(LIMITED.chunkSize);
    let [position, length] = [0, 0];
    const input = Object.assign(new bunzip.Stream(), {
      eof: () => position >= bytes.length,
      readByte() {
        if (position >= bytes.length) throw new Error("it ends too early");
        return bytes[position++];
      },
    });
    const writeByte = (byte: number) => {
      chunk[length++] = byte;
      if (length < chunk.length) return;
      parts.add(chunk.slice());
      length = 0;
    };
    bunzip.decode(input, { writeByte }, true);
    parts.add(chunk.subarray(0, length));
    return parts.join();
  };
}

async function xz(): Promise<Convert> {
  // Only as the default do all three runtimes find what this bundle exports.
  const { default: { XzReadableStream } } = await import("xz-decompress");
  return async (bytes) => {
    const parts = new Parts();
    const compressed = new ReadableStream<Uint8Array>({
      start(controller) {
        controller.enqueue(bytes);
        controller.close();
      },
    });
    for await (const chunk of new XzReadableStream(compressed)) parts.add(chunk);
    return parts.join();
  };
}

/** The parts of an inflated block, up to the limit. */
class Parts {
  readonly #all: Uint8Array[] = [];
  #length = 0;

  add(part: Uint8Array): void {
    if ((this.#length += part.length) > MAX_BLOCK_BYTES) throw new TooLarge();
    this.#all.push(part);
  }

  join(): Uint8Array {
    return this.#all.length === 1 ? this.#all[0] : Buffer.concat(this.#all);
  }
}
