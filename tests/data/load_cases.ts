// The behaviour of `load` and `dump`, which is the same on each database.

import { readFileSync, writeFileSync } from "node:fs";
import { dump, writeRecords } from "../../lib/data/mod.ts";
import { loadModel } from "../../mod.ts";
import { deepEqual, equal, match, rejects } from "../support/assert.ts";
import { linesOf } from "../support/data_files.ts";
import { regenerate, SHOP } from "../support/databases.ts";
import { loading } from "../support/loading.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const ITEM = record("Item", { sku: "string" });
const order = (more = {}, name = "shop.Order", rest = {}) =>
  record(name, { id: "long", items: array(ITEM), ...more }, rest);
const ORDER = order();
const NOTE = { note: { field: { type: ["null", "string"], default: null } } };

/** An order whose items have one letter each. */
const o = (id: number, skus = "", more = {}) => ({
  id,
  items: [...skus].map((sku) => ({ sku })),
  ...more,
});
const range = (count: number, make) => Array.from({ length: count }, (_, at) => make(at + 1));
const counts = ([{ added, replaced, unchanged }]) => [added, replaced, unchanged];

export function loadCases(dialect: string) {
  const test = (name: string, body) =>
    Deno.test(`${dialect}: ${name}`, async () => {
      await using db = await loading(dialect);
      await body(db);
    });

  test("a file makes its tables, and loading it twice changes nothing", async (db) => {
    const file = await db.file("a.avro", ORDER, [o(2, "ab"), o(1, "c")]);
    deepEqual(await db.load(file), [{
      record: "shop.Order",
      key: ["id"],
      isGuessed: true,
      added: 2,
      replaced: 0,
      unchanged: 0,
      carried: 0,
      tables: [{ name: "order", rows: 2, isNew: true }, { name: "item", rows: 3, isNew: true }],
    }]);
    deepEqual(counts(await db.load(file)), [0, 0, 2]);
    deepEqual(await db.messages("Order"), [o(1, "c"), o(2, "ab")]);
    deepEqual(await db.rows("SELECT record, format, settings FROM sofa__schemas"), [
      "shop.Order|1|{}",
    ]);
    const constraints = await db.using(async ({ inspector }) =>
      (await inspector.tables()).find(({ name }) => name === "item")
    );
    deepEqual(
      [constraints.key.columns, constraints.foreignKeys.length, constraints.indexes.length],
      [["id"], 1, 1],
    );
  });

  test("the last message wins, within a batch and across batches", async (db) => {
    const many = range(2500, (id) => o(id, "xy"));
    const file = await db.file("a.avro", ORDER, [
      o(1, "abc"),
      o(1, "bc"),
      ...many.slice(1),
      o(2, "z"),
    ]);
    deepEqual(counts(await db.load(file, { key: ["id"] })), [2500, 2, 0]);
    deepEqual(await db.messages(), [o(1, "bc"), o(2, "z"), ...many.slice(2)]);
    // The choice of the key is kept.
    await db.load(await db.file("b.avro", ORDER, [o(1, "c")]));
    deepEqual((await db.messages())[0], o(1, "c"));
  });

  test("a large load leaves the indexes as they were, whether it fails or not", async (db) => {
    const many = range(2500, (id) => o(id, "xy"));
    await db.load(await db.file("none.avro", ORDER, []));
    await db.using((connection) => connection.execute('CREATE INDEX "my ""own""" ON item (sku)'));
    const structure = () =>
      db.using(async ({ inspector }) => (await inspector.tables()).map(({ indexes }) => indexes));
    const before = await structure();
    equal(before.flat().length, 2);
    await rejects(db.load(await db.file("a.avro", ORDER, [...many, o(2500, "z")])), /record 2501/);
    deepEqual(await structure(), before);
    await db.load(await db.file("b.avro", ORDER, many));
    deepEqual(await structure(), before);
    deepEqual(await db.messages(), many);
  });

  test("a guessed key never costs a record", async (db) => {
    const twice = await db.file("a.avro", ORDER, [o(1, "a"), o(1, "a"), o(1, "b")]);
    await rejects(
      db.load(twice),
      /record 3 of \S*a.avro: it has the id 1 of record 2 [^]*--key id[^]*--no-key/,
    );
    deepEqual(await db.tables(), []);
    const far = await db.file("b.avro", ORDER, [...range(7000, o), o(1, "b")]);
    await rejects(db.load(far), /record 7001 of \S*b.avro: it has the id 1 of an earlier message/);

    await db.load(await db.file("c.avro", ORDER, [o(1, "a")]));
    const other = await db.file("d.avro", ORDER, [o(2), o(1, "b")]);
    await rejects(db.load(other), /record 2 of/);
    deepEqual(counts(await db.load(other, { key: [] })), [2, 0, 0]);
    deepEqual(await db.messages(), [o(1, "a"), o(2), o(1, "b")]);
    await rejects(db.load(other, { key: ["id"] }), /have no key[^]*--rebuild/);
    await rejects(
      db.load(other, { key: ["id"], rebuild: true }),
      /new key does not tell them apart/,
    );
    equal((await db.messages()).length, 3);
  });

  test("another key takes the place of a guessed one", async (db) => {
    const schema = order({ shop: "string" });
    await db.load(await db.file("a.avro", schema, [o(1, "a", { shop: "y" })]));
    const next = await db.file("b.avro", schema, [o(1, "b", { shop: "x" })]);
    await rejects(db.load(next, { key: ["id", "shp"] }), /Did you mean "shop"/);
    await rejects(db.load(next, { key: ["items"] }), /cannot be in a key/);
    await db.load(next, { key: ["id", "shop"] });
    deepEqual(await db.messages(), [o(1, "b", { shop: "x" }), o(1, "a", { shop: "y" })]);
  });

  test("older files are resolved, and what a newer one adds is not lost", async (db) => {
    const v2 = order(NOTE, "shop.v2.Order");
    const older = await db.file("1.avro", order({ id: "int" }, "shop.v1.Order"), [o(1, "a")]);
    // The fullest version makes the tables, wherever it stands.
    await db.load([await db.file("2.avro", v2, [o(2, "", { note: "n" })]), older], { key: ["id"] });
    const stored = [o(1, "a", { note: null }), o(2, "", { note: "n" })];
    deepEqual(await db.messages(), stored);

    const v3 = order({ ...NOTE, rank: { field: { type: "int", default: 0 } } }, "shop.v3.Order");
    const newer = await db.file("3.avro", v3, [o(3, "c", { note: null, rank: 5 })]);
    await rejects(
      db.load(newer),
      /cannot keep shop.v3.Order.rank of[^]*--rebuild[^]*--allow-loss shop.v3.Order.rank/,
    );
    await db.load(newer, { allowLoss: ["rank"] });
    deepEqual(await db.messages(), [...stored, o(3, "c", { note: null })]);
    deepEqual(counts(await db.load(newer, { rebuild: true })), [0, 1, 0]);
    deepEqual(counts(await db.load(older)), [0, 0, 1]);
    deepEqual((await db.messages("shop.v3.Order")).map(({ rank }) => rank), [0, 0, 5]);
  });

  test("a wider type or a new symbol is refused with a way on", async (db) => {
    const version = (id, ...symbols) => record("A", { id, e: enumOf("E", ...symbols) });
    await db.load(await db.file("1.avro", version("int", "X"), [{ id: 1, e: "X" }]));
    const newer = await db.file("2.avro", version("long", "X", "Y"), [{ id: 2 ** 40, e: "Y" }]);
    await rejects(db.load(newer), /record 1 of \S+ id: long cannot be read as int[^]*--rebuild/);
    await db.load(newer, { rebuild: true });
    deepEqual(await db.messages(), [{ id: 1, e: "X" }, { id: 2 ** 40, e: "Y" }]);
  });

  test("a rebuild drops no stored field unasked, also where tables own each other", async (db) => {
    const team = (more) =>
      record("Team", {
        id: "int",
        members: array(record("Member", { leads: array("Team") })),
        ...more,
      });
    const message = (more) => ({
      id: 1,
      members: [{ leads: [{ id: 2, members: [], ...more }] }],
      ...more,
    });
    await db.load(await db.file("1.avro", team({ old: "int" }), [message({ old: 1 })]));
    const newer = await db.file("2.avro", team(NOTE), []);
    await rejects(db.load(newer, { rebuild: true }), /cannot keep Team.old of the table "team"/);
    deepEqual(await db.messages(), [message({ old: 1 })]);
    await db.load(newer, { rebuild: true, allowLoss: ["old"] });
    deepEqual(await db.messages(), [message({ note: null })]);
  });

  test("a value is not rounded or replaced on its way to another version", async (db) => {
    const version = (size, ...symbols) =>
      record("A", { size, e: { ...enumOf("E", ...symbols), default: "X" } });
    await db.load(await db.file("1.avro", version("double", "X"), []));
    const load = async (size, e, options?) =>
      await db.load(await db.file("2.avro", version("long", "X", "Y"), [{ size, e }]), options);
    await load(7, "X");
    await rejects(
      load(2n ** 53n + 1n, "X"),
      /record 1 of \S+ size: 9007199254740993 would be rounded/,
    );
    await rejects(load(8, "Y"), /e: the symbol Y would become X[^]*--allow-loss/);
    await load(9, "Y", { allowLoss: ["A.e"] });
    await rejects(load(2n ** 53n + 1n, "Y", { allowLoss: ["A.e"] }), /would be rounded/);
    deepEqual(await db.messages(), [{ size: 7, e: "X" }, { size: 9, e: "X" }]);
  });

  test("tables are not made anew over what a user added", async (db) => {
    await db.load(await db.file("1.avro", ORDER, [o(1, "a")]), { key: ["id"] });
    await db.exec(`ALTER TABLE "order" ADD COLUMN seen integer; UPDATE "order" SET seen = 1;
      CREATE TABLE parcel (of bigint REFERENCES "order" ON DELETE CASCADE); INSERT INTO parcel VALUES (1)`);
    const newer = await db.file("2.avro", order(NOTE), [o(1, "b", { note: null })]);
    await rejects(
      db.load(newer, { rebuild: true }),
      /"seen" of "order"[^]*"parcel" refers to "order"/,
    );
    await db.load(newer, { allowLoss: ["*"] });
    deepEqual(await db.messages(), [o(1, "b")]);
    const warnings = [];
    await db.lines(undefined, { onWarning: ({ message }) => warnings.push(message) });
    match(warnings.join(), /leaves out .*: order.seen$/);
    deepEqual(await db.rows('SELECT seen, of FROM "order", parcel'), ["1|1"]);
  });

  test("a foreign key that a user added is checked, and lists in lists still go", async (db) => {
    const schema = record("A", { id: "int", bs: array(record("B", { cs: array(record("C")) })) });
    const message = (id, count) => ({ id, bs: [{ cs: range(count, () => ({})) }] });
    await db.load(await db.file("a.avro", schema, [message(1, 3)]), { key: ["id"] });
    await db.exec(
      "CREATE TABLE mine (b_id " +
        `${dialect === "sqlite" ? "text" : "uuid"} REFERENCES b)`,
    );
    await db.load(await db.file("a.avro", schema, [message(1, 2)]));
    deepEqual(await db.rows("SELECT count(*) FROM c"), ["2"]);
    await db.exec("INSERT INTO mine SELECT id FROM b");
    await rejects(db.load(await db.file("a.avro", schema, [message(1, 1)])), /foreign key/i);
    deepEqual(await db.messages(), [message(1, 2)]);
  });

  test("records with the same names get tables of their own", async (db) => {
    const files = [
      await db.file("1.avro", order({}, "crm.Order"), [o(1, "a")]),
      await db.file("2.avro", order({}, "web.Order"), [o(1, "b")]),
    ];
    await db.load(files);
    deepEqual((await db.tables()).sort(), [
      "item",
      "order",
      "order_item",
      "sofa__schemas",
      "web_order",
    ]);
    deepEqual(await db.messages("web.Order"), [o(1, "b")]);
    await rejects(db.messages("Order"), /Name one: crm.Order, web.Order/);
    await rejects(db.messages("web.Ordr"), /Did you mean "web.Order"/);
  });

  test("a load is whole or nothing, and names the record and the field", async (db) => {
    const good = await db.file("good.avro", ORDER, [o(1, "a")]);
    await db.load(good, { key: ["id"] });
    const many = range(4000, (id) => o(id, "bb"));
    const nul = await db.file("nul.avro", ORDER, [...many, o(1, "x\0")]);
    await rejects(db.load(nul), /store record 4001 of \S*nul.avro: items\[1\].sku: .*NUL/);
    const cut = await db.file("cut.avro", ORDER, many);
    writeFileSync(cut, readFileSync(cut).subarray(0, -20));
    await rejects(db.load(cut), /cut.avro is cut short/);
    db.project.write({ "bad.jsonl": '{"id": 5, "items": []}\n\n{"id": 6, "items": [{"sku": 1}]}' });
    await rejects(
      db.load([good, db.project.path("bad.jsonl")]),
      /record 2 of \S*bad.jsonl \(line 3\): items\[0\].sku/,
    );
    deepEqual(await db.messages(), [o(1, "a")]);
  });

  test("what the database refuses is traced to its record", async (db) => {
    const schema = order({ code: { field: { type: "string", "sql.unique": true } } });
    const coded = range(700, (id) => o(id, "a", { code: `c${id}` }));
    const clash = await db.file("a.avro", schema, coded.with(500, o(501, "", { code: "c7" })));
    await rejects(db.load(clash), /store record 501 of \S*a.avro: code: .*unique/i);
    await db.load(await db.file("b.avro", schema, coded), { key: ["id"] });
    const load = async (...pairs) =>
      await db.load(
        await db.file("c.avro", schema, pairs.map(([id, code]) => o(id, "", { code }))),
      );
    await rejects(load([1, "free"], [2, "c3"]), /store record 2 of \S*c.avro: code: .*unique/i);
    // Each of these is fine after the one before it.
    const handed = [[2, "spare"], [1, "other"], [2, "c1"], [900, "c2"]];
    await load(...handed);
    await load(...handed);
    deepEqual((await db.messages()).slice(0, 2).map(({ code }) => code), ["other", "c1"]);
  });

  test("tables that do not fit are refused with the differences", async (db) => {
    await db.exec('CREATE TABLE "order" (id text PRIMARY KEY, owner text NOT NULL)');
    const file = await db.file("a.avro", ORDER, [o(1)]);
    await rejects(db.load(file), /do not fit shop.Order[^]*"id" of "order" is text[^]*"owner"/i);
    deepEqual(await db.tables(), ["order"]);
  });

  test("tables that were dropped or migrated by hand are followed", async (db) => {
    await db.load(await db.file("a.avro", order({ old: "int" }), [o(1, "", { old: 1 })]));
    await db.exec('DROP TABLE item; DROP TABLE "order"');
    await db.load(await db.file("b.avro", order({ mail: "int" }), [o(2, "a", { mail: 2 })]));
    await db.exec('ALTER TABLE "order" RENAME COLUMN mail TO email');
    await rejects(db.messages(), /do not fit[^]*"mail"/);
    await db.load(await db.file("c.avro", order({ email: "int" }), [o(3, "", { email: 3 })]));
    deepEqual(await db.messages(), [o(2, "a", { email: 2 }), o(3, "", { email: 3 })]);
  });

  test("JSON takes the given schema, and later the kept one", async (db) => {
    db.project.write({
      "order.avsc": ORDER,
      "1.json": [o(1, "a")],
      "2.jsonl": JSON.stringify(o(2)),
    });
    const [schema, first, second] = ["order.avsc", "1.json", "2.jsonl"].map((it) =>
      db.project.path(it)
    );
    await rejects(db.load(first), /no schema of its own[^]*--schema/);
    await db.load(first, { schema });
    await db.load(second);
    deepEqual(await db.messages(), [o(1, "a"), o(2)]);
    db.project.write({ "order.avsc": order(NOTE) });
    deepEqual((await db.messages(undefined, { schema }))[1], o(2, "", { note: null }));
  });

  test("a kept schema of a later format is refused", async (db) => {
    const file = await db.file("a.avro", ORDER, [o(1)]);
    await db.load(file);
    await db.exec("UPDATE sofa__schemas SET format = 2");
    for (const work of [() => db.load(file), () => db.messages()]) {
      await rejects(work, /format 2, which a newer SOFA/);
    }
  });

  test("a model's tables must be there, and take its older files", async (db) => {
    db.project.write({ "shop.avdl": SHOP });
    await regenerate(db.project, { dialect });
    const model = await loadModel(db.project.path("shop.avdl"));
    const older = record("shop.Order", {
      id: "int",
      code: "string",
      status: enumOf("Status", "NEW"),
      total: { type: "bytes", logicalType: "decimal", precision: 5, scale: 2 },
      placedAt: { type: "long", logicalType: "timestamp-millis" },
      items: array(record("Item", { sku: "string", quantity: "int" })),
    });
    const message = (code) => ({
      id: 1,
      code,
      status: "NEW",
      total: "1.50",
      placedAt: new Date(0),
      items: [],
    });
    const file = await db.file("a.avro", older, [message("a"), message("b")]);
    await rejects(db.load(file, { model }), /("order" is missing|no such file)[^]*sofa migrate/);
    await db.exec(db.project.read("db/sql/schema.sql"));
    deepEqual(counts(await db.load(file, { model })), [1, 1, 0]);
    const long = await db.file("b.avro", older, [message("x".padEnd(41))]);
    await rejects(db.load(long, { model }), /code: expected a string of at most 40/);
    deepEqual((await db.messages("Order", { model })).map(({ code, note }) => [code, note]), [[
      "b",
      null,
    ]]);
    deepEqual((await db.tables()).sort(), ["item", "order"]);
  });

  test("a message of a tree is found by its fields, also after a rename", async (db) => {
    const tree = (name) =>
      record(name, { id: "long", kids: array(name) }, { table: "node", aliases: ["Old"] });
    const node = (id, ...kids) => ({ id, kids });
    const many = range(7000, (id) => node(id + 5));
    await db.load(
      await db.file("a.avro", tree("Old"), [node(1, node(2, node(1))), node(2), ...many]),
    );
    db.project.write({ "new.avsc": tree("New") });
    const model = await loadModel(db.project.path("new.avsc"));
    const file = await db.file("b.avro", tree("New"), [node(1, node(3)), node(2), ...many]);
    deepEqual(counts(await db.load(file, { model })), [0, 1, 7001]);
    deepEqual(await db.messages("New", { model }), [node(1, node(3)), node(2), ...many]);
    deepEqual(await db.rows("SELECT count(*) FROM node"), ["7003"]);
    const [{ indexes }] = await db.using(({ inspector }) => inspector.tables());
    equal(indexes.length, 1);
  });

  test("a dump is in the order of the keys' values", async (db) => {
    const cases = [
      ["long", [-(2n ** 63n), -10, 9, 10, 2n ** 62n]],
      ["string", ["", "B", "a", "a b", "ab", "é", "\uffff", "😀"]],
      ["bytes", [[], [0], [0, 1], [200]].map((bytes) => Uint8Array.from(bytes))],
      [{ type: "bytes", logicalType: "decimal", precision: 5, scale: 1 }, [
        "-10.0",
        "-9.5",
        "-0.1",
        "0.0",
        "9.0",
        "10.0",
      ]],
      [{ type: "int", logicalType: "date" }, [
        "-000010-01-01",
        "-000002-01-01",
        "0001-01-01",
        "2026-01-31",
        "+010000-01-01",
      ]],
    ];
    for (const [index, [id, keys]] of cases.entries()) {
      const [schema, sorted] = [record(`K${index}`, { id }), keys.map((id) => ({ id }))];
      await db.load(await db.file("a.avro", schema, sorted.toReversed()));
      deepEqual(
        await db.lines(`K${index}`),
        await linesOf(await db.file("b.avro", schema, sorted)),
      );
    }
  });

  test("awkward texts and numbers come back as they were", async (db) => {
    const texts = [
      "\ufeffmark",
      "\ufffe",
      "\\N",
      "\\.",
      "a\tb\r\nc\\",
      "",
      " ",
      "NULL",
      "{\"'}",
      "é".repeat(70_000),
    ];
    const schema = record("A", {
      id: "string",
      text: "string",
      float: "float",
      double: "double",
      data: "bytes",
    });
    const messages = (float) =>
      texts.map((text, at) => (
        {
          id: `${at}${text.slice(0, 9)}`,
          text,
          float,
          double: [1e-7, -1e21, 5e-324, 0.1 + 0.2, -Infinity][at % 5],
          data: new Uint8Array(at % 2),
        }
      ));
    for (const float of [Math.fround(7.038531e-26), 16777216]) {
      const file = await db.file("a.avro", schema, messages(float));
      await db.load(file, { key: ["id"] });
      deepEqual(await db.lines(), await linesOf(file));
    }
  });

  test("rows that were spoilt by hand fail a dump, and a load mends them", async (db) => {
    const file = await db.file("a.avro", ORDER, [o(1, "ab")]);
    await db.load(file, { key: ["id"] });
    await db.exec('UPDATE item SET "position" = 0');
    const error = await db.messages().catch((error) => error);
    match(
      error.message,
      /"position" in the row with id "[\da-f-]+" of "item": its list has it twice/,
    );
    await db.load(file);
    deepEqual(await db.messages(), [o(1, "ab")]);
  });

  test("a dump gives generic records of one moment", async (db) => {
    if (dialect === "sqlite") await db.exec("PRAGMA journal_mode = WAL");
    const [before, after] = ["a", "bc"].map((skus) => range(5000, (id) => o(id, skus)));
    const file = await db.file("a.avro", ORDER, before);
    await db.load(file, { key: ["id"] });
    const orders = await dump("shop.Order", { database: db.url });
    async function* disturbed() {
      for await (const order of orders) {
        if (order.get("id") === 1n) await db.load(await db.file("b.avro", ORDER, after));
        yield order;
      }
    }
    await writeRecords(db.project.path("c.avro"), orders.schema, disturbed());
    deepEqual(await linesOf(db.project.path("c.avro")), await linesOf(file));
    deepEqual(await db.messages(), after);
  });
}
