import * as sofa from "@sofa/cli";
import { deepEqual, equal, ok, throws } from "../support/assert.ts";
import { array, enumOf, map, modelOf, record } from "../support/schemas.ts";

const names = (list) => list.map(({ name }) => name);
const roles = (schemas, roots?) =>
  Object.fromEntries(modelOf(schemas, roots).entities.map(({ name, role }) => [name, role]));

Deno.test("a role is the first of root, owner and dependent that holds", () => {
  const schemas = [
    record("Top", { one: "One", many: ["null", map(["null", "Middle"])] }),
    record("Middle", { leaves: array("Leaf"), again: array("Leaf") }),
    record("Leaf"),
    record("One", { nested: array(array("Far")), wide: array(["Far", "int"]) }),
    record("Far"),
  ];
  const expected = { Top: "root", Middle: "owner", Leaf: "dependent", One: "child", Far: "child" };
  deepEqual(roles(schemas), expected);
  deepEqual(roles(schemas, ["Leaf"]), { ...expected, Leaf: "root" });
  deepEqual(names(modelOf(schemas).get("Leaf").owners), ["Middle"]);
});

Deno.test("a tree is a root, an owner and a dependent", () => {
  const node = modelOf([record("Node", { children: array("Node") })]).get("Node");
  deepEqual([node.isRoot, node.isOwner, node.isDependent], [true, true, true]);
});

Deno.test("a cycle gets one root in any file order, unless something leads into it", () => {
  const cycle = [record("Item", { order: "Order" }), record("Order", { items: array("Item") })];
  deepEqual(roles(cycle), { Item: "dependent", Order: "root" });
  deepEqual(roles(cycle.toReversed()), { Item: "dependent", Order: "root" });
  deepEqual(roles(cycle, ["Item"]), { Item: "root", Order: "owner" });
  equal(roles([...cycle, record("Shop", { order: "Order" })]).Order, "owner");
});

const model = modelOf([
  record("Order", {
    id: "int",
    ship: ["null", "Address"],
    box: "Box",
    state: enumOf("State", "A"),
  }),
  record("Address", { city: "string", geo: record("Geo", { lat: "double" }), next: "Address" }),
  record("Box", { items: array("Item") }),
  record("Item", { price: record("Price", { cents: "int" }), order: ["null", "Order"] }),
], ["Order"]);
const order = model.get("Order");

Deno.test("traversal ends on cycles, and may stop at dependents", () => {
  const all = ["Address", "Geo", "Box", "Item", "Price", "State"];
  deepEqual(names(sofa.dependenciesRecursiveAll(order)), all);
  const near = all.filter((name) => name !== "Price");
  deepEqual(names(sofa.dependenciesRecursiveUpToClosestDependent(order)), near);
});

Deno.test("flattening inlines one-to-one records, but none into itself", () => {
  const fields = sofa.flattenFields(order);
  deepEqual(names(fields), ["id", "ship_city", "ship_geo_lat", "ship_next", "box_items", "state"]);
  deepEqual(fields.map(({ nullable }) => nullable), [false, true, true, true, false, false]);
  deepEqual(names(sofa.recordLists(fields)), ["box_items"]);
  equal(sofa.noRecordLists(fields).length, 5);
  deepEqual(names(sofa.flattenRecords(order)), ["Address", "Geo", "Box"]);
});

Deno.test("the flattened owners are the nearest roots or dependents above", () => {
  deepEqual(names(sofa.flattenOwners(model.get("Item"))), ["Order"]);
  deepEqual(names(sofa.flattenOwners(model.get("Geo"))), ["Order"]);
  deepEqual(names(sofa.flattenOwners(model.get("Price"))), ["Item"]);
});

Deno.test("display names come from symbol_aliases, or else are the symbols", () => {
  const schemas = [{ ...enumOf("A", "X"), symbol_aliases: ["Ex"] }, enumOf("B", "Y")];
  deepEqual(sofa.enums(modelOf(schemas).entities).map((e) => e.displayNames), [["Ex"], ["Y"]]);
});

Deno.test("a chain of 10,000 records is ordinary input", () => {
  const chain = Array.from(
    { length: 10_000 },
    (_, i) => record(`R${i}`, { next: i < 9_999 ? `R${i + 1}` : "int" }),
  );
  const long = modelOf([chain]);
  const first = long.get("R0");
  deepEqual(names(long.entities.filter(({ isRoot }) => isRoot)), ["R0"]);
  equal(sofa.dependenciesRecursiveAll(first).length, 9_999);
  equal(sofa.flattenFields(first)[0].path.length, 10_000);
  deepEqual(names(sofa.flattenOwners(long.get("R9999"))), ["R0"]);
  ok(sofa.schemaJson(first).includes('"name":"R9999"'));
});

Deno.test("flattening that doubles at each step is refused", () => {
  const doubling = Array.from(
    { length: 60 },
    (_, i) => record(`R${i}`, i < 59 ? { a: `R${i + 1}`, b: `R${i + 1}` } : {}),
  );
  throws(() => sofa.flattenFields(modelOf([doubling]).get("R0")), /limit of 100000/);
});
