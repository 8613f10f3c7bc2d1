// Valid schemas that generators tend to get wrong. Their full names are all different, so that any
// of the sets can be used together.

import { array, enumOf, map, record } from "./schemas.ts";

const fixed = (name: string, size: number, rest = {}) => ({ type: "fixed", name, size, ...rest });
const logical = (type: string, logicalType: string, rest = {}) => ({ type, logicalType, ...rest });
const each = (names: string, type) =>
  Object.fromEntries(names.split(" ").map((name) => [name, type]));

/** `withDefaults("A", { count: ["int", 1] })` */
export function withDefaults(name: string, fields) {
  const list = Object.entries(fields).map(([name, [type, value]]) => (
    { name, type, default: value }
  ));
  return { type: "record", name, fields: list };
}

/** Text that ends comments and literals, or that only some encodings have. */
export const AWKWARD_TEXT =
  'Ends */ early /* C:\\users \\u000a \\uZZZZ "q" `b` ${x} <b>&amp; | --\n\n' +
  "@deprecated {@link Gone} café 中文 😀\r\nlast \\";

/** Sets of schemas, by what is awkward about them. */
export const AWKWARD = {
  keywords: [
    record("awkward.package.class", {
      ...each("class class_ int default new this null true _ __ _1 var record yield", "string"),
      ...each("java other object copy text draft item value builder build schema", "int"),
      ...each("hashCode toString equals getClass wait constructor __proto__", "long"),
      enum: enumOf("enum", "class", "class_", "null", "_", "displayName", "values", "String"),
      items: array(record("record", { select: "int", order: "int" })),
      vars: array(record("var", { table: "int" })),
      jdk: record("java", { id: logical("string", "uuid") }),
    }),
  ],

  libraryNames: [
    ...("String List Map Object Override Builder Integer Long Float Double Void Objects Arrays " +
      "ArrayList UUID Instant Record Enum Class StringJoiner Error Array Date Schema V").split(" ")
      .map((name) =>
        record(`awkward.library.${name}`, { text: "string", list: array("int"), ratio: "float" })
      ),
    record("awkward.library.User", {
      string: "String",
      list: array("List"),
      builder: "Builder",
      builders: map("Builder"),
      object: ["null", "Object", "String", "string", "bytes"],
      id: logical("string", "uuid"),
      uuid: "UUID",
      blobs: map(array("bytes")),
      kind: enumOf("Boolean", "YES", "NO"),
      hash: fixed("HexFormat", 2),
    }),
    record("awkward.outside.User", { theirs: "awkward.library.String", ours: "string" }),
  ],

  oneNameTwice: [
    record("awkward.billing.Address", { iban: "string" }),
    record("awkward.shipping.Address", { city: "string", billing: "awkward.billing.Address" }),
    record("awkward.twice.Parcel", {
      from: "awkward.billing.Address",
      to: "awkward.shipping.Address",
      either: ["awkward.billing.Address", "awkward.shipping.Address"],
    }),
  ],

  noNamespace: [
    record("Bare", { kind: enumOf("BareKind", "A"), parts: array(record("BarePart")) }),
  ],

  fieldsAlike: [
    record("awkward.alike.Cases", {
      ...each("Name name NAME _name name_ user_id userId UserId userID", "string"),
      item: array(record("Part", { n: "int" })),
      items: array("Part"),
    }),
  ],

  hiddenNames: [
    withDefaults("awkward.hidden.holder", {
      status: [enumOf("status", "on", "off"), "off"],
      awkward: [enumOf("awkward.hidden.other.status", "up", "down"), "down"],
      holder: [["null", "holder"], null],
    }),
    record("awkward.nested.address", { geo: record("awkward.nested.address.geo", { x: "int" }) }),
  ],

  wide: [
    record(
      "awkward.wide.Wide",
      Object.fromEntries(Array.from({ length: 400 }, (_, index) => [
        `field${index}`,
        ["long", "string", "double", ["null", "int"], array("string")][index % 5],
      ])),
    ),
  ],

  docs: [{
    type: "record",
    name: "awkward.docs.Documented",
    doc: AWKWARD_TEXT,
    fields: [
      { name: "text", type: "string", doc: AWKWARD_TEXT, default: AWKWARD_TEXT },
      { name: "größe", type: "int", doc: "/ starts and ends *" },
      {
        name: "mood",
        type: {
          ...enumOf("Mood", "ODD", "PLAIN"),
          doc: AWKWARD_TEXT,
          symbol_aliases: [AWKWARD_TEXT, "Plain"],
        },
      },
      { name: "hash", type: fixed("Hash", 4, { doc: AWKWARD_TEXT }) },
    ],
  }],

  everyType: [
    record("awkward.types.Everything", {
      nothing: "null",
      flag: "boolean",
      small: "int",
      large: "long",
      single: "float",
      precise: "double",
      blob: "bytes",
      text: "string",
      color: enumOf("Color", "RED", "GREEN"),
      md5: fixed("Md5", 16),
      empty: record("Empty"),
      price: logical("bytes", "decimal", { precision: 9, scale: 2 }),
      money: fixed("Money", 8, { logicalType: "decimal", precision: 18, scale: 4 }),
      anyScale: logical("bytes", "big-decimal"),
      id: logical("string", "uuid"),
      packedId: fixed("PackedId", 16, { logicalType: "uuid" }),
      span: fixed("Span", 12, { logicalType: "duration" }),
      day: logical("int", "date"),
      timeMillis: logical("int", "time-millis"),
      timeMicros: logical("long", "time-micros"),
      atMillis: logical("long", "timestamp-millis"),
      atMicros: logical("long", "timestamp-micros"),
      atNanos: logical("long", "timestamp-nanos"),
      localMillis: logical("long", "local-timestamp-millis"),
      localMicros: logical("long", "local-timestamp-micros"),
      localNanos: logical("long", "local-timestamp-nanos"),
      maybe: ["null", "int"],
      nullLast: ["double", "null"],
      only: ["long"],
      grid: array(array(["null", "float"])),
      blobs: map(array(["null", "bytes"])),
      choice: ["null", "int", "double", "string", "bytes", "Color", "Md5", "Empty"],
      nested: [array(["long", "string"]), map("bytes"), logical("int", "date")],
      next: ["null", "Everything"],
      children: ["null", array("Everything")],
    }),
  ],
};

/** Every awkward schema, as the content of one .avsc file. */
export const ALL_AWKWARD = Object.values(AWKWARD).flat();
