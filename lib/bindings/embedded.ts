import { isNamed } from "../schema/names.ts";
import type { Schema } from "../schema/types.ts";

/** The full names of the types that another record holds, anywhere within some schemas. */
export function embeddedNames(schemas: readonly Schema[]): Set<string> {
  const names = new Set<string>();
  const records = new Set(schemas);
  for (const record of records) {
    if (record.kind !== "record") continue;
    const types = record.fields.map(({ type }) => type);
    for (const type of types) {
      if (type.kind === "union") { for (const branch of type.types) types.push(branch); }
      else if ("elementType" in type) types.push(type.elementType);
      else if (isNamed(type) && type !== record) {
        names.add(type.fullname);
        records.add(type);
      }
    }
  }
  return names;
}
