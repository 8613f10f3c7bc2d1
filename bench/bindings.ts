// What bindings cost: a generic one beside avsc, and a specific one beside its class's own codec.
// The last table has the time of an older value as a multiple of a current one's.
//
//   deno run -A bench/bindings.ts      or: bun bench/bindings.ts

import { deepEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generate } from "@sofa/cli";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import typescript from "@sofa/cli/generators/typescript";
import avro from "avsc";
import { compare, type Contenders } from "./harness.ts";

type Field = { name: string; type: unknown; default?: unknown };
type Edit = (fields: Field[]) => Field[];

/** The fields that an older version may lack. */
const DEFAULTS: Record<string, unknown> = { active: true, note: "", email: "" };

const record = (name: string, fields: object) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type, default: DEFAULTS[name] })),
});

/** What was done to every record since an older version, and that version's fields. */
const EDITS: Record<string, Edit> = {
  "a field removed": (fields) => fields.toSpliced(1, 0, { name: "gone", type: "int", default: 1 }),
  "a field added": (fields) => fields.filter((field) => field.default === undefined),
  "the fields reversed": (fields) => fields.toReversed(),
};

/** A schema with an edit to each of its records. */
function everywhere(schema: object, edit: Edit): object {
  return JSON.parse(JSON.stringify(schema), (key, value) => key === "fields" ? edit(value) : value);
}

const member = { id: "long", name: "string", age: "int", active: "boolean" };
const item = record("Item", { sku: "string", quantity: "int", price: "double", note: "string" });
const order = {
  id: "long",
  customer: record("Customer", { name: "string", email: "string", since: "long" }),
  state: { type: "enum", name: "State", symbols: ["NEW", "PAID"] },
  items: { type: "array", items: item },
};

const SAMPLES = [
  ["Member", member, { id: 1234567890123, name: "Ada Lovelace", age: 36, active: true }],
  ["Order", order, {
    id: 987654321,
    customer: { name: "Zoë Müller", email: "zoe.mueller@mail.example.com", since: 1767225600000 },
    state: "PAID",
    items: Array.from({ length: 10 }, (_, n) => ({
      sku: `SKU-${1000 + n}`,
      quantity: n + 1,
      price: 9.99 * n,
      note: n % 3 ? "" : "Wrap it as a gift, and leave it with the neighbours",
    })),
  }],
] as const;

/** avsc's long type for bigints, as its documentation has it. */
const bigints = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer(value: bigint) {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeBigInt64LE(value);
    return bytes;
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint",
  compare: (a: bigint, b: bigint) => a === b ? 0 : a < b ? -1 : 1,
});

const folder = mkdtempSync(join(tmpdir(), "sofa-bench-"));
const catalog = await openCatalog(join(folder, "catalog"));
const genericCases: Record<string, Contenders> = {};
const specificCases: Record<string, Contenders> = {};
const olderCases: Record<string, Contenders> = {};

for (const [name, fields, sample] of SAMPLES) {
  const [older, current] = [record(name, { ...fields, gone: "int" }), record(name, fields)];
  const [oldSchema, schema] = [older, current].map(parseSchema);
  await catalog.addSchema(oldSchema);
  await catalog.addSchema(schema, { evolve: true });
  const value = catalog.getJsonBinding(schema).toValue(JSON.stringify(sample));
  const old = catalog.getJsonBinding(oldSchema).toValue(JSON.stringify({ ...sample, gone: 1 }));
  const [body, oldBody] = [value, old].map((bytes) => Buffer.from(bytes.subarray(10)));

  const generic = catalog.getGenericBinding(schema);
  const [oldType, type] = [older, current].map((json) =>
    avro.Type.forSchema(json as avro.Schema, { registry: { long: bigints } })
  );
  const resolver = type.createResolver(oldType);
  const [ours, theirs] = [generic.toObject(value), type.fromBuffer(body)];
  deepEqual(type.toBuffer(theirs), Buffer.from(generic.toValue(ours).subarray(10)));
  genericCases[`write ${name}`] = {
    binding: () => generic.toValue(ours),
    avsc: () => type.toBuffer(theirs),
  };
  genericCases[`read ${name}`] = {
    binding: () => generic.toObject(value),
    avsc: () => type.fromBuffer(body),
  };
  genericCases[`read an older ${name}`] = {
    binding: () => generic.toObject(old),
    avsc: () => type.fromBuffer(oldBody, resolver),
  };

  writeFileSync(join(folder, `${name}.avsc`), JSON.stringify(current));
  const generators = [{ use: typescript, templates: { folder: name } }];
  await generate({ schemas: [`${name}.avsc`], generators }, { basePath: folder });
  const { [name]: Class } = await import(pathToFileURL(join(folder, name, "mod.ts")).href);
  const specific = catalog.getSpecificBinding(Class);
  const [object, bare] = [specific.toObject(value), value.slice(10)];
  deepEqual(specific.toValue(object), value);
  deepEqual(specific.toObject(old), Class.decode(bare));
  specificCases[`write ${name}`] = {
    binding: () => specific.toValue(object),
    "bare codec": () => Class.encode(object),
  };
  specificCases[`read ${name}`] = {
    binding: () => specific.toObject(value),
    "bare codec": () => Class.decode(bare),
  };

  for (const [edit, undo] of Object.entries(EDITS)) {
    const past = parseSchema(everywhere(current, undo));
    await catalog.addSchema(past, { evolve: true, force: true });
    const bytes = catalog.getGenericBinding(past).toValue(
      catalog.getGenericBinding(past).toObject(value),
    );
    const now = specific.toValue(specific.toObject(bytes));
    deepEqual(now, generic.toValue(generic.toObject(bytes)));
    olderCases[`${name}, ${edit}`] = {
      "a current value": () => specific.toObject(now),
      "an older value": () => specific.toObject(bytes),
    };
  }
}
rmSync(folder, { recursive: true });

await compare("A generic binding, and avsc with bigints and no header", genericCases);
await compare("A specific binding, and its class's codec with no header", specificCases);
await compare("A specific binding, reading values of two versions", olderCases);
