import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SPECIFIC } from "../bindings/representations.ts";
import { ParsedSchema, type Schema } from "../bindings/schema.ts";
import type { SpecificClass } from "../bindings/specific_class.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import { displayPath } from "../schema/read_source.ts";
import { ANY_RECORDS } from "../tables/rows/any_records.ts";
import { valueWriter, type Write } from "../values/binary/encoder.ts";
import { conversionOf } from "../values/logical.ts";
import { type Codec, COMPRESSORS } from "./files/codecs.ts";
import { encodedBlocks } from "./files/convert.ts";
import { saveStream } from "./files/save_stream.ts";
import { containerFile, jsonLines } from "./files/write_formats.ts";

/** How {@link writeRecords} writes. */
export interface WriteOptions {
  /**
   * A container file, or plain JSON with a record on each line. The default is `"json"` for a path
   * that ends in `.json`, `.jsonl` or `.ndjson`, and else `"avro"`.
   */
  readonly format?: "avro" | "json";
  /** The compression of a container file; by default `"deflate"`. */
  readonly codec?: Codec;
  /** Further entries for a container file's header. No key may start with `avro.`. */
  readonly metadata?: Readonly<Record<string, string | Uint8Array>>;
}

const NO_PREFIX = new Uint8Array(0);

/**
 * Writes records to a file or a stream, and gives their number. They are instances of the generated
 * class, or generic records or plain objects of the schema. A file appears only once it is whole.
 * A stream is closed at the end, or aborted. Throws `SofaError` with the record and the field.
 *
 * ```ts
 * import { parseSchema } from "@sofa/cli/bindings";
 * import { writeRecords } from "@sofa/cli/data";
 * import { strictEqual } from "node:assert";
 *
 * const schema = parseSchema({ type: "record", name: "A", fields: [{ name: "id", type: "long" }] });
 * const count = await writeRecords(new WritableStream(), schema, [{ id: 7n }], { codec: "snappy" });
 * strictEqual(count, 1);
 * ```
 */
export async function writeRecords(
  target: string | URL | WritableStream<Uint8Array>,
  writer: Schema | SpecificClass,
  records: Iterable<unknown> | AsyncIterable<unknown>,
  { format, codec = "deflate", metadata = {} }: WriteOptions = {},
): Promise<number> {
  if (!COMPRESSORS.has(codec)) {
    throw new TypeError(
      `Cannot write the codec ${quote(codec)}. ${suggest(codec, COMPRESSORS.keys())}`,
    );
  }
  const reserved = Object.keys(metadata).find((key) => key.startsWith("avro."));
  if (reserved) throw new TypeError(`The key ${quote(reserved)} of the metadata is Avro's own`);

  const schema = typeof writer === "function"
    ? SPECIFIC.schemaOf(writer)
    : ParsedSchema.from(writer);
  const write: Write = typeof writer === "function"
    ? (out, value) => out.copy(writer.encodeAfter(NO_PREFIX, value as never))
    : valueWriter(schema.type, { records: ANY_RECORDS, conversionOf });
  let count = 0;
  const counted: Write = (out, value) => {
    write(out, value, 0);
    count++;
  };

  const to = target instanceof URL ? fileURLToPath(target) : target;
  const name = typeof to === "string" ? displayPath(resolve(to)) : "the stream";
  const batches = Symbol.iterator in records ? [records] : singles(records);
  const blocks = encodedBlocks(batches, schema.type, counted, name);
  const isJson = format ? format === "json" : /\.(?:jsonl?|ndjson)$/i.test(name);
  const chunks = isJson
    ? jsonLines(blocks)
    : containerFile(blocks, { schemaText: `${schema}`, codec, metadata: Object.entries(metadata) });
  await (typeof to === "string" ? saveStream(to, chunks) : pipe(chunks, to.getWriter()));
  return count;
}

/** Each record is encoded before the next is asked for, so a caller may reuse one object. */
async function* singles<T>(records: AsyncIterable<T>): AsyncGenerator<T[]> {
  for await (const record of records) yield [record];
}

async function pipe(
  chunks: AsyncIterable<Uint8Array>,
  stream: WritableStreamDefaultWriter<Uint8Array>,
): Promise<void> {
  try {
    for await (const chunk of chunks) await stream.write(chunk.slice());
    await stream.close();
  } catch (error) {
    await stream.abort(error);
    throw error;
  }
}
