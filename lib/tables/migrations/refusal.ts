import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Risk } from "./compare.ts";

/** Refuses the risks that are not allowed. They are one error, so that no limit cuts the list. */
export function refuseRisks(risks: readonly Risk[], allow: readonly string[], id: string): void {
  const allowed = new Set(allow);
  const refused = risks.filter(({ subject }) => !allowed.has(subject));
  if (refused.length === 0 || allowed.has("*")) return;

  const entries = [...new Set(risks.map(({ subject }) => subject))].map(yamlText).join(", ");
  const wayOn = `To go ahead, add "allow: [${entries}]" to the options of ${quote(id)}.`;
  const tables = Map.groupBy(refused, ({ table }) => table);
  const [{ reason, advice, entity }] = refused;
  const at = tables.size === 1 ? entity && definitionOf(entity).at : undefined;
  if (refused.length === 1) {
    throw new SofaError([diagnostic("error", reason, { at, hint: `${advice}\n${wayOn}` })]);
  }
  const message = `The migration of ${quote(id)} would lose data, or may not fit the rows that ` +
    `exist, in ${refused.length} places`;
  const hint = [...[...tables].flatMap(linesOf), wayOn].join("\n");
  throw new SofaError([diagnostic("error", message, { at, hint })]);
}

/** A table's risks, with each advice once, below those that it is for. */
function linesOf([table, risks]: [string, readonly Risk[]]): string[] {
  const groups = [...Map.groupBy(risks, ({ advice }) => advice)];
  return [
    `${table} (${risks[0].type}):`,
    ...groups.flatMap(([advice, group]) => [
      ...group.map(({ reason }) => `  - ${reason}`),
      `    ${advice}`,
    ]),
  ];
}

function yamlText(subject: string): string {
  const isPlain = /^[a-z_][\w.]*$/i.test(subject) && !/^(?:null|true|false)$/i.test(subject);
  return isPlain ? subject : JSON.stringify(subject);
}
