import { schemaText } from "../../lib/schema/schema_text.ts";
import { deepEqual, equal, match, ok, throws } from "../support/assert.ts";
import { array, enumOf, map, record, resolveAll } from "../support/schemas.ts";

const fieldOf = (field, ...others) =>
  resolveAll({ type: "record", name: "R", fields: [field] }, ...others).named.get("R").fields[0];

function errorsOf(...schemas) {
  try {
    resolveAll(...schemas);
  } catch (error) {
    return error.diagnostics;
  }
  throw new Error("accepted");
}

Deno.test("names inherit the nearest namespace, and a dotted name overrides it", () => {
  const { named } = resolveAll(record("Outer", {
    a: enumOf("Inherits", "A"),
    b: record("other.Full", { c: enumOf("Deep", "A") }, { namespace: "ignored" }),
    d: record("Bare", {}, { namespace: "" }),
    e: "Bare",
  }, { namespace: "top", aliases: ["Old", "x.Older"] }));
  deepEqual([...named.keys()], ["Bare", "other.Deep", "other.Full", "top.Inherits", "top.Outer"]);
  deepEqual(named.get("top.Outer").aliases, ["top.Old", "x.Older"]);
  equal(named.get("top.Outer").fields[3].type, named.get("Bare"));
});

Deno.test("references resolve across files in any order, cycles too", () => {
  const files = [record("A", { b: ["null", "B"] }), [record("B", { a: array("A") })]];
  for (const order of [files, files.toReversed()]) {
    const { named } = resolveAll(...order);
    equal(named.get("A").fields[0].type.types[1].fields[0].type.elementType, named.get("A"));
  }
});

Deno.test("a type defined twice alike is one type, and keeps its doc", () => {
  const files = [record("A", { e: enumOf("E", "X") }), { ...enumOf("E", "X"), doc: "Documented" }];
  for (const order of [files, files.toReversed()]) {
    const { named } = resolveAll(...order);
    equal(named.get("A").fields[0].type, named.get("E"));
    equal(named.get("E").doc, "Documented");
  }
});

Deno.test("what Java's compiler adds to strings is no difference, in any order", () => {
  const hint = { "avro.java.string": "String" };
  const plain = record("A", { s: ["null", "string"], m: { type: "map", values: "int" } });
  const compiled = record("A", {
    s: ["null", { type: "string", ...hint }],
    m: { type: "map", values: "int", ...hint },
  });
  for (const order of [[plain, compiled], [compiled, plain]]) {
    deepEqual(Object.keys(resolveAll(...order).named.get("A").fields[1].type.props), []);
  }
  const other = record("A", { s: ["null", "string"], m: { type: "map", values: "long" } });
  equal(errorsOf(compiled, other).length, 1);
});

Deno.test("a logical type used as a name, and null in quotes, get their spelling", () => {
  const cases = [
    [{ type: "date" }, /{"type": "int", "logicalType": "date"}/],
    [{ type: "timestamp" }, /{"type": "long", "logicalType": "timestamp-millis"}/],
    [{ type: "UUID" }, /{"type": "string", "logicalType": "uuid"}/],
    [{ type: ["null", "int"], default: "null" }, /write null without quotes/],
  ];
  for (const [field, hint] of cases) {
    match(errorsOf({ type: "record", name: "R", fields: [{ name: "a", ...field }] })[0].hint, hint);
  }
  match(errorsOf(record("R", { a: "date" }), record("Date"))[0].hint, /Did you mean "Date"/);
});

Deno.test("a type defined twice differently names both places", () => {
  const [error] = errorsOf(enumOf("E", "X"), enumOf("E", "Y"));
  deepEqual(error.positions.map(({ file }) => file), ["0.avsc", "1.avsc"]);
});

Deno.test("defaults are exact, complete, and take the first branch that fits", () => {
  const inner = {
    ...record("In"),
    fields: [{ name: "a", type: "int" }, { name: "b", type: "string", default: "x" }],
  };
  const cases = [
    ['"long"', "9223372036854775807", 9223372036854775807n],
    ['"double"', '"NaN"', NaN],
    ['"float"', "1", 1],
    ['"bytes"', '"\\u00ffA"', Uint8Array.of(255, 65)],
    ['["null", "string"]', '"later branch"', "later branch"],
    ['["int", "long"]', "4294967296", { type: "long", value: 4294967296n }],
    ['["int", "null", "string"]', "null", null],
    [JSON.stringify(map("int")), '{"__proto__": 1}', new Map([["__proto__", 1]])],
    [JSON.stringify(array(inner)), '[{"a": 1}]', [{ a: 1, b: "x" }]],
  ];
  for (const [type, json, expected] of cases) {
    const text = `{"type": "record", "name": "R", // a comment
      "fields": [{"name": "f", "type": ${type}, "default": ${json}},]}`;
    deepEqual(resolveAll(text).named.get("R").fields[0].default, expected);
  }
});

Deno.test("a logical type that does not fit is ignored with a warning; an unknown one silently", () => {
  const cases = [
    [{ type: "bytes", logicalType: "decimal", precision: 4 }, "decimal", 0],
    [{ type: "fixed", name: "F", size: 16, logicalType: "uuid" }, "uuid", 0],
    [{ type: "fixed", name: "F", size: 4, logicalType: "decimal", precision: 9 }, "decimal", 0],
    [{ type: "fixed", name: "F", size: 4, logicalType: "decimal", precision: 10 }, undefined, 1],
    [{ type: "bytes", logicalType: "decimal", precision: 2, scale: 3 }, undefined, 1],
    [{ type: "string", logicalType: "date" }, undefined, 1],
    [{ type: "string", logicalType: "constructor" }, undefined, 0],
  ];
  for (const [schema, logicalType, warnings] of cases) {
    const result = resolveAll(schema);
    deepEqual([result.schemas[0].logicalType, result.warnings.length], [logicalType, warnings]);
  }
});

