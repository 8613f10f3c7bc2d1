import { GENERIC_RECORDS, type GenericRecord } from "../bindings/generic_record.ts";
import { SPECIFIC } from "../bindings/representations.ts";
import { ParsedSchema, type Schema } from "../bindings/schema.ts";
import type { SpecificClass, SpecificRecord } from "../bindings/specific_class.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import type { Schema as Type } from "../schema/types.ts";
import { conversionOf } from "../values/logical.ts";
import { type Block, placeOf, refuseValue } from "./files/block.ts";
import type { DataSource } from "./files/byte_source.ts";
import { boundsFinder } from "./files/convert.ts";
import { DataFile, type Run, valuesOf } from "./files/data_file.ts";

/** The records of an open file. They can be read once, and the end of a loop closes the file. */
export interface Records<T> extends AsyncIterable<T> {
  /** The schema that a container file was written with. For JSON it is the reader's. */
  readonly schema: Schema;
  /** The codec of a container file, such as `"deflate"`. */
  readonly codec: string | undefined;
  /** The entries of a container file's header, Avro's own too. */
  readonly metadata: ReadonlyMap<string, Uint8Array>;
  /** The records, some hundreds at a time. */
  batches(): AsyncIterable<T[]>;
  /** Closes a file that no loop has read. */
  close(): Promise<void>;
}

/**
 * Opens a container file or a file of plain JSON, whose records become instances of a generated
 * class. The schema of a container file is resolved to the class's. Throws `SofaError`.
 */
export function readRecords<T extends SpecificRecord>(
  source: DataSource,
  reader: SpecificClass<T>,
): Promise<Records<T>>;
/**
 * Opens a container file or a file of plain JSON, whose records become generic records. With no
 * reader's schema, a container file's own is used. `T` is not checked. Throws `SofaError`.
 *
 * ```ts
 * import { parseSchema } from "@sofa/cli/bindings";
 * import { readRecords } from "@sofa/cli/data";
 * import { strictEqual } from "node:assert";
 *
 * const schema = parseSchema({ type: "record", name: "A", fields: [{ name: "id", type: "long" }] });
 * const lines = new TextEncoder().encode('{"id": 7}\n');
 * for await (const record of await readRecords(lines, schema)) strictEqual(record.get("id"), 7n);
 * ```
 */
export function readRecords<T = GenericRecord>(
  source: DataSource,
  reader?: Schema,
): Promise<Records<T>>;
export async function readRecords(
  source: DataSource,
  reader?: Schema | SpecificClass,
): Promise<Records<unknown>> {
  const kind = typeof reader === "function" ? reader : undefined;
  const given = kind ? SPECIFIC.schemaOf(kind) : reader && ParsedSchema.from(reader);
  const file = await DataFile.open(source);
  const { header } = file;
  const type = given?.type ?? header?.schema;
  if (!type) {
    await file.close();
    fail(`${file.name} is no container file, and so has no schema of its own`, {
      hint: "To read plain JSON, pass a schema or a generated class.",
    });
  }

  const head = {
    schema: ParsedSchema.of(header?.schema ?? type),
    codec: header?.codec,
    metadata: header?.metadata ?? new Map(),
  };
  return recordsOf(
    head,
    file,
    () =>
      kind
        ? instances(file, type, kind)
        : file.runs(type, { records: GENERIC_RECORDS, conversionOf }),
  );
}

/** The records of some runs, which are read once. Their source is closed at the end. */
export function recordsOf(
  head: Pick<Records<unknown>, "schema" | "codec" | "metadata">,
  source: Pick<DataFile, "name" | "close">,
  open: () => AsyncGenerator<Run>,
): Records<unknown> {
  let isUsed = false;
  async function* runs(): AsyncGenerator<Run> {
    if (isUsed) throw new TypeError(`${source.name} was read or closed already. Open it again.`);
    isUsed = true;
    try {
      yield* open();
    } finally {
      await source.close();
    }
  }
  return {
    ...head,
    async *batches() {
      for await (const run of runs()) yield valuesOf(run);
    },
    close() {
      isUsed = true;
      return source.close();
    },
    [Symbol.asyncIterator]: () => oneByOne(runs()),
  };
}

async function* instances(file: DataFile, type: Type, kind: SpecificClass): AsyncGenerator<Run> {
  const findEnds = boundsFinder(type);
  /** An older class reads only one whole value, so the records are first told apart. */
  function decodeApart(block: Block): () => unknown {
    const ends = findEnds(block);
    let index = 0;
    return () => kind.decodeFrom(block.bytes.subarray(ends[index - 1] ?? 0, ends[index++]), 0);
  }
  for await (const block of file.blocks(type)) {
    const decode = block.count > 0 && kind.decodeMany?.(block.bytes, block.count) ||
      decodeApart(block);
    let index = -1;
    const next = () => {
      try {
        index++;
        return decode();
      } catch (error) {
        refuseValue(`read ${placeOf(block, index)}`, error);
      }
    };
    yield { block, next };
  }
}

/** By hand, since a generator would spend more time on each record than decoding does. */
function oneByOne<T>(runs: AsyncGenerator<Run<T>>): AsyncIterator<T> {
  let left = 0;
  let decode: () => T;
  let refill: Promise<boolean> | undefined;
  async function stop(): Promise<IteratorResult<T>> {
    left = 0;
    await runs.return(undefined);
    return { done: true, value: undefined };
  }
  function next(): Promise<IteratorResult<T>> {
    if (left > 0) {
      left--;
      try {
        return Promise.resolve({ done: false, value: decode() });
      } catch (error) {
        return stop().then(() => Promise.reject(error));
      }
    }
    // Calls that do not wait for each other share one run.
    refill ??= runs.next().then(({ done, value }) => {
      if (!done) [left, decode, refill] = [value.block.count, value.next, undefined];
      return !done;
    });
    return refill.then((hasMore) => hasMore ? next() : stop());
  }
  return { next, return: stop };
}
