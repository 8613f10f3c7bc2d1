// Blocks to the bytes of a file. Each chunk holds only until the next is asked for.

import type { Schema } from "../../schema/types.ts";
import { Output } from "../../values/binary/encoder.ts";
import { printer } from "../../values/plain_json/printer.ts";
import { TextOutput } from "../../values/plain_json/text_output.ts";
import { type Block, BlockInput } from "./block.ts";
import { type Codec, COMPRESSORS } from "./codecs.ts";

const LF = 10;

/** Plain JSON, a record on each line. Throws `SofaError`, after the lines before the fault. */
export async function* jsonLines(blocks: AsyncIterable<Block>): AsyncGenerator<Uint8Array> {
  const input = new BlockInput();
  const out = new TextOutput();
  let schema: Schema | undefined;
  let print: ReturnType<typeof printer>;
  for await (const block of blocks) {
    if (block.schema !== schema) print = printer(schema = block.schema);
    let end = out.position = 0;
    try {
      input.each(block, () => {
        print(input, out, 0);
        out.byte(LF);
        end = out.position;
      });
    } finally {
      if (end > 0) yield out.buffer.subarray(0, end);
    }
  }
}

/** What goes into the header of a container file. */
export interface ContainerOptions {
  /** The schema of every block, as JSON. */
  readonly schemaText: string | Uint8Array;
  readonly codec: Codec;
  /** Further entries. Avro's own are left out. */
  readonly metadata?: Iterable<readonly [string, string | Uint8Array]>;
}

/** A container file. It does not look into the blocks. */
export async function* containerFile(
  blocks: AsyncIterable<Block>,
  { schemaText, codec, metadata = [] }: ContainerOptions,
): AsyncGenerator<Uint8Array> {
  const compress = await COMPRESSORS.get(codec)!();
  const sync = crypto.getRandomValues(new Uint8Array(16));
  const own = [["avro.schema", schemaText], ["avro.codec", codec]] as const;
  const entries = [...own, ...[...metadata].filter(([key]) => !key.startsWith("avro."))];
  const out = new Output();
  out.copy(new TextEncoder().encode("Obj\x01"));
  out.int(entries.length);
  for (const part of entries.flat()) {
    if (typeof part === "string") out.string(part);
    else out.bytes(part);
  }
  out.byte(0);
  out.copy(sync);
  yield out.buffer.subarray(0, out.position);

  for await (const { count, bytes } of blocks) {
    if (count === 0) continue;
    out.position = 0;
    out.long(count);
    out.bytes(await compress(bytes));
    out.copy(sync);
    yield out.buffer.subarray(0, out.position);
  }
}
