import { diagram, type Entity, tables, type Template } from "@sofa/cli/template";
import type { PlantumlOptions } from "./options.ts";
import { notation } from "./notation.ts";

/** The whole as messages and as tables, and each table with its neighbours. */
const schema: Template<"schema", PlantumlOptions> = ({ model, entities, options }) => {
  const chosen = new Set(entities);
  const stored = options.shape === "messages"
    ? []
    : tables(model).filter(({ record }) => chosen.has(record));

  // No Avro name has a hyphen, so these never meet a record's file.
  const subjects: { name: string; of: Parameters<typeof diagram>[0]; from?: Entity }[] = [
    { name: "all-messages", of: options.shape === "entities" ? [] : entities },
    { name: "all-tables", of: stored },
    ...stored.map((table) => ({
      name: `${table.record.fullname}-table`,
      of: [table],
      from: table.record,
    })),
  ];
  return subjects
    .filter(({ of }) => of.length > 0)
    .map(({ name, of, from }) => ({ path: `${name}.puml`, content: notation(diagram(of)), from }));
};
export default schema;