Deno.test("a flat type is read as meant, and the warning shows the standard spelling", () => {
  const { named, warnings } = resolveAll(`{"type": "record", "name": "R", "fields": [
    {"name": "status", "type": "enum", "name": "UserStatus", "symbols": ["ON", "OFF"], "default": "ON"},
    {"name": "tags", "type": "array", "items": "string"}]}`);
  const [status, tags] = named.get("R").fields;
  deepEqual([status.name, status.type.name, status.default], ["status", "UserStatus", "ON"]);
  equal(tags.type.elementType.kind, "string");
  const standard = JSON.parse(warnings[0].hint.slice(warnings[0].hint.indexOf("{")));
  deepEqual(standard, { name: "status", type: enumOf("UserStatus", "ON", "OFF"), default: "ON" });
});

Deno.test("fields may be one object, with a warning", () => {
  const { named, warnings } = resolveAll({ ...record("R"), fields: { name: "age", type: "int" } });
  equal(named.get("R").fields[0].name, "age");
  match(warnings[0].hint, /"fields": \[\{"name": "age", "type": "int"\}\]/);
});

Deno.test("a logical type on the field changes nothing, with a warning", () => {
  const fields = [{ name: "id", type: "string", logicalType: "uuid" }];
  const { named, warnings } = resolveAll({ ...record("R"), fields });
  equal(named.get("R").fields[0].type.logicalType, undefined);
  match(warnings[0].hint, /"type": \{"type": "string", "logicalType": "uuid"\}/);
});

Deno.test("a type may be named like a complex type", () => {
  equal(fieldOf({ name: "f", type: "map" }, record("map")).type.kind, "record");
});

Deno.test("each wrong schema has one error with its cause and a hint", () => {
  const withField = (field) => ({ ...record("R"), fields: [{ name: "f", ...field }] });
  const cases = [
    ['{"type": "record" "name": "R"}', /expected a comma/],
    ["", /empty/],
    ["[".repeat(300), /256 levels/],
    [{ type: "record", name: "R", feilds: [] }, /needs "fields"/],
    [record("my-record"), /not a valid name/],
    [record("a.int"), /cannot be named/],
    [enumOf("E", "A", "A"), /symbol "A" twice/],
    [{ ...enumOf("E", "A"), default: "B" }, /no symbol/],
    [{ ...enumOf("E", "A"), symbol_aliases: ["a", "b"] }, /2 display names/],
    [{ type: "fixed", name: "F", size: -1 }, /number of bytes/],
    [withField({ type: "Strng", default: "" }), /Cannot find type "Strng"/],
    [withField({ type: [null, "int"] }), /Expected a type, not null/],
    [withField({ type: ["int", ["long"]] }), /cannot hold a union/],
    [withField({ type: ["int", { type: "int", logicalType: "date" }] }), /"int" twice/],
    [withField({ type: "int", order: "up" }), /Unknown order/],
    [withField({ type: "int", default: 2 ** 31 }), /no value of int/],
    [withField({ type: "string", default: null }), /null is no value of string/],
    [withField({ type: "bytes", default: "€" }), /no value of bytes/],
    [withField({ type: "R", default: {} }), /contains itself/],
    [withField({ type: record("In", { a: "int" }), default: {} }), /lacks "a"/],
  ];
  for (const [schema, cause] of cases) {
    const errors = errorsOf(schema);
    equal(errors.length, 1, `${cause}`);
    match(errors[0].message, cause);
    ok(errors[0].hint && errors[0].positions.length > 0, `${cause}`);
  }
});

Deno.test("an unknown type is shown in its line, with the nearest name", () => {
  const order = '{ "type": "record", "name": "shop.Order", "fields": [\n' +
    '  { "name": "shipTo", "type": "Adress" }] }';
  const message = [
    'Cannot find type "Adress"',
    "  0.avsc:2:31",
    '  2 |   { "name": "shipTo", "type": "Adress" }] }',
    "    |                               ^^^^^^^^",
    '  Did you mean "shop.Address"?',
  ].join("\n");
  throws(() => resolveAll(order, record("shop.Address")), { message });
});

Deno.test("a schema's text stands alone, and reads back as itself", () => {
  const { named } = resolveAll(
    `{"type": "error", "name": "a.A", "aliases": [".Old"], "big": 9007199254740993, "fields": [
      {"name": "b", "type": "b.B", "order": "ignore", "doc": "\\"", "aliases": ["c"]},
      {"name": "self", "type": ["null", "A"], "default": null}]}`,
    record("b.B", { f: { type: "fixed", name: "F", namespace: "", size: 1 }, g: "F" }),
  );
  const text = schemaText(named.get("a.A"));
  ok(text.includes('"big":9007199254740993'));
  const again = resolveAll(text).named;
  deepEqual([...again.keys()], ["F", "a.A", "b.B"]);
  deepEqual(again.get("a.A").aliases, ["Old"]);
  equal(schemaText(again.get("a.A")), text);
});
