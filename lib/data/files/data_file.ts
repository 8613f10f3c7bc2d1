import { fail } from "../../diagnostics/sofa_error.ts";
import { valueReader } from "../../evolution/decoder.ts";
import { isContainer } from "../../schema/container_header.ts";
import type { Schema } from "../../schema/types.ts";
import type { Mapping } from "../../values/logical.ts";
import { type Block, BlockInput, COPY_AGAIN, type Origin } from "./block.ts";
import { type ByteSource, type DataSource, openSource } from "./byte_source.ts";
import { isSameEncoding, resolvedBlocks, smallBlocks } from "./convert.ts";
import { containerBlocks, type Header, readHeader } from "./read_container.ts";

/** Some records as values. `placeOf(batch, index)` names one in a message. */
export interface Batch extends Origin {
  readonly values: unknown[];
}

/** Some records, each of which is decoded when it is asked for. */
export interface Run<T = unknown> {
  readonly block: Block;
  /** Call it once for each record of the block. */
  readonly next: () => T;
}

/** All the records of a run. */
export function valuesOf<T>({ block, next }: Run<T>): T[] {
  const values: T[] = [];
  while (values.length < block.count) values.push(next());
  return values;
}

const UNPACK = "Unpack it first, or in a pipe.";

/** Files that are taken for data, by their first bytes. */
const OTHER_FORMATS = [
  ["\x1f\x8b", "compressed with gzip", UNPACK],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK],
  ["\xfd7zX", "compressed with xz", UNPACK],
  ["BZh", "compressed with bzip2", UNPACK],
  ["PK\x03\x04", "a zip archive", UNPACK],
  ["PAR1", "a Parquet file", "SOFA reads Avro container files and plain JSON."],
  ["Obj", "a container file of an unknown version, or is cut short", COPY_AGAIN],
];

/** A container file or a file of plain JSON, which is read once, as a stream. */
export class DataFile {
  /** `header` is that of a container file. */
  private constructor(private readonly source: ByteSource, readonly header?: Header) {}

  /** Opens a file, and tells its format by its first bytes. Throws `SofaError`. */
  static async open(from: DataSource): Promise<DataFile> {
    const source = await openSource(from);
    try {
      await source.fill(4);
      if (isContainer(source.bytes)) return new DataFile(source, await readHeader(source));
      const start = String.fromCharCode(...source.bytes.subarray(0, 4));
      for (const [magic, format, hint] of OTHER_FORMATS) {
        if (start.startsWith(magic)) fail(`${source.name} is ${format}`, { hint });
      }
      if (/\.avro$/i.test(source.name) && !/^[\s{[]/.test(start)) {
        const state = start === "" ? "empty" : "no Avro container file";
        fail(`${source.name} is ${state}`, { hint: COPY_AGAIN });
      }
      return new DataFile(source);
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** The file as messages name it. */
  get name(): string {
    return this.source.name;
  }

  /** How much of it is read, from 0 to 1. Of a stream that is not known. */
  get progress(): number | undefined {
    const { taken, size } = this.source;
    return size ? Math.min(1, taken / size) : undefined;
  }

  /** The records as blocks of a schema. Throws `SofaError`. */
  blocks(reader: Schema): AsyncGenerator<Block> {
    const writer = this.header?.schema ?? reader;
    const written = this.#written(writer);
    return isSameEncoding(reader, writer)
      ? written
      : resolvedBlocks(written, reader, writer, this.name);
  }

  /** The records as values of a schema, some hundreds at a time. Throws `SofaError`. */
  async *batches(reader: Schema, mapping: Mapping): AsyncGenerator<Batch> {
    for await (const run of this.runs(reader, mapping)) {
      const { file, before, lines } = run.block;
      yield { file, before, lines, values: valuesOf(run) };
    }
  }

  /** The same one by one. Values that are dropped at once keep an engine's heap small. */
  async *runs(reader: Schema, mapping: Mapping): AsyncGenerator<Run> {
    const writer = this.header?.schema ?? reader;
    const read = valueReader(reader, writer, mapping);
    const input = new BlockInput();
    for await (const block of this.#written(writer)) {
      yield { block, next: input.records(block, read) };
    }
  }

  async *#written(schema: Schema): AsyncGenerator<Block> {
    const { source, header } = this;
    if (header) yield* smallBlocks(containerBlocks(source, header), schema);
    else yield* (await import("./read_json.ts")).jsonBlocks(source, schema);
  }

  close(): Promise<void> {
    return this.source.close();
  }
}
