import process from "node:process";
import type { Block } from "../../data/files/block.ts";
import { openSnapshot } from "../../data/messages/snapshot.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { count, note } from "../terminal.ts";
import { hasRoomForProgress, OUTPUT_FLAGS, OUTPUT_HELP, targetOf, writeBlocks } from "./output.ts";
import { showRecords } from "./progress.ts";
import { configOf, TABLES_FLAGS, TABLES_HELP, tablesOf } from "./tables.ts";

/** What `sofa dump --help` prints. */
export const HELP =
  `Gives the messages of a record back from its tables, in key order, as they all were at
one moment. It prints plain JSON, one on each line.

Usage:
  sofa dump [record]    The name may be left out where there is only one

Flags:
${TABLES_HELP}
${OUTPUT_HELP}`;

const FLAGS = { ...TABLES_FLAGS, ...OUTPUT_FLAGS, record: "value" } as const;

/** `sofa dump [record]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, FLAGS);
  const config = configOf("dump", flags, rest);
  const records = [...new Set([...rest, ...flags.record === undefined ? [] : [flags.record]])];
  if (records.length > 1) {
    throw new UsageError("Name one record", "A file to write goes after --out.");
  }
  const target = targetOf(flags);
  const showsProgress = hasRoomForProgress(target);
  const { name, text, blocks, close } = await openSnapshot(
    records[0],
    await tablesOf(flags, config),
  );
  let total = 0;

  async function* counted(): AsyncGenerator<Block> {
    for await (const block of blocks) {
      total += block.count;
      if (showsProgress) showRecords({ name, progress: undefined }, total);
      yield block;
    }
  }
  await writeBlocks(target, counted(), { schemaText: text }).finally(close);
  if (target.path && process.stderr.isTTY) note(`${target.path}: ${count(total, "record")}`);
  return 0;
}
