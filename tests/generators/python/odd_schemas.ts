// Schemas that are awkward for Python in particular.

import { withDefaults } from "../../support/awkward.ts";
import { array, enumOf, map, record } from "../../support/schemas.ts";
import { fixed, logical } from "../typescript/odd_schemas.ts";

const NAMES = ("int str list dict bytes float bool tuple object type len range isinstance None " +
  "bytearray classmethod staticmethod dataclass field annotations date datetime time Decimal UUID " +
  "Any NoReturn Enum Record Branch AvroError _avro __dunder__ _ self cls value data at out item " +
  "items key count branch lambda match mro name _read _write _definition _index").split(" ");

const MILLIS = logical("long", "timestamp-millis");
const DECIMAL = logical("bytes", "decimal", { precision: 9, scale: 2 });

/** It uses much of the language. */
const busy = (name: string) =>
  withDefaults(name, {
    a: [map(MILLIS), { a: 1 }],
    b: [array(["null", "string", "boolean", "bytes", "double", name]), []],
    c: [logical("int", "date"), 1],
    d: [DECIMAL, "d"],
    e: [["int", "long"], 1],
    f: ["float", "NaN"],
    g: [logical("int", "time-millis"), 1],
    h: [logical("string", "uuid"), "00000000-0000-0000-0000-000000000001"],
  });

const nest = (levels: number, type) => levels ? nest(levels - 1, array(type)) : type;
const ints = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, "int"]));

/** Names of the language as types, fields, symbols and modules; circles; and odd unions. */
export const ODD_FOR_PYTHON = [
  ...NAMES.map((name) => busy(`py.types.${name === "int" ? "Int" : name}`))
    .filter(({ name }) => !/\.(bytes|float)$/.test(name)),
  busy("py.fields.Busy"),
  record("py.fields.Hiding", { ...ints(NAMES), busy: "Busy" }),
  enumOf("py.fields.Symbols", ...NAMES, "_a_", "_a", "__a", "_1", "True", "Symbols", "_Symbols__a"),
  busy("py.modules.Busy"),
  ...NAMES.map((name) => record(`py.modules.${name}.Inside`, { busy: "py.modules.Busy" })),
  ...["json", "typing", "enum", "decimal", "dataclasses", "_avro", "Cased", "cased"]
    .map((name) => busy(`${name}.Busy`)),
  record("AvroError", { branch: record("Branch") }),
  record("py.Methods", ints(["toBytes", "to_bytes_", "from_json", "avroSchema", "ﬁ", "fi"])),

  withDefaults("py.east.East", {
    west: [[
      "null",
      withDefaults("py.west.West", {
        side: [enumOf("py.east.Side", "LEFT", "RIGHT"), "RIGHT"],
        east: [["null", "py.east.East"], null],
      }),
    ], null],
    wind: [enumOf("py.west.Wind", "CALM"), "CALM"],
    far: [record("py.north.far.Far", { x: "int" }), { x: 1 }],
  }),
  // Loading py.north.far loads this module first.
  record("py.north.North", { east: "py.east.East", far: "py.north.far.Far" }),

  // Classes named like builtins, which are used before they are defined or imported.
  record("py.east.Alert", {
    warning: record("Warning", {
      cause: ["null", record("Exception", { warning: "Warning" })],
      far: record("py.west.filter", { back: ["null", "py.east.Alert"] }),
    }),
  }),

  record("py.odd.Unions", {
    whole: ["int", "long"],
    floating: ["float", "double", "null"],
    numbers: ["double", "int", "boolean"],
    blobs: ["bytes", fixed("Two", 2), fixed("Also", 2), "string"],
    moments: [logical("int", "date"), MILLIS],
    times: [logical("int", "time-millis"), logical("long", "time-micros")],
    alike: [record("Cat", { name: "string" }), record("Dog", { name: "string" }), map("string")],
    words: [enumOf("Size", "S"), "string"],
    inside: ["null", record("Inside", { either: [fixed("One", 1), "bytes", array("int")] })],
    many: Array.from(
      { length: 70 },
      (_, index) => record(`Case${index}`, { [`f${index}`]: "int" }),
    ),
  }),
  record("py.odd.Nested", { deep: nest(30, "int"), nulls: map("null") }),
  record("py.odd.Nulls", { nulls: array("null") }),
  record("py.odd.Chain", { next: ["null", "Chain"] }),
  record("py.odd.Twin", {
    next: ["null", "Twin", record("Other", { next: ["null", "Twin", "Other"], last: "string" })],
    last: "int",
  }),
  withDefaults("py.odd.Defaults", {
    whole: [logical("bytes", "decimal", { precision: 3 }), "\x07"],
    early: [logical("long", "timestamp-micros"), -1],
    local: [logical("long", "local-timestamp-millis"), 61_000],
    nanos: [logical("long", "timestamp-nanos"), 5],
    time: [logical("long", "time-micros"), 3_600_000_001],
    wrapped: [["bytes", "Two"], "\"'"],
    nested: [array(withDefaults("Blob", { size: ["int"], data: ["bytes"] })), [{
      size: 1,
      data: "\xff",
    }]],
    quotes: ["string", "'''\"\"\"\\N{DASH}\u{e0001}"],
  }),
  { ...record("py.odd.Quoted"), doc: '"Starts" with """ and \\N{DASH}, and ends "' },
];
