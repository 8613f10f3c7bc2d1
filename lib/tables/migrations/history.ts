// A generator's migrations, as the lock file keeps them.

import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Model } from "../../model/types.ts";
import { type Change, Replay } from "../changes/change.ts";
import type { MigrationStep } from "../changes/step.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import { type Dialect, dialectOf, dialects } from "../dialects/list.ts";
import { shortHash } from "../view/distinct_names.ts";
import type { Table } from "../view/types.ts";
import type { Aliases } from "./aliases.ts";
import { type Backfills, trackBackfills } from "./backfills.ts";
import { compare } from "./compare.ts";
import { changedDefaults, type Defaults } from "./defaults.ts";
import { type Departed, returnedFields, trackDeparted } from "./departed.ts";
import type { Difference } from "./differences.ts";
import { exceptionsOf, type Ignored } from "./ignored.ts";
import { nextNumber, numberIn, rivalsOf, upTo } from "./numbers.ts";
import { refuseRisks } from "./refusal.ts";
import { takeSnapshot } from "./snapshot.ts";

/** That of new migrations. A history has the format of its newest one. */
const FORMAT = 2;

/** The options of a generator that writes migrations. */
export interface MigrationOptions {
  /** The database; by default PostgreSQL. */
  readonly dialect?: Dialect;
  /** The tables and `table.column`s that a migration may harm; `*` stands for all. */
  readonly allow?: readonly string[];
  /** The number of the last released migration. All later changes are then folded into one draft. */
  readonly released?: number;
  /** The tool that runs the migrations, if it needs them in a form of its own. */
  readonly tool?: "flyway";
}

/** What the lock file keeps of migrations. Only {@link migrations} reads the rest of it. */
export interface MigrationState {
  /** The version of its format. */
  readonly format: number;
}

/** One migration of a generator, as {@link migrations} gives it. Write a file for each. */
export interface Migration {
  /** Its number, what it is about, and a hash of its content: `0002_alter_order_3fa9c1`. */
  readonly name: string;
  /**
   * A `final` one never changes. A `draft` is made anew in each run. One that is `folded` went into
   * the draft in this run, so that its file must now do nothing.
   */
  readonly status: "final" | "draft" | "folded";
  /** Whether its file was first written as a draft. A release leaves that file as it is. */
  readonly drafted?: boolean;
  /** Its statements. There are none if only the content of a column changes. */
  readonly steps: readonly MigrationStep[];
  /** What it was, if it was final until this run: for the `was` of its file. */
  readonly was?: Migration;
}

interface Entry extends Change {
  readonly name: string;
  readonly draft?: true;
  readonly drafted?: true;
}

/** What the schemas said while a migration was the last, beyond its tables. */
interface Seen {
  readonly aliases?: Aliases;
  readonly defaults?: Defaults;
  readonly ignored?: Ignored;
}

/** The tables as last migrated are what these changes add up to. */
interface History extends MigrationState {
  readonly dialect: Dialect;
  readonly tool?: "flyway";
  readonly migrations: readonly Entry[];
  /** By migration. Where one is absent there was nothing, or in format 1 nothing is known. */
  readonly seen?: { readonly [name: string]: Seen | undefined };
}

/** What a history goes on from. */
interface Today {
  readonly id: string;
  readonly model: Model;
  readonly view: readonly Table[];
  /** The names of the user's own files among the migrations. */
  readonly userFiles?: readonly string[];
}

/** A history, and what there is to say of it. */
interface Next {
  readonly history: History;
  readonly differences: readonly Difference[];
  /** The tables that no earlier run has made. */
  readonly created: readonly Table[];
  /** The user's files that have the number of one of its migrations, each with that one's name. */
  readonly rivals: readonly (readonly [string, string])[];
}

