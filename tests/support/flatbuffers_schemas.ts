// Schemas for the FlatBuffers tests.

import type { Random } from "./random.ts";
import { randomSchema } from "./random_schema.ts";
import { array, enumOf, map, record } from "./schemas.ts";

const field = (name: string, type, rest = {}) => ({ name, type, ...rest });
const decimal = (scale: number) => ({ type: "bytes", logicalType: "decimal", precision: 9, scale });

/** The first of two versions of a schema. */
export const BEFORE = {
  type: "record",
  name: "log.Event",
  fields: [
    field("id", "long"),
    field("title", "string"),
    field("level", enumOf("Level", "LOW", "MID", "HIGH"), { default: "MID" }),
    field("retries", "int", { default: 3 }),
    field("payload", ["null", "int", "string", record("Blob", { size: "int" })]),
    field("labels", map("string")),
    field("count", "int"),
    field("ratio", "float"),
    field("code", "string"),
    field("price", ["null", decimal(2)]),
    field("origin", ["null", record("Origin", { host: "string" })]),
    field("mood", enumOf("Mood", "CALM", "TENSE"), { default: "TENSE" }),
    field("moods", array("Mood")),
    field("extra", ["null", "int", "string"]),
  ],
};

/** The second, with every kind of change. */
export const AFTER = {
  type: "record",
  name: "log.Event",
  fields: [
    // Inserted.
    field("weight", "double", { default: 1.5 }),
    field("region", "string", { default: "eu" }),
    field("quota", ["int", "null"], { default: 7 }),
    field("tags", array("string"), { default: ["new"] }),
    // Moved, and renamed by alias.
    field("attributes", map("string"), { aliases: ["labels"] }),
    field("body", ["null", "boolean", record("Blob", { size: "int" }), "string"], {
      aliases: ["payload"],
    }),
    field("headline", "string", { aliases: ["title"] }),
    field("id", "long"),
    // Other symbols, and another default.
    field("level", enumOf("Level", "TOP", "HIGH", "MID"), { default: "TOP" }),
    field("retries", "int", { default: 5 }),
    // Other types.
    field("count", "long"),
    field("ratio", ["null", "double"]),
    field("code", ["int", "string"]),
    field("price", ["null", decimal(4)]),
  ],
};

const each = (names: string, type) =>
  Object.fromEntries(names.split(" ").map((name) => [name, type]));

/** What flatc reserves, renames or cannot include. */
export const AWKWARD_FOR_FLATC = [
  record("string.table.Table", {
    ...each("table struct union namespace root_type include attribute bool notify o j bb", "int"),
    ...each("items_length items_vector itemsAsByteBuffer pick_type has_maybe text_offset", "int"),
    ...each("text text_byte_vector 名前 x_1 x1 a_b ab", "string"),
    items: array("int"),
    pick: ["int", "string", record("NONE"), record("Union"), record("Int")],
    maybe: ["null", "int"],
    kind: enumOf("Vector", "UNSPECIFIED", "NONE", "MIN", "MAX", "names", "true", "é", "e"),
    number: ["null", enumOf("number", "on", "off")],
    part: record("part", { part: ["null", "part"] }),
    lookalike: record("Table__Pick_Int", { text: "string" }),
    alike: record("PartConverter"),
    nulls: array("null"),
    voids: map(["null"]),
    deep: map(map(array(array(["null", "Vector", map(["long", "bytes"])])))),
    flags: array("boolean"),
    kinds: array("Vector"),
    days: array({ type: "int", logicalType: "date" }),
  }),
  record("ring.a.Node", {
    own: ["null", record("Leaf", { up: ["null", "Node", "string"] })],
    other: array(
      record("ring.b.Node", { back: map("ring.a.Node"), leaf: ["null", "ring.a.Leaf"] }),
    ),
  }),
  record("ring.c.Outside", { inner: "ring.b.Node" }),
  {
    type: "record",
    name: "limits.Defaults",
    fields: [
      field("least", "int", { default: -(2 ** 31) }),
      field("large", "long", { default: 2 ** 53 - 1 }),
      field("tiny", "double", { default: 5e-324 }),
      field("huge", "double", { default: 1e300 }),
      field("tenth", "float", { default: 0.1 }),
      field("whole", "float", { default: 3 }),
      field("unknown", "double", { default: "NaN" }),
      field("endless", "float", { default: "-Infinity" }),
      field("yes", "boolean", { default: true }),
      field("side", [enumOf("Side", "LEFT", "RIGHT"), "null"], { default: "RIGHT" }),
      field("either", ["string", "int"], { default: "x" }),
    ],
  },
];

/** Random records. Each call gives the same namespaces, so its result is their next version. */
export function randomVersion(random: Random, count: number) {
  return Array.from({ length: count }, (_, index) => {
    const schema = randomSchema(random, { namespace: `sample${index}` });
    // With few names, fields of one name meet in many versions, each time with another type.
    const names = ["a", "b", "c", "d", "e", "f"].map((name) => [random.int(0, 99), name])
      .sort(([a], [b]) => a - b).map(([, name]) => name);
    return { ...schema, fields: schema.fields.map((each, at) => ({ ...each, name: names[at] })) };
  });
}
