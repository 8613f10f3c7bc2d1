import { Buffer } from "node:buffer";
import { incompatibilities } from "../../lib/evolution/compatibility.ts";
import { parseSchemas } from "@sofa/cli/bindings";
import { deepEqual, equal, match, throws } from "../support/assert.ts";
import {
  catalogOf,
  decimal,
  field,
  recordOf,
  schemaOf,
  toGeneric,
  toPlain,
} from "../support/bindings.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const logical = (type, logicalType) => ({ type, logicalType });
const fixed = (name, size) => ({ type: "fixed", name, size });
const withDefault = { ...enumOf("E", "B", "OTHER"), default: "OTHER" };

/** A second field differs between the two, so that they never share a fingerprint. */
async function resolve(writerFields, readerFields, values) {
  const writer = schemaOf("R", { ...writerFields, dropped: array(record("D", { d: "string" })) });
  const reader = schemaOf("R", readerFields);
  using catalog = await catalogOf(writer, reader);
  const written = toGeneric(writer, { ...values, dropped: [{ d: "x" }] });
  const value = catalog.getGenericBinding(writer).toValue(written);
  const binding = catalog.getGenericBinding(reader);
  return {
    read: () => toPlain(binding.toObject(value)),
    problems: incompatibilities(reader.type, writer.type),
  };
}

Deno.test("a writer's type is read as the reader's", async () => {
  const cases = [
    ["int", "long", 1, 1n],
    ["int", "float", 2 ** 24 + 1, 2 ** 24],
    ["long", "double", 3n, 3],
    ["long", "float", 2n ** 60n + 2n ** 36n + 1n, 2 ** 60 + 2 ** 37],
    ["float", "double", 0.5, 0.5],
    ["string", "bytes", "é", Uint8Array.of(0xc3, 0xa9)],
    ["bytes", "string", Uint8Array.of(0xc3, 0xa9), "é"],
    [array(map("int")), array(map("long")), [new Map([["k", 1]])], [new Map([["k", 1n]])]],
    ["int", ["null", "long"], 1, 1n],
    ["int", ["long", "int"], 1, { type: "int", value: 1 }],
    [["int", "long"], "double", { type: "long", value: 1n }, 1],
    [["null", "int"], ["string", "long", "null"], null, null],
    [enumOf("E", "A", "B"), withDefault, "A", "OTHER"],
    [enumOf("E", "A", "B"), withDefault, "B", "B"],
    [enumOf("old.E", "A"), enumOf("new.E", "A"), "A", "A"],
    [record("A"), ["int", record("B", {}, { aliases: ["A"] })], {}, { type: "B", value: {} }],
    [decimal(4, 2), decimal(9, 2), "1.50", "1.50"],
  ];
  for (const [from, to, written, expected] of cases) {
    const { read, problems } = await resolve({ a: from }, { a: to }, { a: written });
    deepEqual(read(), { a: expected });
    deepEqual(problems, []);
  }
});

Deno.test("fields are matched by name and alias, and else take their default", async () => {
  const { read } = await resolve({ x: "int", y: "int", w: "int" }, {
    w: "int",
    z: field("int", { aliases: ["y"] }),
    y: field("int", { aliases: ["x"] }),
    x: field(["null", decimal(4, 2)], { default: "\u0001" }),
    more: field(record("M", { list: array("int") }), { default: { list: [1] } }),
  }, { x: 1, y: 2, w: 3 });
  deepEqual(read(), { w: 3, z: 2, y: 1, x: "0.01", more: { list: [1] } });
});

