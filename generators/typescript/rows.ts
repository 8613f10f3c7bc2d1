import { type Entity, type Model, type Table, tables, type Type } from "@sofa/cli/template";
import { interfaceModule } from "./interface.ts";
import type { Module } from "./module.ts";

const NULL: Type = { kind: "null", props: {} };
const STRING: Type = { kind: "string", props: {} };

const indexes = new WeakMap<Model, ReadonlyMap<Entity, Table>>();

/** A record's table. One that is only embedded in others has none. */
export function tableOf(entity: Entity, model: Model): Table | undefined {
  if (!indexes.has(model)) {
    indexes.set(model, new Map(tables(model).map((table) => [table.record, table])));
  }
  return indexes.get(model)!.get(entity);
}

/** A table's row as an interface, with a property for each column. */
export function rowModule(module: Module, table: Table): string {
  return interfaceModule(
    module,
    table.columns.map(({ name, type, json, nullable, doc }) => {
      const held = json ? STRING : type;
      return {
        name,
        type: nullable ? { kind: "union", types: [NULL, held], nullable } : held,
        doc: json ? `${doc ? `${doc}\n\n` : ""}In Avro's JSON encoding.` : doc,
      };
    }),
  );
}
