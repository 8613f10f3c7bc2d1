// What `sofa migrate` needs of a project: its tables, and the migrations that are on disk.

import { basename, dirname, resolve } from "node:path";
import { isUpTo, readMigrations } from "../../data/migrate/files.ts";
import type { Folder } from "../../data/migrate/standing.ts";
import { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { filesBelow } from "../../runner/load/user_files.ts";
import { readLock } from "../../runner/output/lock_file.ts";
import {
  findStrays,
  migrationFiles,
  migrationKey,
  migrationsIn,
} from "../../runner/output/migration_files.ts";
import type { Places } from "../../runner/output/places.ts";
import type { Plan } from "../../runner/render/plan.ts";
import type { Output } from "../../runner/render/render_plans.ts";
import { renderOnly } from "../../runner/run.ts";
import { displayPath } from "../../schema/read_source.ts";
import { type Altered, type Change, Replay } from "../../tables/changes/change.ts";
import type { TableState } from "../../tables/changes/state.ts";
import { type Dialect, dialects } from "../../tables/dialects/list.ts";
import type { MigrationOptions } from "../../tables/migrations/history.ts";
import { migrationState } from "../../template/migrations.ts";
import { UsageError } from "../flags.ts";
import { showDiagnostics } from "../terminal.ts";

/** One generator of migrations, as a run would leave it. */
export interface Project {
  /** Whether the schemas have changed since the last migration was written. */
  readonly isStale: boolean;
  /** The migrations that SOFA has for today's schemas, by name. */
  readonly names: readonly string[];
  /** What each of those does to the tables. */
  changes(): { name: string; altered: readonly Altered[] }[];
  /** The tables after the migration of that number; by default, those of today's schemas. */
  tablesAt(to?: bigint): ReadonlyMap<string, TableState>;
  /** Reads the files, and refuses a folder that does not agree with the lock file. */
  folder(report: Report): Folder;
}

/** The config writes no migrations for a database's dialect. */
export class NoMigrations extends SofaError {}

type Entries = readonly (Change & { readonly name: string; readonly draft?: true })[];

/** Reads a config, and takes its generator for the database. Nothing is written. */
export async function loadProject(config: string, dialect: Dialect, id?: string): Promise<Project> {
  let places: Places;
  // It is known only when the generators are loaded, which is before they render.
  const only: string[] = [];
  const [output] = await renderOnly({
    config,
    only,
    onLoaded: (_, found) => places = found,
    onPrepared: ({ plans }) => only.push(choose(plans, dialect, id).generator.id),
    // Those are for the run that generates.
    onWarning: () => {},
  });
  const entriesOf = (state: unknown): Entries => (migrationsIn(state) ?? []) as Entries;
  const states = readLock(places!.lock);
  const [today, written] = [output.state, states.get(only[0])].map(entriesOf);
  const tablesOf = (entries: Entries): ReadonlyMap<string, TableState> => {
    const replay = new Replay();
    for (const entry of entries) replay.apply(entry);
    return replay.tables;
  };

  function folder(report: Report): Folder {
    const paths = filesBelow(folderOf(output, places.base));
    const onDisk = new Set(paths.map(migrationKey));
    const lacking = written.find(({ name }) => !onDisk.has(migrationKey(name)));
    if (lacking || written.length === 0) {
      const message = lacking
        ? `The file of the migration ${lacking.name} is missing`
        : `${displayPath(places.lock)} has no migrations of ${quote(only[0])}`;
      throw new SofaError(message, { hint: 'Run "sofa" first, and commit what it writes.' });
    }
    const past = { ...output, state: states.get(only[0]) };
    for (const { target } of findStrays([past], states, places.base)) {
      report.error(`${displayPath(target)} is a migration that the lock file does not know`, {
        hint: 'It may be left from another branch. Run "sofa" to see what to do.',
      });
    }
    const replay = new Replay();
    const origins = new Map(written.map((entry) => [
      migrationKey(entry.name),
      { isDraft: entry.draft, altered: replay.apply(entry).altered },
    ]));
    return {
      generator: only[0],
      files: readMigrations(paths, (name) => origins.get(migrationKey(name)), report),
      tables: [...new Set([...tablesOf(written.slice(0, 1)).keys(), ...tablesOf(written).keys()])],
    };
  }

  return {
    isStale: today.at(-1)?.name !== written.at(-1)?.name,
    names: today.map(({ name }) => name),
    changes() {
      const replay = new Replay();
      return today.map((entry) => ({ name: entry.name, altered: replay.apply(entry).altered }));
    },
    tablesAt: (to) => tablesOf(today.filter(({ name }) => isUpTo(name, to))),
    folder,
  };
}

/** The folder, with its warnings shown. */
export function readFolder(project: Project): Folder {
  const report = new Report();
  const folder = project.folder(report);
  report.check();
  showDiagnostics(report.diagnostics);
  return folder;
}

/** Whether a generator writes plain SQL files, as the built-in and its ejected copies do. */
function writesSql({ generator: { definition } }: Plan): boolean {
  return definition.name === "sql";
}

function choose(plans: readonly Plan[], dialect: Dialect, id: string | undefined): Plan {
  const idOf = ({ generator }: Plan): string => generator.id;
  const dialectOf = ({ generator }: Plan): Dialect =>
    (generator.options as MigrationOptions).dialect ?? dialects[0];
  const all = plans.filter((plan) =>
    writesSql(plan) || plan.generator.definition.state === migrationState
  );
  if (all.length === 0) {
    throw new NoMigrations("The config has no generator of migrations", {
      hint:
        `Add "- { path: sql, options: { dialect: ${dialect} } }" to its generators, and run "sofa".`,
    });
  }
  const named = all.filter((plan) => id === undefined || idOf(plan) === id);
  if (named.length === 0) {
    throw new UsageError(
      `No generator of migrations has the id ${quote(id!)}`,
      suggest(id!, all.map(idOf)),
    );
  }
  const fitting = named.filter((plan) => dialectOf(plan) === dialect);
  if (fitting.length === 0) {
    throw new NoMigrations(
      `The migrations of ${quote(idOf(named[0]))} are for ${dialectOf(named[0])}, not ${dialect}`,
      { hint: `Add a second sql generator, with an "id" of its own and "dialect: ${dialect}".` },
    );
  }
  const best = fitting.some(writesSql) ? fitting.filter(writesSql) : fitting;
  if (best.length === 1) return best[0];
  throw new UsageError(
    `Several generators write migrations for ${dialect}: ${best.map(idOf).join(", ")}`,
    "Name one with --only <id>.",
  );
}

function folderOf(output: Output, base: string): string {
  const { generator, shared } = output.plan;
  const file = migrationFiles(output).find(({ path }) => basename(path).endsWith(".sql"));
  if (file) return dirname(resolve(base, file.path));
  if (writesSql(output.plan)) return resolve(base, shared.folder, "migrations");
  throw new SofaError(`The migrations of ${quote(generator.id)} are not SQL files`, {
    hint: 'Apply them with their own tool. "sofa migrate --check" works for them too.',
  });
}
