import { compareStates, type Comparison, passes } from "../../data/compare/mod.ts";
import type { Connection } from "../../data/drivers/connection.ts";
import { findDatabase, withConnection } from "../../data/drivers/open.ts";
import { adopt } from "../../data/migrate/adopt.ts";
import { applyMigrations } from "../../data/migrate/apply.ts";
import { isUpTo } from "../../data/migrate/files.ts";
import { HISTORY } from "../../data/migrate/history.ts";
import { disagreements, type Folder, otherTool, standingOf } from "../../data/migrate/standing.ts";
import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import { Report } from "../../diagnostics/report.ts";
import { isSofaError, SofaError } from "../../diagnostics/sofa_error.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { defaultConfig } from "../default_config.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { count, note, say, sayData, showDiagnostics } from "../terminal.ts";
import { showAdvice, showFindings } from "./account.ts";
import { loadProject, type Project, readFolder } from "./project.ts";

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

interface Options {
  readonly to?: bigint;
  readonly draft?: boolean;
  readonly dryRun?: boolean;
}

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
    if (project.isStale) throw new SofaError(STALE, { hint: 'Run "sofa" first.' });
    const access = options.dryRun ? "read" : "write";
    return await withConnection(database, access, (db) => baseline(db, project, folder, options));
  }
  if (project.isStale) warn(STALE, 'Run "sofa" to write the next one.');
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

async function check(connection: Connection, project: Project, { to }: Options): Promise<number> {
  if (project.isStale && to === undefined) warn(STALE, 'Run "sofa" to write the next one.');
  const comparison = await compareStates(connection, project.tablesAt(to));
  const differences = showFindings(comparison);
  const pending = await pendingIn(connection, project, to);
  if (pending.length > 0) {
    const names = pending.join(", ");
    say(
      printable(
        `note: ${count(pending.length, "migration")} to apply with "sofa migrate": ${names}`,
      ),
    );
  } else if (differences.length > 0) await advise(connection, project, comparison, to);
  say(
    differences.length > 0
      ? `\n${connection.name} has ${count(differences.length, "difference")} from the tables.`
      : `${connection.name} matches the tables.`,
  );
  return differences.length > 0 ? 1 : 0;
}

/** What a database with a history lacks. A comparison needs neither that nor the files. */
async function pendingIn(connection: Connection, project: Project, to?: bigint): Promise<string[]> {
  try {
    const folder = project.folder(new Report());
    const standing = await standingOf(connection, folder);
    if (standing.entries.length === 0) return [];
    for (const { message } of disagreements(connection, folder, standing).diagnostics) {
      warn(message);
    }
    return standing.pending.map(({ name }) => name)
      .filter((name) => isUpTo(name, to));
  } catch (error) {
    if (isSofaError(error)) return [];
    throw error;
  }
}

async function baseline(
  connection: Connection,
  project: Project,
  folder: Folder,
  { to, dryRun }: Options,
): Promise<number> {
  const tables = project.tablesAt(to);
  const { comparison, adopted } = await adopt(connection, folder, { tables, to, dryRun, onWait });
  const differences = showFindings(comparison);
  if (differences.length > 0) {
    await advise(connection, project, comparison, to);
    say(`\n${connection.name} is not adopted: it has ${count(differences.length, "difference")}.`);
    return 1;
  }
  for (const { name } of adopted) say(printable(`counts as applied: ${name}`));
  const tool = await otherTool(connection);
  if (tool && tables.size > 0) warn(`${tool} has a history here too, and must not run these files`);
  say(`${dryRun ? "Would adopt" : "Adopted"} ${connection.name}.`);
  return 0;
}

/** Says how to go on from a database that differs: from an earlier migration, if it is at one. */
async function advise(
  connection: Connection,
  project: Project,
  comparison: Comparison,
  to?: bigint,
): Promise<void> {
  const differences = comparison.findings.filter(({ severity }) => severity !== "note");
  if (
    differences.filter(({ mend }) => mend?.kind === "table").length === project.tablesAt(to).size
  ) {
    return say('\nIt has none of the tables. "sofa migrate" creates them.');
  }
  const isManaged = await connection.migrator.has(HISTORY);
  const earlier = isManaged || to !== undefined ? [] : project.names.slice(0, -1).reverse();
  for (const name of earlier) {
    if (!passes(await compareStates(connection, project.tablesAt(numberIn(name))))) continue;
    const tool = await otherTool(connection);
    const adoption = `adopt it with "sofa migrate --baseline --to ${numberIn(name)}", and migrate`;
    return say(
      `\nIts tables are those of ${name}. To go on, ${tool ? `run ${tool}, or ` : ""}${adoption}.`,
    );
  }
  await showAdvice(comparison, differences);
}

function warn(message: string, hint?: string): void {
  showDiagnostics([diagnostic("warning", message, { hint })]);
}

function onWait(): void {
  note("Waiting for another run of sofa migrate on this database");
}
