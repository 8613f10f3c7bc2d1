import { fromRows, toRows } from "../../mod.ts";
import { decimal, logical, rec } from "../tables/migrations/migration_cases.ts";
import { expectMessages, insertMessages, Versions } from "../tables/migrations/proofs.ts";
import { databaseSuite } from "../tables/dialects/suite.ts";
import { deepEqual, equal, rejects } from "../support/assert.ts";
import { openPostgres, postgres } from "../support/postgres.ts";
import { RELATIONAL_CASES } from "../support/relational_cases.ts";
import { array, enumOf } from "../support/schemas.ts";

// pglite takes a second to start, and each step needs a fresh database.
databaseSuite("postgresql", postgres ? 5 : 40);

Deno.test("the shop goes through a driver with no dialect and no settings", async () => {
  using project = new Versions();
  await using db = await openPostgres();
  const { model, sql } = await project.run({ paths: RELATIONAL_CASES[0].paths });
  await db.exec(sql);
  const order = model.get("shop.Order");
  const message = {
    orderId: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
    customer: { id: 2n ** 63n - 1n, email: "ada@example.com", address: null },
    placedAt: new Date("2026-01-31T12:00:00.123Z"),
    status: "PAID",
    items: [{ product: { sku: "tea", price: "-99999999.99" }, quantity: 2 }],
    note: null,
  };
  await db.insert(toRows(order, message));
  deepEqual(fromRows(order, await db.dump(db.parsed)), [message]);
});

Deno.test("times come back the same in any time zone", async () => {
  const { name: _name, ...scalars } = RELATIONAL_CASES.find(({ name }) => name === "scalars");
  using project = new Versions();
  await using db = await openPostgres();
  const { model, sql } = await project.run(scalars);
  await db.exec(`${sql} SET TIME ZONE 'America/St_Johns'; SET intervalstyle = iso_8601`);
  const [[sample, messages]] = await insertMessages(db, "postgresql", model, 40);
  deepEqual(fromRows(sample, await db.dump()), messages);
});

Deno.test("PostgreSQL refuses what is beyond its ranges", async () => {
  using project = new Versions();
  await using db = await openPostgres();
  const span = { type: "fixed", name: "Span", size: 12, logicalType: "duration" };
  const fields = { day: logical("int", "date"), at: logical("long", "timestamp-micros"), span };
  const { model, sql } = await project.run({ schemas: [rec("A", fields)] });
  await db.exec(sql);
  const good = { day: "2026-01-31", at: 0n, span: { months: 0, days: 0, milliseconds: 0 } };
  const long = { ...good.span, months: 2 ** 31 };
  for (const bad of [{ day: "-005000-01-01" }, { at: -(2n ** 63n) }, { span: long }]) {
    const rows = toRows(model.get("A"), { ...good, ...bad }, { dialect: "postgresql" });
    await rejects(db.insert(rows), /out of range/);
  }
});

Deno.test("an allowed narrower type takes the rows that fit, and rounds none", async () => {
  const micros = logical("long", "timestamp-micros");
  const cases = [
    [decimal(5, 2), decimal(5, 1), "1.20", "1.25"],
    ["double", "int", 2, 1.5],
    ["double", "float", NaN, 0.1],
    ["long", "double", 2n ** 53n, 2n ** 53n + 1n],
    [micros, logical("long", "timestamp-millis"), 1000n, 1001n],
  ];
  for (const [wide, narrow, fits, rounds] of cases) {
    using project = new Versions();
    await using db = await openPostgres();
    const { model, sql } = await project.run({ schemas: [rec("A", { id: "int", x: wide })] });
    await db.exec(sql);
    for (const [id, x] of [fits, rounds].entries()) {
      await db.insert(toRows(model.get("A"), { id, x }, { dialect: "postgresql" }));
    }
    const next = await project.run({
      schemas: [rec("A", { id: "int", x: narrow })],
      allow: ["a.x"],
    });
    await rejects(db.exec(next.sql), /sofa__no_rounding/);
    await db.exec(`DELETE FROM a WHERE id = 1; ${next.sql}`);
  }
});

Deno.test("a hand-made key of several columns is found in any order, and so is its foreign key", async () => {
  const version = (name, type) => [rec(name, {
    x: { is: type, primary: true },
    y: { is: "string", primary: true },
    e: enumOf("E", "P", ...type === "long" ? ["Q"] : []),
    bs: array(rec("B")),
  }, { aliases: name === "A" ? [] : ["A"] })];
  using project = new Versions();
  await using db = await openPostgres();
  const first = await project.run({ schemas: version("A", "int") });
  await db.exec(`
    CREATE TABLE a (
      y text, x int, e varchar NOT NULL, CONSTRAINT "My Key" PRIMARY KEY (y, x),
      CONSTRAINT kinds CHECK (e = ANY ('{P}'))
    );
    CREATE TABLE b (
      id uuid PRIMARY KEY, a_y text NOT NULL, a_x int NOT NULL,
      position int NOT NULL,
      CONSTRAINT "fk $1" FOREIGN KEY (a_y, a_x) REFERENCES a ON DELETE CASCADE DEFERRABLE
    );`);
  const message = { x: 1, y: "a", e: "P", bs: [{}] };
  await db.insert(toRows(first.model.get("A"), message));

  const { model, sql } = await project.run({ schemas: version("Z", "long") });
  await db.exec(sql);
  const more = { ...message, x: 2n ** 40n, e: "Q" };
  await db.insert(toRows(model.get("Z"), more));
  await expectMessages(db, model.get("Z"), [{ ...message, x: 1n }, more]);
  equal((await db.query("SELECT 1 FROM pg_constraint WHERE contype = 'f'")).length, 1);
});
