// Plain JSON: between bytes and text, and the cases that every implementation must agree on.

import { Output } from "../../lib/values/binary/encoder.ts";
import { Input } from "../../lib/values/binary/input.ts";
import { FRONT } from "../../lib/values/binary/runtime/cursor.ts";
import { parser } from "../../lib/values/plain_json/parser.ts";
import { printer } from "../../lib/values/plain_json/printer.ts";
import { TextInput } from "../../lib/values/plain_json/text_input.ts";
import { TextOutput } from "../../lib/values/plain_json/text_output.ts";
import { equal } from "./assert.ts";
import { array, enumOf, map, record } from "./schemas.ts";

const [input, textInput, textOutput, output] = [
  new Input(),
  new TextInput(),
  new TextOutput(),
  new Output(),
];

export function print(type, bytes) {
  input.load(bytes, 0);
  textOutput.position = 0;
  printer(type)(input, textOutput, 0);
  equal(input.position - FRONT, bytes.length);
  return new TextDecoder().decode(textOutput.buffer.subarray(0, textOutput.position));
}

export function parse(type, text) {
  textInput.load(new TextEncoder().encode(text), 0);
  output.position = 0;
  parser(type)(textInput, output, 0);
  equal(textInput.peek(), -1);
  return output.buffer.slice(0, output.position);
}

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const fixed = (size, rest = {}) => ({ type: "fixed", name: "F", size, ...rest });

const MONEY = logical("bytes", "decimal", { precision: 20, scale: 2 });
const MILLIS = logical("long", "timestamp-millis");
const NANOS = logical("long", "timestamp-nanos");
const LOCAL = logical("long", "local-timestamp-micros");
const TIME = logical("int", "time-millis");
const DATE = logical("int", "date");
const DURATION = fixed(12, { logicalType: "duration" });
const WIDE = ["null", "int", MILLIS, record("shop.Card", { n: "string" })];
const DEFAULTS = {
  ...record("R"),
  fields: [
    { name: "a", type: "string" },
    { name: "b", type: array("int"), default: [7] },
    { name: "c", type: ["null", "int"] },
  ],
};

// A schema, an underlying value, its one spelling, and others that read as the same.
export const SPELLINGS = [
  ["int", -2147483648, "-2147483648", "-2147483648.0", "-2.147483648e9"],
  ["int", 0, "0", "-0", "0e99", "0.000"],
  ["long", 9007199254740991n, "9007199254740991", '"9007199254740991"'],
  ["long", 9007199254740993n, '"9007199254740993"', "9007199254740993", "9.007199254740993e15"],
  ["long", -(2n ** 53n), '"-9007199254740992"'],
  ["long", -(2n ** 63n), '"-9223372036854775808"', "-9223372036854775808"],
  ["float", Math.fround(0.1), "0.1", "0.10000000149011612"],
  ["float", Math.fround(1e-45), "1e-45"],
  ["float", NaN, '"NaN"'],
  ["double", -0, '"-0"', "-0", "-0.0"],
  ["double", -Infinity, '"-Infinity"'],
  ["double", 1e21, "1e+21", "1000000000000000000000"],
  ["bytes", Uint8Array.of(251, 255), '"+/8="', '"+/8"', '"-_8"'],
  [
    "string",
    'a"\\\n\0é😀 !',
    '"a\\"\\\\\\n\\u0000é😀 !"',
    '"a\\"\\\\\\n\\u0000\\u00e9\\ud83d\\ude00 !"',
  ],
  [map("int"), new Map([["2", 1], ["1", 2], ["__proto__", 3]]), '{"2":1,"1":2,"__proto__":3}'],
  [array("int"), Array(64).fill(1), `[${Array(64).fill(1)}]`],
  [["string"], "a", '"a"'],
  [WIDE, null, "null"],
  [WIDE, { type: "long", value: 0n }, '{"type":"long","value":"1970-01-01T00:00:00.000Z"}'],
  [
    WIDE,
    { type: "shop.Card", value: { n: "}" } },
    '{"type":"shop.Card","value":{"n":"}"}}',
    '{"value": {"n":"}"}, "type": "shop.Card"}',
  ],
  [
    DEFAULTS,
    { a: "x", b: [7], c: 1 },
    '{"a":"x","b":[7],"c":1}',
    '{"c":1,"a":"x"}',
    '{ "\\u0061" : "x", "c": 1 }',
  ],
  [MONEY, Uint8Array.of(4, 226), '"12.50"', '"12.5"', "12.5", "1.25e1", '"12.500"'],
  [
    MONEY,
    Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 0, 1),
    '"184467440737095516.17"',
    "184467440737095516.17",
  ],
  [MONEY, Uint8Array.of(255), '"-0.01"'],
  [logical("bytes", "big-decimal"), Uint8Array.of(4, 4, 226, 4), '"12.50"', "12.50"],
  [DATE, -719529, '"-000001-12-31"'],
  [DATE, 2147483647, '"+5881580-07-11"'],
  [TIME, 34_200_000, '"09:30:00.000"', '"09:30"', '"09:30:00.0000"'],
  [TIME, 86_400_000, "86400000"],
  [logical("long", "time-micros"), 86_399_999_999n, '"23:59:59.999999"'],
  [logical("long", "time-micros"), -(2n ** 63n), '"-9223372036854775808"'],
  [
    MILLIS,
    -1n,
    '"1969-12-31T23:59:59.999Z"',
    '"1970-01-01 05:29:59.999+05:30"',
    '"1969-12-31t22:59:59.999-01"',
  ],
  [MILLIS, 2n ** 63n - 1n, '"+292278994-08-17T07:12:55.807Z"'],
  [NANOS, -(2n ** 63n), '"1677-09-21T00:12:43.145224192Z"'],
  [LOCAL, 1n, '"1970-01-01T00:00:00.000001"'],
  [
    DURATION,
    Uint8Array.of(14, 0, 0, 0, 8, 0, 0, 0, 0x54, 0xf, 1, 0),
    '"P14M8DT69.460S"',
    '"P1Y2M1W1DT1M9.46S"',
  ],
];

