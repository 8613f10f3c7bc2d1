import type { Connection } from "../../data/drivers/connection.ts";
import { findDatabase, withConnection } from "../../data/drivers/open.ts";
import { applyMigrations, type Request } from "../../data/migrate/apply.ts";
import type { Folder } from "../../data/migrate/standing.ts";
import { printable } from "../../diagnostics/format.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { defaultConfig } from "../default_config.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { count, say, sayData, showDiagnostics } from "../terminal.ts";
import { onWait, warn } from "./account.ts";
import { baseline, check } from "./compare.ts";
import { loadProject, readFolder } from "./project.ts";

/** What `sofa migrate --help` prints. */
export const HELP = `Applies the pending migrations of the sql generator, and your own among them,
in order. Each is applied once, and whole or not at all.

Usage:
  sofa migrate [config]    By default sofa.yaml

Flags:
  --database <url>         postgres://user@host:5432/name or sqlite:<path>;
                           by default SOFA_DATABASE_URL
  --dry-run                Print what would run, and change nothing
  --draft                  Also apply the draft, to a database that you can make anew
  --check                  Only compare the database with the tables
  --baseline               Adopt a database that already has the tables
  --to <number>            Take only the migrations up to this one
  --only <id>              The generator, if several write migrations for the database

Exit codes: 0 done, 1 a failure or a difference, 2 wrong usage.`;

const FLAGS = {
  "database": "value",
  "dry-run": "switch",
  "draft": "switch",
  "check": "switch",
  "baseline": "switch",
  "to": "value",
  "only": "value",
} as const;

const STALE = "The schemas have changed since the last migration was written";

type Options = Pick<Request, "to" | "draft" | "dryRun">;

/** `sofa migrate [config]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, FLAGS);
  if (rest.some((word) => /^\w\w+:/.test(word))) throw new UsageError("Give the URL as --database");
  if (rest.length > 1) throw new UsageError("Name one config");
  if (flags.check && flags.baseline) throw new UsageError("Give --check or --baseline, not both");
  if (!/^\d+$/.test(flags.to ?? "0")) throw new UsageError("--to takes the number of a migration");
  const to = flags.to === undefined ? undefined : BigInt(flags.to);
  const options = { to, draft: flags.draft, dryRun: flags["dry-run"] };

  const config = rest[0] ?? defaultConfig("sofa migrate");
  const database = findDatabase(flags.database);
  const project = await loadProject(config, database.dialect, flags.only);
  if (project.isStale) {
    if (flags.baseline) throw new SofaError(STALE, { hint: 'Run "sofa" first.' });
    warn(STALE, 'Run "sofa" to write the next one.');
  }
  if (flags.check) {
    return await withConnection(database, "read", (db) => check(db, project, options));
  }

  const folder = readFolder(project);
  if (to && !folder.files.some(({ name }) => numberIn(name) === to)) {
    throw new UsageError(
      `There is no migration ${to}`,
      `The last is ${folder.files.at(-1)!.name}.`,
    );
  }
  if (flags.baseline) {
    const access = options.dryRun ? "read" : "write";
    return await withConnection(database, access, (db) => baseline(db, project, folder, options));
  }
  const access = options.dryRun ? "preview" : "create";
  return await withConnection(database, access, (db) => migrate(db, folder, options));
}

async function migrate(connection: Connection, folder: Folder, options: Options): Promise<number> {
  let applied = 0;
  const held = await applyMigrations(connection, folder, {
    ...options,
    onApplied({ name, source }) {
      applied++;
      if (options.dryRun) sayData(`-- ${printable(source.path)}\n${source.text.trimEnd()}\n`);
      else say(printable(`applied ${name}`));
    },
    onWarning: (warning) => showDiagnostics([warning]),
    onWait,
  });
  const done = `${options.dryRun ? "Would apply" : "Applied"} ${count(applied, "migration")} to`;
  const lines = [
    applied > 0
      ? `${done} ${connection.name}.`
      : `${connection.name} ${held.length > 0 ? "was left as it is" : "is up to date"}.`,
  ];
  if (held.length > 0) {
    const why = held[0].isDraft && !options.draft ? " It is a draft, which --draft applies." : "";
    lines.push(`${count(held.length, "migration")} held back, from ${held[0].name} on.${why}`);
  }
  // What a dry run prints is SQL throughout.
  for (const line of lines) say(printable(options.dryRun ? `-- ${line}` : line));
  return 0;
}
