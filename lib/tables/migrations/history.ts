// A generator's migrations, as the lock file keeps them.

import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Model } from "../../model/types.ts";
import { type Change, Replay } from "../changes/change.ts";
import type { MigrationStep } from "../changes/step.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import { type Dialect, dialectOf, dialects } from "../dialects/list.ts";
import { shortHash } from "../view/distinct_names.ts";
import type { Table } from "../view/types.ts";
import { compare, type Risk } from "./compare.ts";
import { takeSnapshot } from "./snapshot.ts";

const FORMAT = 1;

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
  /** Its statements. There are none if only the content of a column changes. */
  readonly steps: readonly MigrationStep[];
}

interface Entry extends Change {
  readonly name: string;
  readonly draft?: true;
}

/** The tables as last migrated are what these changes add up to. */
interface History extends MigrationState {
  readonly dialect: Dialect;
  readonly migrations: readonly Entry[];
}

/** The history that leads to the tables of `view`. Refuses harm that is not allowed. */
export function nextHistory(
  previous: MigrationState | undefined,
  { id, model, view }: { id: string; model: Model; view: readonly Table[] },
  { dialect = dialects[0], allow = [], released }: MigrationOptions,
): History {
  const known = previous ? historyOf(previous, id, dialect).migrations : [];
  if (released !== undefined && released > known.length) {
    throw new SofaError(`"released" is ${released}, but ${quote(id)} has no such migration`, {
      hint: `It is the number of the last migration that is in use, from 0 to ${known.length}.`,
    });
  }
  const all: Entry[] = known.slice(0, released).map((entry) => ({ ...entry, draft: undefined }));
  const replay = new Replay();
  for (const entry of all) replay.apply(entry);

  const { change, risks } = compare(replay, view, model, dialectOf(dialect));
  const refused = risks.filter(({ subject }) => !allow.includes(subject) && !allow.includes("*"));
  if (refused.length > 0) throw new SofaError(refused.map((risk) => refusal(risk, id)));
  if (change) {
    const draft = released === undefined ? undefined : true;
    all.push({ name: nameOf(change, all.length + 1), draft, ...change });
  }
  return { format: FORMAT, dialect, migrations: all };
}

/** Each migration of a history with its statements, and then those that it has just folded. */
export function migrationsOf(state: MigrationState, previous?: MigrationState): Migration[] {
  const history = state as History;
  const replay = new Replay();
  return [
    ...history.migrations.map((entry): Migration => ({
      name: entry.name,
      status: entry.draft ? "draft" : "final",
      steps: dialectOf(history.dialect).steps(replay.apply(entry)),
    })),
    ...foldedBy(history, previous)
      .map(({ name }): Migration => ({ name, status: "folded", steps: [] })),
  ];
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
  if (history.format !== FORMAT || !Array.isArray(history.migrations)) {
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

/** Final migrations that are no longer in the history. Their files are never removed as they are. */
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

function refusal({ subject, reason, advice, entity }: Risk, id: string) {
  const entry = /^[\w.]+$/.test(subject) ? subject : quote(subject);
  const hint = `${advice}\nTo go ahead, add "allow: [${entry}]" to the options of ${quote(id)}.`;
  return diagnostic("error", reason, { at: entity && definitionOf(entity).at, hint });
}
