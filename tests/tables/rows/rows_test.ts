import { fromRows, tables, toRows } from "../../../mod.ts";
import { GenericRecord, parseSchema } from "../../../lib/bindings/mod.ts";
import { definitionOf } from "../../../lib/model/definition_of.ts";
import { deepEqual, equal, notEqual, throws } from "../../support/assert.ts";
import { Random } from "../../support/random.ts";
import { hasValue, randomValue } from "../../support/random_value.ts";
import { modelOfCase, RELATIONAL_CASES } from "../../support/relational_cases.ts";
import { array, map, modelOf, record } from "../../support/schemas.ts";

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const ORDER = record("shop.Order", {
  id: "long",
  items: array(record("Item", { count: "int" })),
  to: ["null", record("Address", { city: "string" })],
  extras: map("Item"),
});
const order = modelOf([ORDER]).get("shop.Order");
const message = () => ({
  id: 7n,
  items: [{ count: 1 }, { count: 2 }],
  to: null,
  extras: new Map(),
});
const holder = (type) => modelOf([record("Holder", { id: "int", value: type })]).get("Holder");

for (const each of RELATIONAL_CASES) {
  Deno.test(`messages of ${each.name} come back from their rows, in any order`, async () => {
    const random = new Random(4);
    for (const { record: root, primary } of tables(await modelOfCase(each))) {
      if (!root.isRoot || !hasValue(definitionOf(root))) continue;
      for (let n = 0; n < 25; n++) {
        const value = randomValue(random, definitionOf(root), { depth: 7 });
        const rows = toRows(root, value);
        if (primary.length > 0) deepEqual(toRows(root, value), rows);
        for (const list of Object.values(rows)) list.reverse();
        deepEqual(fromRows(root, rows), [value]);
      }
    }
  });
}

// The expected ids are from Python's uuid.uuid5, of the names in the comments.
Deno.test("ids are the documented version 5 UUIDs", () => {
  const rows = toRows(order, { ...message(), extras: new Map([["é", { count: 3 }]]) });
  // 16:shop.Order.items1:78:position1:0
  equal(rows.item[0].id, "974372c9-6849-51f2-8076-40fa63069491");
  // 17:shop.Order.extras1:75:entry2:é
  equal(rows.item[2].id, "38df2389-0e5e-5e62-b95d-da8c8fb748b5");

  const tree = modelOf([record("Node", { id: "string", below: array("Node") })]).get("Node");
  const leaf = { id: "b", below: [] };
  const { node } = toRows(tree, { id: "a", below: [leaf, leaf] });
  // 4:Node3:key1:a1:0
  equal(node[0].id, "766ae6f0-9a76-5070-9afa-9f0c28615bdf");
  // 10:Node.below36:<that id>3:key1:b1:1
  equal(node[2].id, "cde0eeef-cf26-5529-90b2-ab6ef554c577");
});

Deno.test("a root with no key gets a new id each time", () => {
  const event = modelOf([record("Event", { name: "string" })]).get("Event");
  notEqual(toRows(event, { name: "" }).event[0].id, toRows(event, { name: "" }).event[0].id);
});

Deno.test("a generic record is a message", () => {
  const schema = record("Holder", { id: "int", value: "string" });
  const generic = new GenericRecord(parseSchema(schema)).put("id", 1).put("value", "a");
  deepEqual(toRows(holder("string"), generic), { holder: [{ id: 1, value: "a" }] });
});

Deno.test("a wrong message is refused with its place", () => {
  const cases = [
    [{ items: [{ count: 1 }, { count: 1.5 }] }, /items\[1\]\.count: expected an int/],
    [{ items: [null] }, /items\[0\]: expected a record/],
    [{ items: undefined }, /items: it is not set/],
    [{ to: { city: "\ud800" } }, /to\.city: .*lone surrogate/],
    [{ to: { city: "", cty: "" } }, /no field "cty"\. Did you mean "city"/],
    [{ extras: {} }, /extras: expected a Map/],
  ];
  for (const [change, error] of cases) {
    throws(() => toRows(order, { ...message(), ...change }), error);
  }
  throws(() => toRows(order.dependencies[0], {}), /shop.Item is no root/);
  throws(() => toRows(undefined, {}), /need an entity/);
  throws(() => toRows(order, message(), { dialect: "postgres" }), /Did you mean "postgresql"/);

  const tree = modelOf([record("Node", { below: array("Node") })]).get("Node");
  const loop = { below: [] };
  loop.below.push(loop);
  throws(() => toRows(tree, loop), /limit of 1000 levels/);
});

Deno.test("what a database would change or cannot hold is refused", () => {
  const upper = "5F0C7F0E-8F6B-4C57-9D53-0B1F4C3A2E10";
  const cases = [
    ["string", "a\0b", "sqlite", /NUL/],
    ["string", "a\0b", "postgresql", /NUL/],
    ["double", NaN, "sqlite", /cannot hold NaN/],
    ["float", -0, "sqlite", /cannot hold -0/],
    [logical("string", "uuid"), upper, undefined, /lower case/],
    [logical("string", "uuid"), "none", "postgresql", /a UUID/],
    [logical("bytes", "big-decimal"), "1E+3", "postgresql", /no exponent/],
    [logical("long", "local-timestamp-millis"), 2n ** 62n, "sqlite", /million years/],
    [logical("int", "time-millis"), 86_400_000, "postgresql", /within a day/],
    [logical("bytes", "decimal", { precision: 4, scale: 2 }), "1.005", undefined, /2 digits/],
  ];
  for (const [type, value, dialect, error] of cases) {
    throws(() => toRows(holder(type), { id: 1, value }, { dialect }), error);
  }
});

Deno.test("what a driver may have rounded is refused", () => {
  const cases = [
    ["long", 2 ** 60, /expected a long/],
    [array("long"), [2 ** 60], /as text/],
    [logical("long", "timestamp-micros"), new Date(0), /as text/],
    [logical("long", "timestamp-millis"), "2026-01-31 12:00:00.0001+00", /at most 3 digits/],
    [logical("bytes", "decimal", { precision: 4, scale: 2 }), 1.5, /as a string/],
  ];
  for (const [type, value, error] of cases) {
    throws(() => fromRows(holder(type), { holder: [{ id: 1, value }] }), error);
  }
});

Deno.test("rows that contradict each other are refused", () => {
  const cases = [
    [(rows) => rows.item[1].position = 0, /"position" in row 2 of "item": .* twice/],
    [(rows) => rows.order.push(rows.order[0]), /key occurs twice/],
    [(rows) => rows.order[0].to_city = "Rome", /it is false, but "to_city" has a value/],
    [(rows) => rows.order[0].to_present = true, /"to_city" .* it is null/],
    [(rows) => delete rows.item[0].count, /lacks this column/],
    [(rows) => delete rows.order, /no list for the table "order"/],
  ];
  for (const [damage, error] of cases) {
    const rows = toRows(order, message());
    damage(rows);
    throws(() => fromRows(order, rows), error);
  }
});

Deno.test("a key that names no table is refused only while a table is absent", () => {
  const { item, ...rest } = toRows(order, message());
  throws(
    () => fromRows(order, { ...rest, audit: [], items: item }),
    /"items".*Did you mean "item"/s,
  );
  throws(() => fromRows(order, { ...rest, lineRows: item }), /"lineRows", which is no table/);
  deepEqual(fromRows(order, { ...rest, item, audit: [] }), fromRows(order, { ...rest, item }));
  deepEqual(fromRows(order, rest)[0].items, []);
});
