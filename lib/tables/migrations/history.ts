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
import type { Difference } from "./differences.ts";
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
  /** How many migrations are released. All later changes are then folded into one draft. */
  readonly released?: number;
}

/** What the lock file keeps of migrations. Only {@link migrations} reads the rest of it. */
export interface MigrationState {
  /** The version of its format. */
  readonly format: number;
}

/** A migration. */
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
}

/** The tables as last migrated are what these changes add up to. */
interface History extends MigrationState {
  readonly dialect: Dialect;
  readonly migrations: readonly Entry[];
  /** By migration. Where one is absent there was nothing, or in format 1 nothing is known. */
  readonly seen?: { readonly [name: string]: Seen | undefined };
}

/** The history that leads to the tables of `view`. Refuses harm that is not allowed. */
export function nextHistory(
  previous: MigrationState | undefined,
  { id, model, view }: { id: string; model: Model; view: readonly Table[] },
  { dialect = dialects[0], allow = [], released }: MigrationOptions,
): { history: History; differences: Difference[] } {
  const earlier = previous && historyOf(previous, id, dialect);
  const known = earlier?.migrations ?? [];
  if (released !== undefined && released > known.length) {
    throw new SofaError(`"released" is ${released}, but ${quote(id)} has no such migration`, {
      hint: `It is the number of the last migration that is in use, from 0 to ${known.length}.`,
    });
  }
  const all = known.slice(0, released).map(asReleased);
  const replay = new Replay();
  const backfills: Backfills = new Map();
  for (const entry of all) trackBackfills(backfills, replay.apply(entry));

  const seen = new Map(all.map(({ name }) => [name, earlier!.seen?.[name]]));
  const last = all.at(-1);
  const lastSeen = last && (seen.get(last.name) ?? (last.format ? {} : undefined));
  const before = { ...replay, aliases: lastSeen && (lastSeen.aliases ?? {}) };
  const comparison = compare(before, view, model, dialectOf(dialect));
  refuseRisks(comparison.risks, allow, id);

  const { change, aliases } = comparison;
  if (change) {
    const draft = released === undefined ? undefined : true;
    all.push({ name: nameOf(change, all.length + 1), format: FORMAT, draft, ...change });
    trackBackfills(backfills, replay.apply(change));
  }
  const defaults = changedDefaults(
    comparison,
    { backfills, told: lastSeen && (lastSeen.defaults ?? {}) },
    dialectOf(dialect),
  );
  const today = { aliases: filled(aliases), defaults: filled(defaults.today) };
  // An empty entry says of a migration of format 1 that there is nothing.
  const isNeeded = today.aliases || today.defaults || (!change && lastSeen && !last?.format);
  if (all.length > 0) seen.set(all.at(-1)!.name, isNeeded ? today : undefined);

  const history = {
    format: all.reduce((newest, { format = 1 }) => Math.max(newest, format), 1),
    dialect,
    migrations: all,
    seen: filled(Object.fromEntries([...seen].filter(([, each]) => each))),
  };
  return { history, differences: [...comparison.differences, ...defaults.differences] };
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
  const replay = new Replay();
  const all = [
    ...history.migrations.map((entry): Migration => ({
      name: entry.name,
      status: entry.draft ? "draft" : "final",
      ...(entry.draft || entry.drafted) && { drafted: true },
      steps: dialectOf(history.dialect).steps(replay.apply(entry)),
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
function nameOf(change: Change, number: number): string {
  const [[table, first] = []] = Object.entries(change.tables);
  const subject = number === 1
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
