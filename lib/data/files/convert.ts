// Between blocks and values, and from blocks of one schema to those of another.

import { changedMeanings } from "../../evolution/compatibility.ts";
import { type IsExact, valueReader } from "../../evolution/decoder.ts";
import { fingerprint } from "../../schema/canonical_form.ts";
import type { Schema } from "../../schema/types.ts";
import { type Output, valueWriter } from "../../values/binary/encoder.ts";
import { FRONT } from "../../values/binary/runtime/cursor.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import { type Block, BlockBuilder, BlockInput, refuseValue } from "./block.ts";

/** Whether the bytes of a writer's values are those of the same values in a reader's schema. */
export function isSameEncoding(reader: Schema, writer: Schema): boolean {
  return reader === writer ||
    (fingerprint(reader) === fingerprint(writer) && changedMeanings(reader, writer).length === 0);
}

/** What checks a block's records, and gives where each ends. It throws `SofaError`. */
export function boundsFinder(schema: Schema): (block: Block) => Int32Array {
  const read = valueReader(schema, schema, UNDERLYING);
  const input = new BlockInput();
  return (block) => {
    // It grows as records come, since the count may be a lie.
    let ends = new Int32Array(Math.min(block.count, 4096));
    input.each(block, (index) => {
      read(input, 0);
      if (index === ends.length) {
        const earlier = ends;
        (ends = new Int32Array(Math.min(4 * index, block.count))).set(earlier);
      }
      ends[index] = input.position - FRONT;
    });
    return ends;
  };
}

const LARGE_BYTES = 1 << 20;
const LARGE_COUNT = 1 << 16;

/** The same records, with large blocks cut up, so that a block's values take little memory. */
export async function* smallBlocks(
  blocks: AsyncIterable<Block>,
  schema: Schema,
): AsyncGenerator<Block> {
  const findEnds = boundsFinder(schema);
  for await (const block of blocks) {
    if (block.count <= 1 || (block.bytes.length <= LARGE_BYTES && block.count <= LARGE_COUNT)) {
      yield block;
      continue;
    }
    const ends = findEnds(block);
    for (let first = 0, start = 0, next = 1; next <= block.count; next++) {
      const [count, end] = [next - first, ends[next - 1]];
      if (next < block.count && end - start < LARGE_BYTES / 16 && count < LARGE_COUNT / 16) {
        continue;
      }
      yield {
        ...block,
        before: block.before + first,
        count,
        bytes: block.bytes.subarray(start, end),
      };
      [first, start] = [next, end];
    }
  }
}

/** The records of some blocks, in the reader's schema. Throws `SofaError`. */
export async function* resolvedBlocks(
  blocks: AsyncIterable<Block>,
  reader: Schema,
  writer: Schema,
  file: string,
  isExact?: IsExact,
): AsyncGenerator<Block> {
  const read = valueReader(reader, writer, UNDERLYING, isExact);
  const write = valueWriter(reader, UNDERLYING);
  const input = new BlockInput();
  const builder = new BlockBuilder(reader, file);
  for await (const block of blocks) {
    try {
      input.each(block, () => {
        write(builder.out, read(input, 0), 0);
        builder.add();
      });
    } finally {
      yield* builder.takeAll();
    }
  }
}

/** Batches of values as blocks. `file` is where they go. Throws `SofaError`. */
export async function* encodedBlocks<T>(
  batches: AsyncIterable<Iterable<T>> | Iterable<Iterable<T>>,
  schema: Schema,
  write: (out: Output, value: T, depth: number) => void,
  file: string,
): AsyncGenerator<Block> {
  const builder = new BlockBuilder(schema, file);
  for await (const values of batches) {
    for (const value of values) {
      try {
        write(builder.out, value, 0);
        builder.add();
      } catch (error) {
        refuseValue(`write record ${builder.total + 1} to ${file}`, error);
      }
      if (builder.hasFull) yield* builder.take();
    }
  }
  yield* builder.takeAll();
}
