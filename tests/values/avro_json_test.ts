import { defaultValue } from "../../lib/values/default_value.ts";
import { fromAvroJson, toAvroJson } from "../../lib/values/avro_json.ts";
import { deepEqual, equal, notEqual, throws } from "../support/assert.ts";
import { array, enumOf, map, record, resolveAll } from "../support/schemas.ts";

const schemaOf = (type) => resolveAll(JSON.stringify(type)).schemas[0];
const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const fixed = (size, logicalType, rest = {}) =>
  logical("fixed", logicalType, { name: "F", size, ...rest });
const money = logical("bytes", "decimal", { precision: 5, scale: 2 });
const bytes = (...all: number[]) => JSON.stringify(String.fromCharCode(...all));

Deno.test("values go to Avro's JSON and back", () => {
  const cases = [
    ["long", -(2n ** 63n), "-9223372036854775808"],
    ["long", 9007199254740993n, "9007199254740993"],
    ["double", 1e18, "1000000000000000000"],
    ["double", NaN, '"NaN"'],
    ["double", -0, "-0.0"],
    ["float", Math.fround(0.1), "0.1"],
    ["bytes", Uint8Array.of(0, 0x80, 0xff), bytes(0, 0x80, 0xff)],
    [enumOf("E", "A"), "A", '"A"'],
    [map("int"), new Map([["__proto__", 1]]), '{"__proto__":1}'],
    [["null", "int"], null, "null"],
    [["int", "null"], 0, '{"int":0}'],
    [["int", record("a.R")], { type: "a.R", value: {} }, '{"a.R":{}}'],
    [money, "-1.29", bytes(0xff, 0x7f)],
    [money, "1.28", bytes(0, 0x80)],
    [money, "0.00", bytes(0)],
    [fixed(3, "decimal", { precision: 5 }), "-1", bytes(255, 255, 255)],
    [logical("bytes", "big-decimal"), "1.50", bytes(4, 0, 150, 4)],
    [logical("bytes", "big-decimal"), "1E+3", bytes(2, 1, 5)],
    [logical("int", "date"), "1969-12-31", "-1"],
    [logical("int", "date"), "+5881580-07-11", "2147483647"],
    [logical("int", "date"), "0001-01-01", "-719162"],
    [logical("long", "timestamp-millis"), new Date(5), "5"],
    [logical("long", "timestamp-micros"), 5n, "5"],
    [
      fixed(16, "uuid"),
      "00010203-0405-0607-0809-0a0b0c0d0e0f",
      bytes(...Array(16).keys()),
    ],
    [
      fixed(12, "duration"),
      { months: 1, days: 2, milliseconds: 2 ** 32 - 1 },
      bytes(1, 0, 0, 0, 2, 0, 0, 0, 255, 255, 255, 255),
    ],
  ];
  for (const [type, value, text] of cases) {
    equal(toAvroJson(schemaOf(type), value), text);
    deepEqual(fromAvroJson(schemaOf(type), text), value);
  }
});

Deno.test("a value that would lose something is refused, with its path", () => {
  const cases = [
    ["int", 2 ** 31],
    ["long", 2 ** 53],
    ["float", 1e39],
    ["string", "\ud800"],
    [money, "1.234"],
    [money, "0.00010"],
    [money, "1000"],
    [money, 1.5],
    [logical("int", "date"), "2026-02-30"],
    [logical("long", "timestamp-millis"), new Date(NaN)],
    [["int", "string"], 1],
    [map("int"), {}],
  ];
  for (const [type, value] of cases) {
    const schema = schemaOf(record("R", { all: array(map(type)) }));
    throws(() => toAvroJson(schema, { all: [new Map([["k", value]])] }), { path: 'all[0]["k"]' });
  }
});

Deno.test("JSON that breaks its schema is refused", () => {
  const schema = schemaOf(record("R", { name: ["null", "string"] }));
  throws(() => fromAvroJson(schema, '{"name":"x"}'), /name: expected null or \{"string": …\}/);
  throws(() => fromAvroJson(schema, '{"nmae":null}'), /Did you mean "name"/);
  throws(() => fromAvroJson(schema, "{}"), /name: it is not set/);
  throws(() => fromAvroJson(schema, "{"), /no JSON/);
  throws(() => fromAvroJson(schemaOf("long"), "9223372036854775808"), /expected a long/);
});

Deno.test("a value that contains itself is refused", () => {
  const loop = {};
  loop.next = loop;
  const schema = schemaOf(record("R", { next: ["null", "R"] }));
  throws(() => toAvroJson(schema, loop), /1000 levels/);
});

Deno.test("a default is a new JavaScript value each time", () => {
  const fields = [{ name: "prices", type: array([money, "int"]), default: ["\u0001", 2] }];
  const schema = schemaOf({ ...record("R"), fields });
  const expected = [{ type: "bytes", value: "0.01" }, { type: "int", value: 2 }];
  deepEqual(defaultValue(schema.fields[0]), expected);
  notEqual(defaultValue(schema.fields[0]), defaultValue(schema.fields[0]));
  deepEqual(fromAvroJson(schema, "{}"), { prices: expected });
});

Deno.test("a map keeps the order of its keys, also of numeric ones", () => {
  deepEqual([...fromAvroJson(schemaOf(map("int")), '{"b":0,"2":0,"1":0}').keys()], ["b", "2", "1"]);
});

Deno.test("JSON that would be read as another value is refused", () => {
  const cases = [
    [map("int"), '{"a":1,"a":2}', /"a" occurs twice/],
    [record("R", { a: "int" }), '{"a":1,"a":2}', /"a" occurs twice/],
    ["double", "1e999", /too large for a double/],
    ["float", "1e39", /a float can hold/],
    [money, '"12.50"', /the bytes of a decimal of at most 5 digits/],
    [money, '""', /the bytes of a decimal/],
  ];
  for (const [type, text, error] of cases) throws(() => fromAvroJson(schemaOf(type), text), error);
});

Deno.test("JSON may have the 1,000 levels of a value, each in a union", () => {
  const schema = schemaOf(record("R", { next: ["null", "R"] }));
  const nested = (levels) =>
    `${'{"next":{"R":'.repeat(levels - 1)}{"next":null}${"}}".repeat(levels - 1)}`;
  equal(toAvroJson(schema, fromAvroJson(schema, nested(1000))), nested(1000));
  for (const levels of [1001, 100_000]) {
    throws(() => fromAvroJson(schema, nested(levels)), /1000 levels/);
  }
});

Deno.test("an error says what kind of value it found", () => {
  for (
    const [value, found] of [[3n, "3n"], [new Set(), "a Set"], [
      new ArrayBuffer(1),
      "an ArrayBuffer",
    ]]
  ) {
    throws(() => toAvroJson(schemaOf("int"), value), new RegExp(`found ${found}$`));
  }
});
