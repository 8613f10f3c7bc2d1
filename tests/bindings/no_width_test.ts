import { deepEqual, equal, throws } from "../support/assert.ts";
import { catalogOf, recordOf, schemaOf } from "../support/bindings.ts";
import { Project } from "../support/project.ts";
import { array, record } from "../support/schemas.ts";
import { generateTypeScript, load } from "../support/typescript.ts";
import { Writer } from "../../lib/values/binary/runtime/writer.ts";
import { parseSchema } from "@sofa/cli/bindings";

const fields = (count, type) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`n${n}`, type]));

/** An array of so many items, each of so many zero bytes. */
function items(count, width = 0) {
  const out = new Writer();
  out.int(count);
  out.copy(new Uint8Array(count * width + 1));
  return out.buffer.slice(0, out.position);
}

const framed = (schema, body) => {
  const header = new DataView(Uint8Array.of(0xc3, 1, 0, 0, 0, 0, 0, 0, 0, 0).buffer);
  header.setBigUint64(2, BigInt(`0x${schema.getFingerprint()}`), true);
  const value = new Uint8Array(10 + body.length);
  value.set(new Uint8Array(header.buffer));
  value.set(body, 10);
  return value;
};

const doubled = (depth) =>
  depth === 0
    ? record("D0", {})
    : record(`D${depth}`, { a: doubled(depth - 1), b: `D${depth - 1}` });

const LIMIT = /a million items or fields take no bytes/;

Deno.test("bindings and classes count the same values of no width", async () => {
  const nothing = { type: "fixed", name: "Nothing", size: 0 };
  // The type, its bytes, and how many items are read. Four bytes allow 1,000,064 values.
  const cases = [
    [array("null"), items(1_000_064), 1_000_064],
    [array("null"), items(1_000_065)],
    [array(record("Nulls", fields(200, "null"))), items(999_999)],
    [array(record("Most", fields(99, "null"))), items(10_000), 10_000],
    [array(record("More", fields(99, "null"))), items(10_001)],
    [array(record("Sizeless", { a: nothing, ...fields(98, "null") })), items(10_001)],
    [array(record("Thin", { id: "int", ...fields(200, "null") })), items(6000, 1)],
    [array(record("Sparse", { id: "int", ...fields(16, "null") })), items(70_000, 1), 70_000],
    [
      array(record("Paid", { a: ["null", "int"], ...fields(116, "null") })),
      items(10_000, 1),
      10_000,
    ],
    [doubled(40), new Uint8Array()],
  ];
  const roots = cases.map(([v], n) => record(`R${n}`, { v }));
  using project = new Project({ "all.avsc": JSON.stringify(roots) });
  await generateTypeScript(project, ["all.avsc"], { ts: {} });
  const ts = await load(project, "generated/ts/mod.ts");
  for (const [n, [, body, length]] of cases.entries()) {
    const schema = parseSchema(roots[n]);
    using catalog = await catalogOf(schema);
    const { toObject, toValue } = catalog.getGenericBinding(schema);
    const [value, { decode }] = [framed(schema, body), ts[`R${n}`]];
    if (length === undefined) {
      throws(() => decode(body), { name: "AvroError", message: LIMIT });
      throws(() => toObject(value), { name: "InvalidValueError", message: LIMIT });
      continue;
    }
    equal(decode(body).v.length, length);
    deepEqual(toValue(toObject(value)), value);
  }
});

Deno.test("a binding does not write more values of no width than it reads", async () => {
  const schema = schemaOf("R", { v: array(record("Nulls", fields(99, "null"))) });
  using catalog = await catalogOf(schema);
  const { toObject, toValue } = catalog.getGenericBinding(schema);
  const [item] = toObject(framed(schema, items(1))).get("v");
  throws(() => toValue(recordOf(schema, { v: Array(10_001).fill(item) })), LIMIT);
});

Deno.test("dropped fields count, and so do the defaults of a record of no width", async () => {
  const added = record("I", fields(200, "int")).fields.map((each) => ({ ...each, default: 0 }));
  for (const [before, after] of [[record("I", fields(200, "null")).fields, []], [[], added]]) {
    const [old, current] = [before, after].map((own) =>
      schemaOf("R", { v: array({ type: "record", name: "I", fields: own }) })
    );
    using catalog = await catalogOf(old, current);
    throws(() => catalog.getGenericBinding(current).toObject(framed(old, items(999_999))), LIMIT);
  }
});