/** The history that leads to the tables of `view`. Refuses harm that is not allowed. */
export function nextHistory(
  previous: MigrationState | undefined,
  { id, model, view, userFiles = [] }: Today,
  { dialect = dialects[0], allow = [], released, tool: given }: MigrationOptions,
): Next {
  const earlier = previous && historyOf(previous, id, dialect);
  const known = earlier?.migrations ?? [];
  const tool = given === "flyway" ? given : undefined;
  if (earlier) checkTool(earlier, tool, id);
  const others = userFiles.filter((file) => !known.some(({ name }) => isFileOf(file, name)));
  const last = nextNumber(known, others) - 1n;
  if (released !== undefined && released > last) {
    throw new SofaError(`"released" is ${released}, but ${quote(id)} has no such migration`, {
      hint: `It is the number of the last migration that is in use, from 0 to ${last}.`,
    });
  }
  const { entries, replay, backfills, departed, told, aliases } = baselineOf(earlier, released);
  const comparison = compare({ ...replay, aliases }, view, model, dialectOf(dialect));
  refuseRisks(comparison.risks, allow, id);

  const { change, matches } = comparison;
  const seen = new Map(entries.map(({ name }) => [name, earlier!.seen?.[name]]));
  if (change) {
    // A draft stays in its place, since the user's migrations after it may rely on it.
    const place = numberIn(known[entries.length]?.name);
    const isFree = place > 0 && !others.some((file) => numberIn(file) === place);
    const name = nameOf(change, isFree ? place : nextNumber(entries, others), entries.length === 0);
    entries.push({
      name,
      format: FORMAT,
      draft: released === undefined ? undefined : true,
      ...change,
    });
    trackBackfills(backfills, replay.apply(change), replay.tables);
  }
  const defaults = changedDefaults(
    comparison,
    { backfills, told: told && (told.defaults ?? {}) },
    dialectOf(dialect),
  );
  const ignored = Object.fromEntries(
    exceptionsOf(view).map(({ subject }) => [subject, true as const]),
  );
  const returned = returnedFields(matches, { departed, backfills, aliases });
  const today = {
    aliases: filled({ ...comparison.aliases, ...returned.aliases }),
    defaults: filled(defaults.today),
    ignored: filled(ignored),
  };
  // An empty entry says of a migration of format 1 that there is nothing.
  const newest = entries.at(-1);
  const isNeeded = today.aliases || today.defaults ||
    (newest?.format ? today.ignored : told !== undefined);
  if (newest) seen.set(newest.name, isNeeded ? today : undefined);

  const history = {
    format: entries.reduce((newest, { format = 1 }) => Math.max(newest, format), 1),
    dialect,
    tool,
    migrations: entries,
    seen: filled(Object.fromEntries([...seen].filter(([, each]) => each))),
  };
  const drafted = new Set(
    known.slice(entries.length - 1).flatMap(({ tables }) => Object.keys(tables)),
  );
  const created = view.filter((table) => !matches.has(table) && !drafted.has(table.name));
  const differences = [
    ...comparison.differences,
    ...defaults.differences,
    ...returned.differences,
  ];
  return { history, differences, created, rivals: rivalsOf(entries, others) };
}

/** The tables that a state has released, and what is known of the schemas that they were made of. */
export function releasedTables(state: MigrationState, released: number | undefined) {
  const { replay, aliases, told } = baselineOf(state as History, released);
  return { tables: replay.tables, aliases, ignored: told && (told.ignored ?? {}) };
}

/** The released migrations, and what they add up to. */
function baselineOf(history: History | undefined, released: number | undefined) {
  const entries = upTo(history?.migrations ?? [], released).map(asReleased);
  const replay = new Replay();
  const backfills: Backfills = new Map();
  const departed: Departed = new Map();
  for (const entry of entries) {
    const applied = replay.apply(entry);
    trackBackfills(backfills, applied, replay.tables);
    trackDeparted(departed, applied);
  }
  const last = entries.at(-1);
  const told: Seen | undefined = last &&
    (history!.seen?.[last.name] ?? (last.format ? {} : undefined));
  return { entries, replay, backfills, departed, told, aliases: told && (told.aliases ?? {}) };
}

function isFileOf(file: string, name: string): boolean {
  return numberIn(file) === numberIn(name) && file.includes(`${name.slice(-7)}.`);
}

/** A tool knows a migration by its file's name and content, so those must stay. */
function checkTool(history: History, wanted: History["tool"], id: string): void {
  const { tool, migrations, dialect } = history;
  if (tool === wanted || migrations.every(({ draft }) => draft)) return;
  const hint = tool ? [`Put "tool: ${tool}" back.`] : [
    'Remove "tool". Flyway reads the files as they are named with these settings:',
    "  flyway.sqlMigrationPrefix=",
    "  flyway.sqlMigrationSeparator=_",
    "  flyway.placeholderReplacement=false",
    ...dialectOf(dialect).forFlyway ? ["It cannot read those that have BEGIN, though."] : [],
    'Or start new migrations, in a generator with another "id", and baseline Flyway at 1.',
  ];
  throw new SofaError(`Cannot change the "tool" of ${quote(id)}, since it has migrations`, {
    hint: hint.join("\n"),
  });
}

