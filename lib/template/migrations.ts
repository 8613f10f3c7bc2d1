import { diagnostic } from "../diagnostics/diagnostic.ts";
import { SofaError } from "../diagnostics/sofa_error.ts";
import { quote } from "../diagnostics/suggest.ts";
import { definitionOf } from "../model/definition_of.ts";
import { shortHash } from "../tables/view/distinct_names.ts";
import { tables } from "../tables/view/tables.ts";
import type { Table } from "../tables/view/types.ts";
import type { GeneratorContext, SchemaContext } from "./template.ts";
import { type Change, Replay } from "../tables/migrations/change.ts";
import type { Dialect } from "../tables/dialects/dialect.ts";
import { compare, type Risk } from "../tables/migrations/compare.ts";
import { postgresqlSteps } from "../tables/dialects/postgresql/steps.ts";
import { takeSnapshot } from "../tables/migrations/snapshot.ts";
import { sqliteSteps } from "../tables/dialects/sqlite/steps.ts";
import type { MigrationStep } from "../tables/migrations/step.ts";

const FORMAT = 1;
const STEPS = { postgresql: postgresqlSteps, sqlite: sqliteSteps };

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

/**
 * A generator's `state`, which adds a migration whenever its tables have changed.
 *
 * ```ts
 * import { defineGenerator, migrations, migrationState, render } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * const flyway = defineGenerator({
 *   state: migrationState,
 *   templates: {
 *     schema: (context) =>
 *       migrations(context).map(({ name, status, steps }) => ({
 *         path: `V${name.replace("_", "__")}.sql`,
 *         content: steps.map(({ sql }) => sql).join("\n"),
 *         once: status === "final",
 *       })),
 *   },
 * });
 * const schemas = ["examples/shop/schemas"];
 * const [file] = await render({ schemas, generators: [{ id: "flyway", use: flyway }] });
 * match(file.path, /V0001__create_tables/);
 * ```
 *
 * @throws {SofaError} for changes that would destroy data or cannot apply, unless they are allowed.
 */
export function migrationState(
  previous: MigrationState | undefined,
  context: GeneratorContext<MigrationOptions>,
): MigrationState {
  const { id, model, options: { dialect = "postgresql", allow = [], released } } = context;
  const known = previous ? historyOf(previous, id, dialect).migrations : [];
  if (released !== undefined && released > known.length) {
    throw new SofaError(`"released" is ${released}, but ${quote(id)} has no such migration`, {
      hint: `It is the number of the last migration that is in use, from 0 to ${known.length}.`,
    });
  }
  const all: Entry[] = known.slice(0, released).map((entry) => ({ ...entry, draft: undefined }));
  const replay = new Replay();
  for (const entry of all) replay.apply(entry);

  const { change, risks } = compare(replay, viewOf(context), model, dialect);
  const refused = risks.filter(({ subject }) => !allow.includes(subject) && !allow.includes("*"));
  if (refused.length > 0) throw new SofaError(refused.map((risk) => refusal(risk, id)));
  if (change) {
    const draft = released === undefined ? undefined : true;
    all.push({ name: nameOf(change, all.length + 1), draft, ...change });
  }
  const history: History = { format: FORMAT, dialect, migrations: all };
  const folded = foldedBy(history, previous);
  if (folded.length > 0) {
    context.warn(
      `${quote(id)} folded ${folded.map(({ name }) => name).join(", ")}`,
      "Those files now do nothing, and the next run removes them.",
    );
  }
  return history;
}

/** Every migration in the state that {@link migrationState} gave, in order. See its example. */
export function migrations(
  { state, previous }: Pick<SchemaContext<unknown, MigrationState>, "state" | "previous">,
): Migration[] {
  const history = state as History;
  const replay = new Replay();
  return [
    ...history.migrations.map((entry): Migration => ({
      name: entry.name,
      status: entry.draft ? "draft" : "final",
      steps: STEPS[history.dialect](entry, replay.apply(entry)),
    })),
    ...foldedBy(history, previous)
      .map(({ name }): Migration => ({ name, status: "folded", steps: [] })),
  ];
}

/**
 * The statements that create a generator's tables as they are today.
 *
 * ```ts
 * import { createTables, loadModel } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const [first] = createTables({ model, entities: model.entities, options: { dialect: "sqlite" } });
 * match(first.sql, /CREATE TABLE "order"/);
 * ```
 */
export function createTables(
  context: Pick<GeneratorContext<MigrationOptions>, "model" | "entities" | "options">,
): MigrationStep[] {
  const { dialect = "postgresql" } = context.options;
  const entries = [...takeSnapshot(viewOf(context), dialect, true).tables]
    .map(([name, { head, columns }]) => [name, { ...head, columns: Object.fromEntries(columns) }]);
  const change = { tables: Object.fromEntries(entries) };
  return STEPS[dialect](change, new Replay().apply(change));
}

function viewOf({ model, entities }: Pick<GeneratorContext, "model" | "entities">): Table[] {
  const chosen = new Set(entities);
  return tables(model).filter(({ record }) => chosen.has(record));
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
    throw new SofaError(
      `The migrations of ${quote(id)} are for ${history.dialect}, not ${dialect}`,
      {
        hint: 'Give the generator another "id", to start migrations for the new dialect.',
      },
    );
  }
  return history;
}

/** Final migrations that are no longer in the history. Their files are never removed as they are. */
function foldedBy({ migrations }: History, previous: MigrationState | undefined): Entry[] {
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
  return diagnostic("error", reason, {
    at: entity && definitionOf(entity).at,
    hint:
      `${advice}\nTo go ahead, add "allow: [${
        /^[\w.]+$/.test(subject) ? subject : quote(subject)
      }]" ` +
      `to the options of ${quote(id)}.`,
  });
}
