import { quote } from "../diagnostics/suggest.ts";
import type { MigrationStep } from "../tables/changes/step.ts";
import { dialectOf } from "../tables/dialects/list.ts";
import { creation, foldedBy, migrationsOf, nextHistory } from "../tables/migrations/history.ts";
import type { Migration, MigrationOptions, MigrationState } from "../tables/migrations/history.ts";
import { notesOn } from "../tables/view/guesses.ts";
import { tables } from "../tables/view/tables.ts";
import type { Table } from "../tables/view/types.ts";
import type { GeneratorContext, SchemaContext } from "./template.ts";

/**
 * A generator's `state`, which adds a migration whenever its tables have changed.
 *
 * ```ts
 * import { defineGenerator, migrations, migrationState, render } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * const dbmate = defineGenerator({
 *   state: migrationState,
 *   templates: {
 *     schema: (context) =>
 *       migrations(context).map(({ name, status, steps }) => ({
 *         path: `${name}.sql`,
 *         content: ["-- migrate:up", ...steps.map(({ sql }) => sql), "-- migrate:down"].join("\n"),
 *         once: status === "final",
 *       })),
 *   },
 * });
 * const schemas = ["examples/shop/schemas"];
 * const [file] = await render({ schemas, generators: [{ id: "dbmate", use: dbmate }] });
 * match(file.path, /0001_create_tables/);
 * ```
 *
 * @throws {SofaError} for changes that would destroy data or cannot apply, unless they are allowed.
 */
export function migrationState(
  previous: MigrationState | undefined,
  context: GeneratorContext<MigrationOptions>,
): MigrationState {
  const { id, model, options, userFiles } = context;
  const today = { id, model, view: viewOf(context), userFiles };
  const { history, differences, created, rivals } = nextHistory(previous, today, options);
  for (const [file, name] of rivals) {
    context.warn(
      `Your migration ${quote(file)} has the same number as ${name}`,
      "Unless a database has run it, give it a number of its own: Flyway refuses the two.",
    );
  }
  for (const note of notesOn(created)) context.note?.(...note);
  for (const { type, field, effect, reason, advice } of differences) {
    const message = `${field ? `${type}.${field}` : type}: rows and old messages will differ`;
    context.warn(`${message}: ${reason}`, advice, { store: "tables", type, field, effect });
  }
  const folded = foldedBy(history, previous);
  if (folded.length > 0) {
    context.warn(
      `${quote(id)} folded ${folded.map(({ name }) => name).join(", ")}`,
      "They are now part of the draft. A database that ran them has to be made anew.",
    );
  }
  return history;
}

/** Every migration in the state that {@link migrationState} gave, in order. The example is there. */
export function migrations(
  { state, previous }: Pick<SchemaContext<unknown, MigrationState>, "state" | "previous">,
): Migration[] {
  return migrationsOf(state, previous);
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
  return creation(viewOf(context), dialectOf(context.options.dialect));
}

function viewOf({ model, entities }: Pick<GeneratorContext, "model" | "entities">): Table[] {
  const chosen = new Set(entities);
  return tables(model).filter(({ record }) => chosen.has(record));
}