Deno.test("what cannot be read is a problem of the verdict, and an error of the value", async () => {
  const cases = [
    ["long", "int", 1n, /long cannot be read as int/],
    [["null", "int"], "int", null, /null cannot be read as int/],
    [enumOf("E", "A", "B"), enumOf("E", "B"), "A", /lacks.* A/],
    [fixed("F", 1), fixed("F", 2), Uint8Array.of(1), /1 bytes cannot be read as fixed F of 2/],
    [record("A"), record("B"), {}, /record A cannot be read as record B/],
    [record("A"), record("A", { b: "int" }), {}, /no default/],
    [decimal(9, 2), decimal(9, 3), "1.00", /scale 2 cannot be read as a decimal of scale 3/],
    ["string", decimal(9, 2), "1.5", /string cannot be read as a decimal of scale 2/],
    ["string", ["null", logical("bytes", "big-decimal")], "1.5", /string cannot be read as big/],
    [decimal(9, 2), "string", "1.00", /scale 2 cannot be read as string/],
    [logical("long", "timestamp-micros"), logical("long", "timestamp-nanos"), 1n, /micros cannot/],
  ];
  for (const [from, to, written, message] of cases) {
    const { read, problems } = await resolve({ a: from }, { a: to }, { a: written });
    throws(read, { name: "IncompatibleSchemaError", message });
    match(problems[0].reason, message);
  }
});

Deno.test("a value that avoids what the reader lacks is read", async () => {
  deepEqual((await resolve({ a: ["null", "int"] }, { a: "int" }, { a: 1 })).read(), { a: 1 });
  const { read, problems } = await resolve({ a: decimal(9, 2) }, { a: decimal(4, 2) }, { a: "1" });
  deepEqual(read(), { a: "1.00" });
  match(problems[0].reason, /9 digits do not fit/);
});

Deno.test("a number that gains a meaning is a break, but reads where that was forced", async () => {
  const time = logical("long", "timestamp-millis");
  const { read, problems } = await resolve({ a: "int" }, { a: time }, { a: 5 });
  deepEqual(read(), { a: new Date(5) });
  deepEqual(problems, [{ field: "R.a", reason: "int would be read as timestamp-millis" }]);
});

Deno.test("a renamed schema reads the values of its alias", async () => {
  const old = schemaOf("Person", { age: "int" });
  const renamed = schemaOf("Member", { age: "int" }, { aliases: ["Person"] });
  using catalog = await catalogOf(old, renamed);
  const value = catalog.getGenericBinding(old).toValue(recordOf(old, { age: 3 }));
  equal(catalog.getGenericBinding(renamed).toObject(value).getSchema(), renamed);
});

Deno.test("a chain of 10,000 records gets a verdict", () => {
  const chain = (last) =>
    parseSchemas([
      Array.from({ length: 10_000 }, (_, n) => record(`R${n}`, { a: n ? `R${n - 1}` : last })),
    ]).get("R9999").type;
  deepEqual(incompatibilities(chain("int"), chain("long")).map(({ field }) => field), ["R0.a"]);
});

Deno.test("a dropped field is not checked for UTF-8, but its length is", async () => {
  const cases = [
    ["string", [2, 0xff]],
    [["null", "string"], [2, 2, 0xff]],
    [map("string"), [2, 2, 0xff, 2, 0xff, 0]],
    [array(record("D", { text: "string" })), [2, 2, 0xff, 0]],
  ];
  for (const [gone, body] of cases) {
    const [writer, reader] = [schemaOf("R", { gone, id: "int" }), schemaOf("R", { id: "int" })];
    using catalog = await catalogOf(writer, reader);
    const header = [0xc3, 1, ...Buffer.from(writer.getFingerprint(), "hex").reverse()];
    const value = Uint8Array.of(...header, ...body, 14);
    equal(catalog.getGenericBinding(reader).toObject(value).get("id"), 7);
    equal(catalog.getJsonBinding(reader).toObject(value).json, '{"id":7}');
    throws(() => catalog.getGenericBinding(writer).toObject(value), /UTF-8/);
    const cut = value.subarray(0, value.indexOf(0xff, 10));
    throws(() => catalog.getGenericBinding(reader).toObject(cut), /end too early/);
  }
});
