import { primary, tables } from "../../../mod.ts";
import { rec } from "../migrations/migration_cases.ts";
import { deepEqual, equal, ok, throws } from "../../support/assert.ts";
import { modelOfCase, RELATIONAL_CASES } from "../../support/relational_cases.ts";
import { array, map, modelOf } from "../../support/schemas.ts";

/** Each table as `name(column column? key*)`. */
function outline(schemas, roots = []) {
  return tables(modelOf(schemas, roots)).map(({ name, columns, key }) => {
    const mark = (column) =>
      column.name + (key.includes(column) ? "*" : column.nullable ? "?" : "");
    return `${name}(${columns.map(mark).join(" ")})`;
  });
}

const ITEM = rec("OrderItem", { productId: "string" });
const CASES = {
  "a list is a table that points back": [
    [rec("Order", { orderId: "long", items: array(ITEM) })],
    ["order(order_id*)", "order_item(id* order_id position product_id)"],
  ],
  "a second list leaves the main one its name": [
    [rec("Order", { returns: map(ITEM), items: array("OrderItem") })],
    [
      "order(id*)",
      "order_item(id* order_id? order_returns_id? position map_key? product_id)",
    ],
  ],
  "nulls have flags": [
    [rec("A", {
      b: ["null", rec("B", { n: "int" })],
      cs: ["null", array(["null", rec("C", { n: "int" })])],
    })],
    ["a(id* b_present b_n? cs_present)", "c(id* a_id position present n?)"],
  ],
  "a tree points to itself": [
    [rec("Node", { id: "int", below: array("Node"), next: ["null", "Node"] })],
    ["node(id* parent_id? position? node_id next?)"],
  ],
  "an id that cannot be a key gives way": [
    [rec("A", { id: ["null", "int"] }), rec("B", { id: "double" })],
    ["a(id* a_id?)", "b(id* b_id)"],
  ],
  "records of one name take their namespaces": [
    [rec("crm.User"), rec("web.User"), rec("web.Visit")],
    ["crm_user(id*)", "web_user(id*)", "visit(id*)"],
  ],
  "the databases' own names are avoided": [
    [rec("SqliteMaster", { xmin: "int" }), rec("PgClass"), rec("x.Databasechangelog")],
    ["_pg_class(id*)", "_sqlite_master(id* _sqlite_master_xmin)", "x_databasechangelog(id*)"],
  ],
  "given names win, and stand for their part of a path": [
    [rec("A", { n: { is: "int", column: "ID" }, b: { is: rec("B", { c: "int" }), column: "x" } }, {
      table: "T",
    })],
    ["T(id_37386ae0* ID x_c)"],
  ],
  "a record that is only inside JSON has no table": [
    [rec("A", { grid: array(array(rec("B", { cs: array(rec("C")) }))) })],
    ["a(id* grid)"],
  ],
};
for (const [name, [schemas, expected]] of Object.entries(CASES)) {
  Deno.test(`tables: ${name}`, () => deepEqual(outline(schemas), expected));
}

Deno.test("primary takes marks first, then id, then the record's own id", () => {
  const names = (fields) =>
    primary(modelOf([rec("UserCard", fields)]).get("UserCard")).map((f) => f.name);
  const marked = { type: "int", primary: true };
  deepEqual(names({ id: "int", a: marked, b: { is: "int", primary: true } }), ["a", "b"]);
  deepEqual(names({ userCardId: "int", id: "int" }), ["id"]);
  deepEqual(names({ id: array("int"), user_card_id: "int" }), ["user_card_id"]);
  deepEqual(names({ userId: "int" }), []);
});

Deno.test("names do not depend on the order of fields or files", async () => {
  const named = (model) =>
    tables(model).map(({ name, columns }) => [
      name,
      columns.map((column) => `${column.path.map(({ name }) => name)} ${column.name}`).sort(),
    ]);
  for (const each of RELATIONAL_CASES.filter(({ schemas }) => schemas)) {
    const schemas = each.schemas.map((s) => ({ ...s, fields: s.fields.toReversed() })).reverse();
    deepEqual(named(modelOf(schemas, each.roots)), named(await modelOfCase(each)));
  }
});

Deno.test("unfit keys and names are refused", () => {
  const key = (is) => rec("A", { k: { is, primary: true } });
  const cases = [
    [[key(["null", "int"])], /A\.k cannot be in a key, since it can be null/],
    [[key("double")], /of its type/],
    [[key(array(rec("B")))], /of its type/],
    [[key(rec("B", { c: array("int") }))], /A\.k\.c cannot/],
    [[rec("A", {}, { table: "é".repeat(32) })], /1 to 63 bytes/],
    [[rec("A", { a: { is: "int", column: 5 } })], /Cannot use the "column"/],
    [[rec("A", {}, { table: "t" }), rec("B", {}, { table: "T" })], /given twice, in A and B/],
    [[rec("A", { a: { is: "int", column: "c" }, b: { is: "int", column: "c" } })], /given twice/],
  ];
  for (const [schemas, error] of cases) throws(() => outline(schemas), error);
});

Deno.test("a table has at most 1,600 columns", () => {
  const wide = (count) =>
    rec("A", Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, "int"])));
  equal(tables(modelOf([wide(1599)]))[0].columns.length, 1600);
  const chain = (length, fields) =>
    Array.from({ length }, (_, n) => rec(`R${n}`, n < length - 1 ? fields(`R${n + 1}`) : {}));
  for (
    const schemas of [
      [wide(1600)],
      chain(60, (next) => ({ a: next, b: next, n: "int" })),
      chain(60, (next) => ({ a: next, b: next })),
      chain(10_000, (next) => ({ next, n: "int" })),
    ]
  ) throws(() => tables(modelOf(schemas)), /limit of 1,600 columns/);

  const owners = tables(modelOf(chain(10_000, (next) => ({ all: array(next) }))));
  ok(owners.length === 10_000 && owners.every(({ name }, n) => name === `r${n}`));
});
