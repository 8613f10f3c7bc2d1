// What a run says of the tables once, however many of its generators have them.

import type { Report } from "../diagnostics/report.ts";
import { exceptionsOf, warningOf } from "../tables/migrations/ignored.ts";
import { idleProperties } from "../tables/view/indexes.ts";
import { propertyProblems } from "../tables/view/properties.ts";
import { tables } from "../tables/view/tables.ts";
import { migrationsIn } from "./output/migration_files.ts";
import type { Output } from "./render/render_plans.ts";

/** The first output with migrations, or else the first of the entity shape. */
export function withTables(outputs: readonly Output[]): Output | undefined {
  return outputs.find(({ state }) => migrationsIn(state)) ??
    outputs.find(({ plan }) => plan.generator.options.shape === "entities");
}

/** Warns of the properties that do nothing. */
export function warnOfProperties(outputs: readonly Output[], report: Report): void {
  const { model, generator } = withTables(outputs)?.plan ?? {};
  if (!model || !generator) return;
  const view = tables(model);
  for (const problem of [...propertyProblems(model), ...idleProperties(model, view)]) {
    report.add(problem);
  }
  for (const exception of exceptionsOf(view)) report.add(warningOf(exception, generator.id));
}
