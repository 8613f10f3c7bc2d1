import { DatabaseSync } from "node:sqlite";
import { deepEqual, rejects, throws } from "../../support/assert.ts";
import { Project } from "../../support/project.ts";
import { array, map, record } from "../../support/schemas.ts";
import { generateStores, SHOP } from "../../support/stores.ts";
import { load } from "../../support/typescript.ts";

async function open(project: Project, schemas, options = {}) {
  await generateStores(project, { schemas }, [{
    path: "typescript",
    options: { store: true, ...options },
  }]);
  const db = new DatabaseSync(":memory:");
  db.exec(project.read("db/sqlite/schema.sql"));
  return { db, ...await load(project, "generated/typescript/mod.ts") };
}

Deno.test("a store takes the values that the options give its classes", async () => {
  using project = new Project();
  const day = { type: "int", logicalType: "date", primary: true };
  const schema = record("Visit", {
    day,
    equals: "long",
    notes: array(record("Note", { n: "long" })),
  });
  const { db, VisitStore } = await open(project, [schema], { long: "number", logicalTypes: false });
  const visit = { day: 1, equals_: 7, notes: [{ n: 2 }] };
  await new VisitStore(db).save(visit);
  deepEqual(structuredClone(await new VisitStore(db).find(1)), visit);
  deepEqual(db.prepare("SELECT day FROM visit").get().day, "1970-01-02");
});

Deno.test("a save keeps the user's own rows that refer to the message", async () => {
  using project = new Project();
  const { db, OrderStore } = await open(project, SHOP);
  const store = new OrderStore(db);
  await store.save({ id: 1n, note: "a", items: [] });
  db.exec(
    'CREATE TABLE memo (id REFERENCES "order" ON DELETE CASCADE); INSERT INTO memo VALUES (1)',
  );
  await store.save({ id: 1n, note: "b", items: [] });
  deepEqual(db.prepare("SELECT * FROM memo").all().length, 1);
});

Deno.test("a store reads older JSON with defaults, and refuses rows that do not fit", async () => {
  using project = new Project();
  const cell = { type: "record", name: "Cell", fields: [{ name: "n", type: "long", default: 5 }] };
  const to = ["null", record("Place", { city: "string" })];
  const schema = record("Sheet", { id: "int", cells: map(array(cell)), to, on: "boolean" });
  const { db, SheetStore } = await open(project, [schema]);
  const store = new SheetStore(db);
  async function after(change: string) {
    await store.save({ id: 1, cells: new Map(), to: null, on: true });
    db.exec(`UPDATE sheet SET ${change}`);
    return structuredClone(await store.find(1));
  }
  const { cells } = await after(`cells = '{"2": [{}], "1": [{"n": 9007199254740993}]}'`);
  deepEqual([...cells], [["2", [{ n: 5n }]], ["1", [{ n: 2n ** 53n + 1n }]]]);
  await rejects(after(`cells = '{"a": [{"m": 1}]}'`), /cells: .* without the field m/);
  await rejects(after(`cells = '{"a": [{"n": "1"}]}'`), /cells: .* of the type long/);
  await rejects(after("cells = '{'"), /cells: expected JSON/);
  await rejects(after("to_city = 'Rome'"), /to: it is marked as null, but city has a value/);
  await rejects(after("to_present = 1"), /to.city: its column is NULL/);
  await rejects(after('"on" = 2'), /on: expected a boolean/);
  throws(() => new SheetStore("shop.db"), /needs a connection of pg/);
});

Deno.test("a store needs classes", async () => {
  using project = new Project();
  await rejects(open(project, SHOP, { style: "interfaces" }), /needs the classes of messages/);
});
