import { isNamed } from "../schema/names.ts";
import type { NamedSchema, Schema } from "../schema/types.ts";

/** The types that another record holds, anywhere within some schemas, by full name. */
export function embeddedTypes(schemas: readonly Schema[]): Map<string, NamedSchema> {
  const found = new Map<string, NamedSchema>();
  const records = new Set(schemas);
  for (const record of records) {
    if (record.kind !== "record") continue;
    const types = new Set(record.fields.map(({ type }) => type));
    for (const type of types) {
      if (type.kind === "union") type.types.forEach((branch) => types.add(branch));
      else if ("elementType" in type) types.add(type.elementType);
      else if (isNamed(type) && type !== record) {
        found.set(type.fullname, type);
        records.add(type);
      }
    }
  }
  return found;
}

/** A schema's named types, itself too, each once. */
export function namedTypesOf(schema: Schema): NamedSchema[] {
  const tops = schema.kind === "union" ? schema.types : [schema];
  return [...new Set([...tops, ...embeddedTypes(tops).values()])].filter(isNamed);
}
