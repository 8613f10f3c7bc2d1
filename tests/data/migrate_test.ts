import { deepEqual, equal, rejects } from "../support/assert.ts";
import { SHOP, SHOP_ROWS } from "../support/databases.ts";
import { migrateSuite, shopAndDatabase } from "../support/migrate_suite.ts";

migrateSuite("sqlite");

Deno.test("sqlite: a user's triggers, indexes and views outlive the copy of a table", async () => {
  await using shop = await shopAndDatabase("sqlite");
  shop.add(
    "0002_own",
    `PRAGMA journal_mode = WAL;
    CREATE TABLE [log; book] (entry TEXT); /* COMMIT; */
    CREATE TRIGGER logged AFTER INSERT ON "order" BEGIN
      INSERT INTO [log; book] SELECT CASE WHEN NEW.id = 1 THEN 'first' ELSE NEW.code END;
      SELECT 1;
    END;
    CREATE INDEX by_total ON "order" (total DESC) WHERE status = 'PAID';
    CREATE INDEX by_note ON "order" (note);
    CREATE VIEW codes AS SELECT code FROM "order";
    ${SHOP_ROWS}
    VACUUM;`,
  );
  const schema = SHOP.replace("string? note = null;", "")
    .replace(" total;", ' @aliases(["total"]) sum;');
  await shop.edit(schema, { allow: ["order.note"] });
  equal(await shop.migrate(), "1 2 3");
  deepEqual(await shop.findings(), [
    'The index "by_total" of "order" is not in the schemas',
    'The trigger "logged" of "order" is not in the schemas',
  ]);
  deepEqual(shop.warnings, ['The index "by_note" of "order" went with its column']);
  deepEqual(await shop.db.rows("SELECT * FROM [log; book]"), ["first", "b"]);
  deepEqual(await shop.db.rows("SELECT * FROM codes ORDER BY 1"), ["a", "b"]);
  deepEqual(await shop.db.rows("SELECT count(*) FROM item"), ["2"]);
  deepEqual(await shop.db.rows("PRAGMA journal_mode"), ["wal"]);
});

Deno.test("sqlite: a file may turn foreign keys off, but not leave orphans", async () => {
  await using shop = await shopAndDatabase("sqlite");
  shop.add("0002_rows", SHOP_ROWS);
  shop.add("0003_own", 'PRAGMA foreign_keys=0; DELETE FROM "order";');
  await rejects(shop.migrate(), /rows of "item" would refer to rows that are gone/);
  shop.add("0003_own", 'DELETE FROM "order";');
  equal(await shop.migrate(), "3");
  deepEqual(await shop.db.rows("SELECT * FROM item"), []);
});

Deno.test("sqlite: a user's own copy of a table keeps the rows that it owns", async () => {
  await using shop = await shopAndDatabase("sqlite");
  shop.add(
    "0002_copy",
    `${SHOP_ROWS} CREATE TABLE new (id INTEGER PRIMARY KEY); INSERT INTO new SELECT id FROM "order";
    DROP TABLE "order"; ALTER TABLE new RENAME TO "order";`,
  );
  equal(await shop.migrate(), "1 2");
  deepEqual(await shop.db.rows("SELECT count(*) FROM item"), ["2"]);
});

Deno.test("sqlite: a user's columns and constraints outlive the copy of a table", async () => {
  await using shop = await shopAndDatabase("sqlite");
  await shop.db.exec(
    `CREATE TABLE codes (code TEXT PRIMARY KEY); INSERT INTO codes VALUES ('a'), ('b');`,
  );
  const [first] = shop.project.list("db/sql/migrations");
  const own = `seen DATETIME DEFAULT CURRENT_TIMESTAMP, -- a comment, with a comma
    twice AS (id * 2), "a $&" INT NOT NULL DEFAULT 1 CHECK ("a $&" > 0),`;
  shop.project.write({
    [first]: shop.project.read(first).replace(" STRICT", "")
      .replace("PRIMARY KEY", () => `${own} CHECK (total <> ''), CHECK (note <> ''), PRIMARY KEY`)
      .replace('"code" TEXT', "$& REFERENCES codes"),
  });
  shop.add("0002_own", `${SHOP_ROWS} UPDATE "order" SET seen = 'then', "a $&" = 7;`);
  const schema = SHOP.replace("string? note = null;", "")
    .replace(" total;", ' @aliases(["total"]) sum;');
  await shop.edit(schema, { allow: ["order.note"] });
  equal(await shop.migrate(), "1 2 3");
  const kept = await shop.db.rows('SELECT seen, twice, "a $&" FROM "order" WHERE id = 1');
  deepEqual(kept, ["then|2|7"]);
  deepEqual(shop.warnings, ['A constraint of "order" went with its column']);
  for (const change of ["sum = ''", "code = 'c'", '"a $&" = 0']) {
    await rejects(shop.db.exec(`UPDATE "order" SET ${change} WHERE id = 1`), /constraint failed/);
  }

  await shop.edit(
    schema.replace("PAID", "PAID, SENT").replace("long id;", "$& string? seen = null;"),
  );
  await rejects(shop.migrate(), /may have the name of a new one/);
});
