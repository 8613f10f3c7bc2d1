// Schemas that are awkward for TypeScript in particular.

import { withDefaults } from "../../support/awkward.ts";
import { array, enumOf, map, record } from "../../support/schemas.ts";

export const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
export const fixed = (name, size, rest = {}) => ({ type: "fixed", name, size, ...rest });

const DEFAULTS = [
  ["null", null],
  ["boolean", false],
  ["long", -9007199254740991],
  ["float", 0.1],
  ["float", 1e40],
  ["double", "NaN"],
  ["string", "\u2028`${x}\\\u00a0)"],
  ["bytes", "\x00\xff"],
  [enumOf("Word", "old", "new"), "new"],
  [["Word", "null"], "old"],
  [array("Word"), ["old"]],
  [[array("int"), "null"], [1]],
  [map(array(["int", "Word"])), JSON.parse('{"__proto__": [1, "old"]}')],
  [["int", "string", "null"], "a"],
  [withDefaults("Inner", { a: ["int", 1], b: [["long", "Word"], 2] }), { a: 5 }],
  [["Inner", "null"], {}],
  [logical("bytes", "decimal", { precision: 4, scale: 3 }), "\xfb"],
  [logical("bytes", "big-decimal"), "\x04\x04\xd2\x02"],
  [fixed("Id", 16, { logicalType: "uuid" }), "0123456789abcdef"],
  [fixed("Span", 12, { logicalType: "duration" }), "\x01\0\0\0\x02\0\0\0\x03\0\0\0"],
  [logical("int", "date"), -1],
  [logical("long", "timestamp-millis"), 1500],
];

/** Each is the name of a record that uses much of the language, and that another imports. */
const NAMES = ("Map Date Uint8Array Math Object Array Error Symbol Number BigInt Promise Partial " +
  "Omit globalThis undefined NaN any default then type of async value item items key at " +
  "out input index count error fields other prefix offset avro z classes AvroError anyNumber " +
  "json Buffer Set FIELDS UserJson UserInput UserType UserJsonSchema avscOptions " +
  "User_ UserFields UserSchema readIntArray Case case_ CASE").split(" ");

/** Defaults of every kind, names that clash with the language, odd unions and a cycle. */
export const ODD = [
  withDefaults("odd.Defaults", Object.fromEntries(DEFAULTS.map((each, n) => [`f${n}`, each]))),
  ...NAMES.map((name) =>
    withDefaults(`names.${name}`, {
      map: [map(logical("long", "timestamp-millis")), { a: 1 }],
      bytes: ["bytes", ""],
      float: ["float", 0.1],
      list: [array(["null", `names.${name}`]), []],
      byKey: [map(`names.${name}`), {}],
    })
  ),
  record("names.User", {
    ...Object.fromEntries(NAMES.map((name, n) => [`f${n}`, array(`names.${name}`)])),
    ints: array("int"),
  }),
  record("odd.Members", {
    ...Object.fromEntries(
      "equals equals_ getSchema encode valueOf prototype name length static get declare __proto__"
        .split(" ").map((name) => [name, "int"]),
    ),
  }),
  record("odd.Serial", { toJSON: "int", toJSON_: "string", fromJSON: "int" }),
  record("odd.Unions", {
    none: array([]),
    nothing: ["null"],
    one: [record("One")],
    deep: [array(["int"])],
  }),
  record("odd.Ping", { pong: ["null", record("Pong", { ping: ["null", "Ping"], bare: ".mod" })] }),
  enumOf("mod", "A"),
  enumOf("odd.value", "A"),
  fixed("odd.key", 1),
];