// A schema, a text that is no value of it, and the error.
export const REFUSALS = [
  ["int", "1.0000000000000000001", /no whole number/],
  ["int", "2147483648", /32 bits/],
  ["int", '"1"', /expected an int/],
  ["int", "01", /is no number/],
  ["long", "9223372036854775808", /too large/],
  ["long", "1e999999999999", /too large/],
  ["long", '"9223372036854775808"', /64 bits/],
  ["float", "1e39", /a float can hold/],
  ["float", "1e-60", /a float can hold/],
  ["double", "1e999", /too large/],
  ["double", "1e-999", /too near to zero/],
  ["double", "NaN", /this is no JSON/],
  ["string", '"\\ud83d"', /lone surrogate/],
  ["string", '"a\nb"', /not closed/],
  ["bytes", '"abd"', /base64/],
  ["bytes", '"AA A="', /base64/],
  [fixed(2), '"AA=="', /expected 2 bytes/],
  [enumOf("E", "PAID"), '"PAYD"', /Did you mean "PAID"/],
  [map("int"), '{"a":1,"a":2}', /"a" occurs twice/],
  [array("int"), "[1,]", /\[1\]: this is no JSON/],
  [DEFAULTS, '{"a":"x","c":1,"a":"y"}', /"a" occurs twice/],
  [DEFAULTS, '{"a":"x","c":1,"aa":1}', /no field "aa"/],
  [DEFAULTS, '{"a":"x"}', /c: the field is missing/],
  [DEFAULTS, '{"a":"x","b":[1,null]}', /b\[1\]: expected an int/],
  [WIDE, "1", /"type"/],
  [WIDE, '{"int":1}', /found the key "int"/],
  [WIDE, '{"type":"int"}', /no "value"/],
  [MONEY, "12.505", /over 2 digits/],
  [DATE, '"2026-02-29"', /a date/],
  [DATE, "20260131", /a date/],
  [TIME, '"24:00:00"', /a time/],
  [TIME, "930", /a time/],
  [MILLIS, '"2026-01-31T09:30:00"', /with Z or an offset/],
  [MILLIS, '"2026-01-31T09:30:00.0001Z"', /at most 3 digits/],
  [MILLIS, '"2016-12-31T23:59:60Z"', /a timestamp/],
  [MILLIS, "1700000000", /a timestamp/],
  [NANOS, '"2300-01-01T00:00:00Z"', /64 bits/],
  [LOCAL, '"2026-01-31T09:30:00Z"', /no offset/],
  [DURATION, '"PT1200H"', /fewer than 2\^32/],
  [DURATION, '"PT"', /a duration/],
  [record("L", { l: ["null", "L"] }), '{"l":'.repeat(5000), /limit of 1000 levels/],
];
