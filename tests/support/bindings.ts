// Catalogs, schemas and records for the tests of bindings.

import { GenericRecord, openCatalog, parseSchema } from "@sofa/cli/bindings";
import { GENERIC_RECORDS } from "../../lib/bindings/generic_record.ts";
import { fromAvroJson, toAvroJson } from "../../lib/values/avro_json.ts";
import { Project } from "./project.ts";

/** Why Deno KV cannot be opened, or `undefined` if it can. */
export const denoKv = "openKv" in Deno ? undefined : "Deno was started without --unstable-kv";

export const FORCE = { evolve: true, force: true };

/** A parsed record schema. A field is its type, or an object with a `type` in `field`. */
export function schemaOf(name: string, fields = {}, rest = {}) {
  const list = Object.entries(fields).map(([name, type]) => ({ name, ...type.field ?? { type } }));
  return parseSchema({ type: "record", name, fields: list, ...rest });
}

/** A field with more than a type: `field("int", { default: 1 })`. */
export const field = (type, rest) => ({ field: { type, ...rest } });

export const decimal = (precision, scale) => ({
  type: "bytes",
  logicalType: "decimal",
  precision,
  scale,
});

export function recordOf(schema, values = {}) {
  const record = new GenericRecord(schema);
  for (const [name, value] of Object.entries(values)) record.put(name, value);
  return record;
}

/** A value whose records are plain objects, with {@link GenericRecord}s in their place. */
export function toGeneric(schema, plain) {
  return fromAvroJson(schema.type, toAvroJson(schema.type, plain), GENERIC_RECORDS);
}

/** A value with plain objects in the place of its {@link GenericRecord}s. */
export function toPlain(value) {
  if (Array.isArray(value)) return value.map(toPlain);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, toPlain(item)]));
  if (value instanceof GenericRecord) {
    const names = value.getSchema().getFields().map(({ name }) => name);
    return Object.fromEntries(names.map((name) => [name, toPlain(value.get(name))]));
  }
  return value?.type ? { type: value.type, value: toPlain(value.value) } : value;
}

/** A catalog in a temporary folder, which has these schemas: `using catalog = await catalogOf(a)`. */
export async function catalogOf(...schemas) {
  const project = new Project();
  const catalog = await openCatalog(project.dir);
  for (const schema of schemas) await catalog.addSchema(schema, FORCE);
  return Object.assign(catalog, { project, [Symbol.dispose]: () => project[Symbol.dispose]() });
}
