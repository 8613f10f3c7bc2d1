import { closeSync, openSync, readSync, statSync } from "node:fs";
import process from "node:process";
import type { Block } from "../../data/files/block.ts";
import { openSnapshot } from "../../data/messages/snapshot.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { count, note } from "../terminal.ts";
import { hasRoomForProgress, OUTPUT_FLAGS, OUTPUT_HELP, targetOf, writeBlocks } from "./output.ts";
import { refusePending } from "./pending.ts";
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
  if (target.path) refuseDatabase(target.path);
  const showsProgress = hasRoomForProgress(target);
  const { name, text, blocks, close } = await openSnapshot(
    records[0],
    await tablesOf(flags, config),
    config === undefined ? undefined : refusePending(config),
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

const SQLITE_MAGIC = "SQLite format 3\0";

/** `--out shop.db` is a slip that would replace the database with one record's messages. */
function refuseDatabase(path: string): void {
  const head = new Uint8Array(SQLITE_MAGIC.length);
  try {
    if (!statSync(path).isFile()) return;
    const file = openSync(path, "r");
    readSync(file, head);
    closeSync(file);
  } catch {
    // The writing says what is wrong with the path.
    return;
  }
  if (String.fromCharCode(...head) !== SQLITE_MAGIC) return;
  throw new UsageError(`--out would replace the SQLite database ${path}`, "Name another file.");
}
