import {
  diagram,
  type Entity,
  type SchemaContext,
  SofaError,
  type Table,
  tables,
  type Template,
} from "@sofa/cli/template";
import type { PlantumlOptions } from "./options.ts";
import { notation } from "./notation.ts";

/** The whole as messages and as tables, and each table with its neighbours. */
const schema: Template<"schema", PlantumlOptions> = (context) => {
  const { entities, options } = context;
  const chosen = new Set(entities);
  const stored = tablesToDraw(context).filter(({ record }) => chosen.has(record));

  // No type's own name has a hyphen, so these never meet a record's file.
  const subjects: { name: string; of: Parameters<typeof diagram>[0]; from?: Entity }[] = [
    { name: "all-messages", of: options.shape === "entities" ? [] : entities },
    { name: "all-tables", of: stored },
    ...stored.map((table) => ({
      name: `${table.record.fullname.replace(/[/:]/g, "_")}-table`,
      of: [table],
      from: table.record,
    })),
  ];
  return subjects
    .filter(({ of }) => of.length > 0)
    .map(({ name, of, from }) => ({ path: `${name}.puml`, content: notation(diagram(of)), from }));
};
export default schema;

/** Schemas that can have no tables are still drawn as messages, unless only tables are wanted. */
function tablesToDraw(
  { model, options: { shape }, warn }: SchemaContext<PlantumlOptions>,
): readonly Table[] {
  try {
    return shape === "messages" ? [] : tables(model);
  } catch (error) {
    if (shape || !(error instanceof SofaError)) throw error;
    const [{ message, hint = "" }] = error.diagnostics;
    warn(`No tables are drawn: ${message}`, `${hint} Or set the option "shape: messages".`.trim());
    return [];
  }
}
