// What applying migrations does on every database. The command's own words are tested in slow/.

import { rmSync } from "node:fs";
import { loadProject, readFolder } from "../../lib/commands/migrate/project.ts";
import { compareStates } from "../../lib/data/compare/mod.ts";
import { applyMigrations } from "../../lib/data/migrate/apply.ts";
import { deepEqual, equal, match, rejects } from "./assert.ts";
import { emptyDatabase, regenerate, SHOP, SHOP_ROWS, shopProject } from "./databases.ts";
import { testWith } from "./needs.ts";

/** A project of the shop, and an empty database for it. */
export async function shopAndDatabase(dialect: string, options = {}) {
  const project = await shopProject(dialect, options);
  const db = await emptyDatabase(dialect);
  const load = () => loadProject(project.path("sofa.yaml"), dialect);
  const warnings = [];
  return {
    project,
    db,
    warnings,
    add: (name, text) => project.write({ [`db/sql/migrations/${name}.sql`]: text }),
    async edit(schema, more = {}) {
      project.write({ "shop.avdl": schema });
      await regenerate(project, { dialect, ...options, ...more });
    },
    /** Gives the numbers of the migrations that it applied. */
    async migrate(request = {}) {
      const [folder, applied] = [readFolder(await load()), []];
      await db.using((connection) =>
        applyMigrations(connection, folder, {
          ...request,
          onApplied: ({ name }) => applied.push(/[\d.]+/.exec(name)[0].replace(/^0+/, "")),
          onWarning: ({ message }) => warnings.push(message),
          onWait() {},
        })
      );
      return applied.join(" ");
    },
    async findings() {
      const tables = (await load()).tablesAt();
      const { findings } = await db.using((connection) => compareStates(connection, tables));
      return findings.map(({ message }) => message);
    },
    async [Symbol.asyncDispose]() {
      project[Symbol.dispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

const WIDER = SHOP.replace("int quantity", 'long @aliases(["quantity"]) count')
  .replace("NEW, PAID", "NEW, PAID, SENT");

/** Registers the tests for one dialect. */
export function migrateSuite(dialect: string, needs: (string | undefined)[] = []) {
  const test = (name, fn, options = {}) =>
    testWith(needs, `${dialect}: ${name}`, async () => {
      await using shop = await shopAndDatabase(dialect, options);
      await fn(shop);
    });

  for (const options of [{}, { tool: "flyway" }]) {
    const style = options.tool ? "Flyway's names" : "plain names";
    test(`each file is applied once and in order, with ${style}`, async (shop) => {
      shop.add(options.tool ? "V2__rows" : "2_rows", SHOP_ROWS);
      await shop.edit(WIDER);
      shop.add("V3.1__more", "UPDATE item SET count = count + 1");
      shop.add("10_last", "UPDATE item SET count = count * 10;");
      shop.add("10_last.down", "DELETE FROM item;");
      equal(await shop.migrate({ dryRun: true }), "1 2 3 3.1 10");
      deepEqual(await shop.db.tables(), []);
      equal(await shop.migrate({ to: 3n }), "1 2 3");
      equal(await shop.migrate(), "3.1 10");
      equal(await shop.migrate(), "");
      deepEqual(await shop.db.rows("SELECT sku, count FROM item ORDER BY 1"), ["ink|40", "pen|30"]);
      deepEqual(await shop.findings(), []);
    }, options);
  }

  test("a file that fails leaves nothing, whatever it commits by itself", async (shop) => {
    const start = "BEGIN;\nCREATE TABLE extra (n integer);\nCOMMIT;\n";
    shop.add("0002_own", `${start}INSERT INTO nowhere VALUES (1);`);
    await rejects(shop.migrate(), /Cannot apply 0002_own: .*nowhere[^]*0002_own.sql:4:/);
    deepEqual(await shop.db.tables(), ["item", "order", "sofa__migrations"]);
    shop.add("0002_own", start);
    equal(await shop.migrate(), "2");
  });

  test("a file that cannot run whole is refused before any runs", async (shop) => {
    for (
      const [text, expected] of [
        ["BEGIN; DELETE FROM item; ROLLBACK;", /cannot give up its transaction/],
        ["SELECT 1;\0 DELETE FROM item;", /NUL character/],
        ["BEGIN; DELETE FROM item;", /never committed/],
        ["BEGIN\nDELETE FROM item; COMMIT;", /semicolon missing/],
        ["BEGIN; COMMIT\nDELETE FROM item;", /semicolon missing/],
        ["-- migrate:up\nSELECT 1;\n-- migrate:down\nDROP TABLE item;", /statements that undo it/],
      ]
    ) {
      shop.add("0002_own", text);
      await rejects(shop.migrate(), expected);
    }
    deepEqual(await shop.db.tables(), []);
  });

  test("a changed file is refused, and another checkout of it is not", async (shop) => {
    const text = "CREATE TABLE extra (t text);\nINSERT INTO extra VALUES ('a;\nCOMMIT; é');\n";
    const onWindows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    shop.add("0002_own", onWindows);
    await shop.migrate();
    deepEqual(await shop.db.rows("SELECT t FROM extra"), ["a;\nCOMMIT; é"]);
    shop.add("0002_own", text);
    equal(await shop.migrate(), "");

    shop.add("0002_own", text.replace("é", "e"));
    shop.add("0003_own", "SELECT 1;");
    const { message } = await shop.migrate().catch((error) => error);
    match(message, /0002_own.sql has changed since it was applied/);
    await shop.db.exec(/UPDATE .*/.exec(message)[0]);
    equal(await shop.migrate(), "3");
  });

  test("a history that the files do not explain is refused", async (shop) => {
    shop.add("0005_own", "SELECT 1;");
    await shop.migrate();
    shop.add("0004_late", "SELECT 1;");
    await rejects(shop.migrate(), /0004_late.sql is new, but the database already has 0005_own/);
    rmSync(shop.project.path("db/sql/migrations/0005_own.sql"));
    await rejects(shop.migrate(), /has 0005_own, and there is no such file/);
    rmSync(shop.project.path("db/sql/migrations/0004_late.sql"));
    equal(await shop.migrate(), "");
    match(shop.warnings.join(), /ahead of this project/);
    await shop.db.exec("UPDATE sofa__migrations SET format = 2");
    await rejects(shop.migrate(), /format 2[^]*Update SOFA/);
  });

  test("a draft waits for its flag, and cannot be replaced once applied", async (shop) => {
    await shop.edit(WIDER, { released: 1 });
    shop.add("0003_after", "UPDATE item SET count = 1;");
    equal(await shop.migrate(), "1");
    equal(await shop.migrate({ draft: true }), "2 3");
    await shop.edit(WIDER, { released: 3 });
    equal(await shop.migrate(), "");

    await shop.edit(WIDER.replace("SENT", "SENT, LOST"), { released: 3 });
    equal(await shop.migrate({ draft: true }), "4");
    await shop.edit(WIDER.replace("SENT", "SENT, GONE"), { released: 3 });
    await rejects(shop.migrate({ draft: true }), /has the draft 0004_\w+, which has since been/);
  });

  test("a database that was migrated in another way is left alone", async (shop) => {
    await shop.db.exec(shop.project.read("db/sql/schema.sql"));
    await rejects(shop.migrate(), /no history of it[^]*--baseline/);
    await shop.db.exec("CREATE TABLE databasechangelog (id text)");
    await rejects(shop.migrate(), /Liquibase manages/);
    await shop.db.exec("CREATE TABLE flyway_schema_history (version text)");
    await rejects(shop.migrate(), /Flyway manages/);
  });

  test("rows whose list is gone go with what they own, or all stay", async (shop) => {
    const parts = SHOP.replace("int quantity;", "int quantity; array<Item> parts = [];");
    await shop.edit(parts.replace("array<Item> items;", "$& array<Item> gifts = [];"), {
      allow: ["*"],
    });
    await shop.migrate();
    const id = (n) => `'00000000-0000-4000-8000-00000000000${n}'`;
    await shop.db.exec(`${SHOP_ROWS}
      INSERT INTO item (id, order_gifts_id, parent_id, position, sku, quantity) VALUES
        (${id(3)}, 1, NULL, 0, 'box', 1), (${id(4)}, NULL, ${id(3)}, 0, 'lid', 1),
        (${id(5)}, NULL, ${id(4)}, 0, 'pin', 1), (${id(6)}, NULL, ${id(1)}, 0, 'cap', 1)`);
    await shop.edit(parts, { allow: ["*"] });
    const file = shop.project.list("db/sql/migrations").at(-1);
    const text = shop.project.read(file);
    match(text, /DELETE FROM "item"/);
    shop.project.write({ [file]: `${text}\nSELECT * FROM nowhere;` });
    await rejects(shop.migrate(), /nowhere/);
    deepEqual(await shop.db.rows("SELECT count(*) FROM item"), ["6"]);
    shop.project.write({ [file]: text });
    equal(await shop.migrate(), "3");
    deepEqual(await shop.db.rows("SELECT sku FROM item ORDER BY 1"), ["cap", "ink", "pen"]);
    deepEqual(await shop.findings(), []);
  });
}
