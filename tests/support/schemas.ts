// Short ways to write schemas, and to get their model without files.

import { Report } from "../../lib/diagnostics/report.ts";
import { buildModel } from "../../lib/model/build_model.ts";
import { analyse } from "../../lib/model/roles.ts";
import { parseJson } from "../../lib/schema/parse_json.ts";
import { resolve } from "../../lib/schema/resolve.ts";

/** `record("A", { id: "long" })` */
export function record(name: string, fields = {}, rest = {}) {
  const list = Object.entries(fields).map(([name, type]) => ({ name, ...type?.field ?? { type } }));
  return { type: "record", name, fields: list, ...rest };
}

export const array = (items) => ({ type: "array", items });
export const map = (values) => ({ type: "map", values });
export const enumOf = (name: string, ...symbols: string[]) => ({ type: "enum", name, symbols });

/** Resolves schemas, each JSON text or a value, as the files 0.avsc, 1.avsc… */
export function resolveAll(...schemas) {
  const report = new Report();
  const documents = schemas.map((schema, index) => {
    const text = typeof schema === "string" ? schema : JSON.stringify(schema);
    return { node: parseJson({ path: `${index}.avsc`, text }) };
  });
  const resolved = resolve(documents, report);
  report.check();
  return { ...resolved, warnings: report.diagnostics };
}

/** The model of some schemas, under Avro's names. */
export function modelOf(schemas, roots: string[] = []) {
  return buildModel(analyse([...resolveAll(...schemas).named.values()], roots));
}
