// Schemas that are hard to put into tables and get back. Every mapper is tested on all of them.

import { join } from "node:path";
import { loadModel } from "../../lib/model/load_model.ts";
import { CORPUS } from "./needs.ts";
import { ROOT } from "./project.ts";
import { array, enumOf, map, modelOf, record } from "./schemas.ts";

const optional = (type) => ["null", type];
const logical = (type, logicalType: string, rest = {}) => ({ type, logicalType, ...rest });
const fixed = (name: string, size: number, rest = {}) => ({ type: "fixed", name, size, ...rest });
const decimal = (precision: number, scale: number) =>
  logical("bytes", "decimal", { precision, scale });
const key = (type) => ({ ...typeof type === "string" ? { type } : type, primary: true });

/** A case has `schemas` as JSON values, or `paths` of files. `roots` is as in a config. */
export interface RelationalCase {
  name: string;
  schemas?: unknown[];
  paths?: string[];
  roots?: string[];
}

/** Each case is in a namespace of its own, which is its name. */
function own(name: string, schemas, roots: string[] = []): RelationalCase {
  return {
    name,
    schemas: schemas.map((schema) => ({ ...schema, namespace: name })),
    roots: roots.map((root) => `${name}.${root}`),
  };
}

/** The cases that need no corpus. */
export const RELATIONAL_CASES: RelationalCase[] = [
  { name: "shop", paths: [join(ROOT, "examples/shop/schemas")] },
  own("nested", [
    record("Company", { id: "long", departments: array("Department") }),
    record("Department", { name: "string", teams: array("Team") }),
    record("Team", { id: "int", members: array("Person") }),
    record("Person", { name: "string", position: "string" }),
  ]),
  own("two_lists", [
    record("Basket", { basketId: "string", lines: array("Line"), saved: array("Line") }),
    record("Line", { basketId: "string", count: "int" }),
  ]),
  own("two_owners", [
    record("Post", { id: "long", notes: array("Note") }),
    record("Photo", { id: logical("string", "uuid"), notes: map("Note") }),
    record("Note", { text: "string" }),
  ]),
  own("embedded_and_listed", [
    record("Trip", { id: "int", start: "Place", end: optional("Place"), stops: array("Place") }),
    record("Place", { name: "string", photos: array("Picture") }),
    record("Picture", { data: "bytes" }),
  ]),
  own("maps", [
    record("Store", { id: "string", shelves: map("Shelf"), spare: optional(map("Shelf")) }),
    record("Shelf", { width: "double", boxes: map(optional("Box")) }),
    record("Box", { label: "string" }),
  ]),
  own("tree", [record("Category", { id: "long", name: "string", children: array("Category") })]),
  own("keyless_tree", [record("Node", { left: array("Node"), right: optional(array("Node")) })]),
  own("gappy_tree", [record("Branch", { id: "int", twigs: map(optional("Branch")) })]),
  own("mutual", [
    record("Folder", { name: "string", files: array("Archive") }),
    record("Archive", { size: "long", folders: array("Folder") }),
  ], ["Folder"]),
  own("listed_root", [
    record("Club", { id: "int", members: array("Member"), chair: "Member" }),
    record("Member", { memberId: "int", phones: array("Phone") }),
    record("Phone", { number: "string" }),
  ], ["Member"]),
  own("nulls", [
    record("Form", {
      id: "long",
      contact: optional("Contact"),
      answers: optional(array("Answer")),
      gaps: array(optional("Answer")),
      tags: optional(array("string")),
      nothing: optional("Empty"),
      empties: array("Empty"),
    }),
    record("Contact", {
      email: optional("string"),
      post: optional(record("Postal", { city: optional("string"), zip: "int" })),
      calls: optional(array(record("Call", { seconds: optional("int") }))),
    }),
    record("Answer", { text: optional("string"), score: "int", by: optional("Postal") }),
    record("Empty"),
  ]),
  own("keys", [
    record("Ledger", {
      region: key(enumOf("Region", "NORTH", "SOUTH")),
      day: key(logical("int", "date")),
      number: key("long"),
      entries: array("Entry"),
      stamps: array("Stamp"),
    }),
    // Two values only, so that a list repeats them.
    record("Entry", { debit: key("boolean"), amount: decimal(9, 2) }),
    record("Stamp", {
      at: key(logical("long", "timestamp-millis")),
      exact: key(logical("long", "timestamp-micros")),
      time: key(logical("int", "time-millis")),
      rate: key(decimal(6, 3)),
      hash: key(fixed("Hash", 4)),
      token: key(logical("string", "uuid")),
      text: key("string"),
    }),
    record("Seat", {
      place: key(record("SeatKey", { row: "int", letter: "string" })),
      tickets: array(record("Ticket", { price: "int" })),
    }),
  ]),
  own("only_lists", [record("Batch", { events: array(record("Event", { name: "string" })) })]),
  own("scalars", [
    record("Sample", {
      id: "long",
      flag: "boolean",
      small: "int",
      large: "long",
      single: "float",
      wide: "double",
      data: "bytes",
      text: "string",
      code: fixed("Code", 3),
      level: optional(enumOf("Level", "LOW", "HIGH")),
      money: decimal(38, 9),
      whole: decimal(60, 0),
      packed: fixed("Packed", 8, { logicalType: "decimal", precision: 18, scale: 4 }),
      anyNumber: logical("bytes", "big-decimal"),
      token: logical("string", "uuid"),
      packedToken: fixed("Token", 16, { logicalType: "uuid" }),
      day: logical("int", "date"),
      timeMillis: logical("int", "time-millis"),
      timeMicros: logical("long", "time-micros"),
      atMillis: logical("long", "timestamp-millis"),
      atMicros: logical("long", "timestamp-micros"),
      atNanos: logical("long", "timestamp-nanos"),
      localMillis: logical("long", "local-timestamp-millis"),
      localMicros: logical("long", "local-timestamp-micros"),
      localNanos: logical("long", "local-timestamp-nanos"),
      span: fixed("Span", 12, { logicalType: "duration" }),
    }),
  ]),
  own("json", [
    record("Document", {
      id: "int",
      nothing: "null",
      numbers: array("long"),
      prices: map(decimal(9, 2)),
      grid: array(array(record("Cell", { value: "double" }))),
      choice: ["int", "string", "Cell"],
      maybe: ["null", "boolean", array("bytes")],
      next: optional("Document"),
    }),
  ]),
  own("names", [
    record("User", {
      select: "int",
      xmin: "double",
      userName: "string",
      user_name: "string",
      home_city: "string",
      home_present: "boolean",
      home: optional(record("Home", { city: "string" })),
      aFieldWithANameThatIsLongerThanTheSixtyThreeBytesThatPostgresKeepsOne: "int",
      aFieldWithANameThatIsLongerThanTheSixtyThreeBytesThatPostgresKeepsTwo: "int",
      groups: array(record("Group", { id: "string", userId: "int", position: "int" })),
    }),
    {
      ...record("Renamed", {}, { table: 'My "Table"' }),
      fields: [{ name: "id", type: "int", column: "Key Column" }],
    },
  ]),
];

/** The cases from the corpus; see `corpus` in needs.ts. */
export const CORPUS_CASES: RelationalCase[] = [
  { name: "interop", paths: [join(CORPUS, "avro/schemas/interop.avsc")] },
  { name: "pizza_orders", paths: [join(CORPUS, "datagen/pizza_orders.avro")] },
  { name: "bdg", paths: [join(CORPUS, "bdg/bdg.avdl")] },
];

/** The model of a case, under Avro's names. */
export async function modelOfCase({ schemas, paths, roots }: RelationalCase) {
  return schemas ? modelOf(schemas, roots) : await loadModel(paths!);
}
