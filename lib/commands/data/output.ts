// Where the records of `cat` and `dump` go: `--out` and `--codec`.

import { fstatSync } from "node:fs";
import process from "node:process";
import type { Block } from "../../data/files/block.ts";
import { type Codec, COMPRESSORS } from "../../data/files/codecs.ts";
import { discardDrafts, refuseUnwritable, saveStream } from "../../data/files/save_stream.ts";
import { containerFile, type ContainerOptions, jsonLines } from "../../data/files/write_formats.ts";
import { codeOf } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { UsageError } from "../flags.ts";
import { clearProgress } from "../terminal.ts";

/** The flags that {@link targetOf} reads. */
export const OUTPUT_FLAGS = { out: "value", codec: "value" } as const;

/** Their lines in a command's help. */
export const OUTPUT_HELP =
  `  --out <file>      Write to this file: a container file if it ends in .avro, else plain JSON
  --codec <name>    Compress the container file: deflate (the default), snappy, zstandard or null.
                    With "--out -", the container file goes to standard output`;

/** Where records go. */
export interface Target {
  /** Absent for standard output. */
  readonly path?: string;
  /** Absent for plain JSON. */
  readonly codec?: Codec;
}

const SIGNALS = [["SIGHUP", 1], ["SIGINT", 2], ["SIGTERM", 15]] as const;

/** Checks the flags, before any work is done. */
export function targetOf(
  { out, codec }: { readonly out?: string; readonly codec?: string },
): Target {
  if (out === "") throw new UsageError("--out needs a value");
  const isContainer = /\.avro$/i.test(out ?? "") || (out === "-" && codec !== undefined);
  if (codec !== undefined && !COMPRESSORS.has(codec)) {
    const hint = codec === "zstd"
      ? 'Did you mean "zstandard"?'
      : suggest(codec, COMPRESSORS.keys());
    throw new UsageError(`Cannot write the codec ${quote(codec)}`, hint);
  }
  if (codec !== undefined && !isContainer) {
    throw new UsageError(
      "--codec is for a container file",
      "Add --out with a name that ends in .avro.",
    );
  }
  return {
    path: out === "-" ? undefined : out,
    codec: isContainer ? codec as Codec | undefined ?? "deflate" : undefined,
  };
}

/** Whether a line of progress would stay clear of the records, also behind a pipe. */
export function hasRoomForProgress({ path }: Target): boolean {
  return path !== undefined || fstatSync(1).isFile();
}

/** Writes blocks. `header` is for a container file. Throws `SofaError`. */
export async function writeBlocks(
  { path, codec }: Target,
  blocks: AsyncIterable<Block>,
  header: Omit<ContainerOptions, "codec">,
): Promise<void> {
  const chunks = codec ? containerFile(blocks, { ...header, codec }) : jsonLines(blocks);
  if (path === undefined) return await print(chunks).finally(clearProgress);
  const listeners = SIGNALS.map(([signal, number]) => {
    const stop = () => {
      discardDrafts();
      clearProgress();
      process.exit(128 + number);
    };
    process.on(signal, stop);
    return [signal, stop] as const;
  });
  try {
    await saveStream(path, chunks);
  } finally {
    for (const [signal, stop] of listeners) process.off(signal, stop);
    clearProgress();
  }
}

async function print(chunks: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const chunk of chunks) {
    // Waiting for each chunk keeps the memory small when the reader is slow.
    const error = await new Promise((done) => process.stdout.write(chunk, done)).catch((it) => it);
    // A reader that has had enough, such as `head`, is no error.
    if (codeOf(error) === "EPIPE") return;
    if (error) refuseUnwritable("to standard output", error);
  }
}
