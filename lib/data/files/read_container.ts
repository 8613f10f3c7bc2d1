// An object container file: a header, and blocks that each end with the header's sync marker.

import { Buffer } from "node:buffer";
import { Report } from "../../diagnostics/report.ts";
import { fail, messageOf } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { headerOf, longAt } from "../../schema/container_header.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { MAX_FILE_BYTES } from "../../schema/limits.ts";
import { parseJson } from "../../schema/parse_json.ts";
import { resolve } from "../../schema/resolve.ts";
import type { NamedSchema, Schema } from "../../schema/types.ts";
import { mostEmpty } from "../../values/binary/runtime/cursor.ts";
import { type Block, COPY_AGAIN } from "./block.ts";
import type { ByteSource } from "./byte_source.ts";
import { INFLATERS, TooLarge } from "./codecs.ts";
import { BEYOND_LIMIT, MAX_BLOCK_BYTES } from "./limits.ts";

/** What the header of a container file says. */
export interface Header {
  /** The schema that the records were written with. */
  readonly schema: Schema;
  /** Its named types, by full name. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  readonly codec: string;
  /** All its entries, Avro's own too. */
  readonly metadata: ReadonlyMap<string, Uint8Array>;
  readonly sync: Uint8Array;
}

const SYNC_BYTES = 16;

/** Takes the header from the start of a container file. Throws `SofaError`. */
export async function readHeader(source: ByteSource): Promise<Header> {
  const { name } = source;
  let found = headerOf(source.bytes);
  // A long header is not read again from its start for each chunk.
  for (let more = true; found === "cut short" && more; found = headerOf(source.bytes)) {
    const { length } = source.bytes;
    if (length > MAX_FILE_BYTES) {
      fail(`The header of ${name} is beyond the limit of ${MAX_FILE_BYTES / 2 ** 20} MB`);
    }
    more = await source.fill(length < 65_536 ? length + 1 : 2 * length);
  }
  if (typeof found === "string" || !await source.fill(found.length + SYNC_BYTES)) {
    const state = typeof found === "string" ? found : "cut short";
    fail(`The header of the container file ${name} is ${state}`, { hint: COPY_AGAIN });
  }
  const { metadata } = found;
  source.take(found.length);
  const sync = source.take(SYNC_BYTES).slice();

  const codec = new TextDecoder().decode(metadata.get("avro.codec")) || "null";
  if (!INFLATERS.has(codec)) {
    fail(`${name} is compressed with the unknown codec ${quote(codec)}`, {
      hint: `SOFA reads ${[...INFLATERS.keys()].join(", ")}.`,
    });
  }
  const report = new Report();
  const text = decodeText(metadata.get("avro.schema")!, name, report);
  const { schemas: [schema], named } = resolve([{ node: parseJson(text) }], report, {
    lenient: "writer",
  });
  report.check();
  return { schema, named, codec, metadata, sync };
}

/** The blocks that follow the header, inflated. Throws `SofaError`. */
export async function* containerBlocks(source: ByteSource, header: Header): AsyncGenerator<Block> {
  const { name: file } = source;
  const { schema, codec, sync } = header;
  const inflate = await INFLATERS.get(codec)!();
  // What cannot be compressed grows a little.
  const mostStored = codec === "null" ? MAX_BLOCK_BYTES : 1.25 * MAX_BLOCK_BYTES;

  for (let before = 0; await source.fill(1);) {
    const { taken } = source;
    const place = () => `the block that starts with record ${before + 1}, at byte ${taken}`;
    const cut = () => fail(`${file} is cut short in ${place()}`, { hint: COPY_AGAIN });
    const damaged = (cause: string) =>
      fail(`${file} is damaged in ${place()}: ${cause}`, { hint: COPY_AGAIN });
    const tooLarge = (size: string) =>
      fail(`Cannot read ${file}: ${place()}, ${size} ${BEYOND_LIMIT} for a block`, {
        hint: "The file is damaged, or must be written again with smaller blocks.",
      });

    // No block is shorter than this, and its two numbers are no longer.
    if (!await source.fill(2 + SYNC_BYTES)) cut();
    const [count, middle] = longAt(source.bytes, 0);
    const [size, start] = longAt(source.bytes, middle);
    if (!(count >= 0 && size >= 0)) damaged("its count or its size is wrong");
    if (size > mostStored) tooLarge(`claims ${size} bytes, which is`);
    if (!await source.fill(start + size + SYNC_BYTES)) cut();
    let bytes = source.take(start + size).subarray(start);
    if (Buffer.compare(source.take(SYNC_BYTES), sync) !== 0) damaged("its sync marker is wrong");
    try {
      if (size > 0) bytes = await inflate(bytes);
    } catch (error) {
      if (error instanceof TooLarge) tooLarge("inflates");
      damaged(`its ${codec} data cannot be read: ${messageOf(error)}`);
    }
    if (count > mostEmpty(bytes.length)) {
      damaged(`${count} records are beyond the limit for ${bytes.length} bytes`);
    }
    yield { schema, file, before, count, bytes };
    before += count;
  }
}
