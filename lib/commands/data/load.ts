import process from "node:process";
import type { Loaded } from "../../data/load/options.ts";
import { NO_CONFIG } from "../../data/load/routes.ts";
import { runLoad } from "../../data/load/run.ts";
import { printable } from "../../diagnostics/format.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { clearProgress, count, say } from "../terminal.ts";
import { refusePending } from "./pending.ts";
import { showRecords } from "./progress.ts";
import { configOf, TABLES_FLAGS, TABLES_HELP, tablesOf } from "./tables.ts";

/** What `sofa load --help` prints. */
export const HELP =
  `Stores the records of Avro container files and of JSON files in their tables: all
of them, or none. With no config, it creates the tables, and keeps their schema in the database.

Usage:
  sofa load <file...>    "-" is standard input

Flags:
${TABLES_HELP}
  --record <name>   The record that the files hold, where several fit
  --allow-loss <fields>
                    Let these fields go, or change, where the tables cannot keep them

With no config:
  --key <fields>    The fields that identify a message. A later one replaces an earlier one
  --no-key          Keep every record. Each load adds its records again
  --rebuild         Make the tables anew for a newer schema or another key, with their messages`;

const FLAGS = {
  ...TABLES_FLAGS,
  "record": "value",
  "allow-loss": "values",
  "key": "values",
  "no-key": "switch",
  "rebuild": "switch",
} as const;

/** `sofa load <file...>`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, FLAGS);
  const config = configOf("load", flags, rest);
  if (rest.length === 0 && process.stdin.isTTY) throw new UsageError("Name the files to load");
  if (rest.indexOf("-") !== rest.lastIndexOf("-")) throw new UsageError('Name "-" only once');
  if (flags.key && flags["no-key"]) throw new UsageError("Give --key or --no-key, not both");
  const key = flags["no-key"] ? [] : namesIn(flags.key);
  if (flags.key && key!.length === 0) throw new UsageError("--key needs a value");
  if (config !== undefined && (key || flags.rebuild)) {
    throw new UsageError(
      `${key ? flags.key ? "--key" : "--no-key" : "--rebuild"} is for a load with no config`,
      (key
        ? `In ${config}, "props" can give a field "primary": true or false.`
        : `The tables of ${config} are changed by "sofa migrate".`) + `\n${NO_CONFIG}`,
    );
  }

  const loaded = await runLoad(rest.length > 0 ? rest : "-", {
    ...await tablesOf(flags, config),
    record: flags.record,
    key,
    rebuild: flags.rebuild,
    allowLoss: namesIn(flags["allow-loss"]),
    onProgress: (name, records, progress) => showRecords({ name, progress }, records),
  }, config === undefined ? undefined : refusePending(config)).finally(clearProgress);
  say(printable(loaded.map(account).join("\n")));
  return 0;
}

function namesIn(lists?: readonly string[]): string[] | undefined {
  return lists?.flatMap((list) => list.split(",")).map((name) => name.trim()).filter(Boolean);
}

function account(loaded: Loaded): string {
  const { record, key, isGuessed, added, replaced, unchanged, carried, tables } = loaded;
  const figure = (number: number) => number.toLocaleString("en-US");
  const messages = (number: number) => count(number, "message", figure(number));
  const parts = Object.entries({ new: added, replaced, unchanged })
    .flatMap(([word, number]) => number > 0 ? `${figure(number)} ${word}` : []);
  const total = messages(added + replaced + unchanged);
  const nameWidth = Math.max(...tables.map(({ name }) => name.length));
  const width = Math.max(...tables.map(({ rows }) => figure(rows).length));
  const lines = [
    `${record}: ${total}${replaced + unchanged > 0 ? ` (${parts.join(", ")})` : ""}`,
    ...tables.map(({ name, rows, isNew }) =>
      `  ${name.padEnd(nameWidth)}  ${count(rows, "row", figure(rows).padStart(width))}` +
      (isNew ? ", in a new table" : "")
    ),
  ];
  if (carried > 0) lines.push(`The new tables also hold ${messages(carried)} from before.`);
  if (key.length === 0) {
    lines.push("It has no key, so loading these records again adds their rows again.");
  }
  if (isGuessed && tables.some(({ isNew }) => isNew)) {
    lines.push(`Its key, ${key}, is guessed from the name. --key or --no-key settles it.`);
  }
  return lines.join("\n");
}