function asReleased(entry: Entry): Entry {
  return entry.draft ? { ...entry, draft: undefined, drafted: true } : entry;
}

function filled<Entries extends object>(entries: Entries): Entries | undefined {
  return Object.keys(entries).length > 0 ? entries : undefined;
}

/** Each migration of a history with its statements, and then those that it has just folded. */
export function migrationsOf(state: MigrationState, previous?: MigrationState): Migration[] {
  const history = state as History;
  const dialect = dialectOf(history.dialect);
  const forTool = (steps: MigrationStep[]) => (history.tool && dialect.forFlyway?.(steps)) ?? steps;
  const replay = new Replay();
  const all = [
    ...history.migrations.map((entry): Migration => ({
      name: entry.name,
      status: entry.draft ? "draft" : "final",
      ...(entry.draft || entry.drafted) && { drafted: true },
      steps: forTool(dialect.steps(replay.apply(entry))),
    })),
    ...foldedBy(history, previous)
      .map(({ name }): Migration => ({ name, status: "folded", steps: [] })),
  ];
  const open = new Set(all.filter(({ status }) => status !== "final").map(({ name }) => name));
  const earlier = (previous as History | undefined)?.migrations ?? [];
  if (!earlier.some(({ name, draft }) => !draft && open.has(name))) return all;
  const finals = migrationsOf(previous!).filter(({ status }) => status === "final");
  return all.map((each) => {
    const was = open.has(each.name) && finals.find(({ name }) => name === each.name);
    return was ? { ...each, was } : each;
  });
}

/** The statements that create some tables from nothing. */
export function creation(view: readonly Table[], dialect: SqlDialect): MigrationStep[] {
  const entries = [...takeSnapshot(view, dialect, true).tables]
    .map(([name, { head, columns }]) => [name, { ...head, columns: Object.fromEntries(columns) }]);
  return dialect.steps(new Replay().apply({ tables: Object.fromEntries(entries) }));
}

function historyOf(state: MigrationState, id: string, dialect: Dialect): History {
  const history = state as History;
  const subject = `The lock file's entry for ${quote(id)}`;
  if (history.format > FORMAT) {
    throw new SofaError(`${subject} has format ${history.format}, which a newer SOFA wrote`, {
      hint: `Update SOFA. This version reads format ${FORMAT}.`,
    });
  }
  if (!(history.format >= 1) || !Array.isArray(history.migrations)) {
    throw new SofaError(`${subject} holds no migrations`, {
      hint: 'Restore it from version control. If it is another generator\'s, choose another "id".',
    });
  }
  if (history.dialect !== dialect) {
    const message = `The migrations of ${quote(id)} are for ${history.dialect}, not ${dialect}`;
    throw new SofaError(message, {
      hint: 'Give the generator another "id", to start migrations for the new dialect.',
    });
  }
  return history;
}

/** Final migrations that are no longer in the history. */
export function foldedBy({ migrations }: History, previous: MigrationState | undefined): Entry[] {
  const names = new Set(migrations.map(({ name }) => name));
  const before = (previous as History | undefined)?.migrations ?? [];
  return before.filter(({ name, draft }) => !draft && !names.has(name));
}

/** With the hash, a file that is left from another history is never taken for this migration. */
function nameOf(change: Change, number: bigint, isFirst: boolean): string {
  const [[table, first] = []] = Object.entries(change.tables);
  const subject = isFirst
    ? "create tables"
    : first
    ? `${first.was === undefined ? "create" : "alter"} ${table}`
    : change.drop
    ? `drop ${change.drop[0]}`
    : "alter json";
  const words = subject.toLowerCase().slice(0, 40).match(/[a-z\d]+/g)!;
  const hash = shortHash(JSON.stringify(change)).slice(0, 6);
  return [String(number).padStart(4, "0"), ...words, hash].join("_");
}
