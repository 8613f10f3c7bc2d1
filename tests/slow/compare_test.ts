// The comparison on both databases: it passes all that SOFA makes, and finds what was changed since.

import { loadProject, readFolder } from "../../lib/commands/migrate/project.ts";
import { compareStates, compareTables } from "../../lib/data/compare/mod.ts";
import { findDatabase, withConnection } from "../../lib/data/drivers/open.ts";
import { applyMigrations } from "../../lib/data/migrate/apply.ts";
import { numberIn } from "../../lib/tables/migrations/numbers.ts";
import { createTables, tables } from "../../mod.ts";
import { deepEqual, match, rejects } from "../support/assert.ts";
import { emptyDatabase, SHOP_ROWS } from "../support/databases.ts";
import { shopAndDatabase } from "../support/migrate_suite.ts";
import { testWith } from "../support/needs.ts";
import { openPostgres, postgres, quoted } from "../support/postgres.ts";
import { modelOfCase, RELATIONAL_CASES } from "../support/relational_cases.ts";
import { openSqlite } from "../support/sqlite.ts";
import { MIGRATION_CASES } from "../tables/migrations/migration_cases.ts";
import { migrate, Versions } from "../tables/migrations/proofs.ts";

/** Gives each table a column of the user's for as long as `work` takes, which it must keep. */
async function withOwnColumns(connection, work) {
  const tablesNow = async () =>
    (await connection.inspector.tables()).filter(({ name }) => !name.startsWith("sofa__"));
  const before = await tablesNow();
  for (const { name } of before) {
    await connection.execute(`ALTER TABLE ${quoted(name)} ADD own text;
      UPDATE ${quoted(name)} SET own = 'mine'`);
  }
  await work();
  for (const { name, columns } of await tablesNow()) {
    const isOld = columns.some(({ name }) => name === "own") ||
      before.some((old) => old.name === name);
    if (!isOld) continue;
    const sql = `SELECT * FROM ${quoted(name)} WHERE coalesce(own, '') <> 'mine'`;
    deepEqual(await connection.query(sql), []);
    await connection.execute(`ALTER TABLE ${quoted(name)} DROP own`);
  }
}

for (const dialect of ["postgresql", "sqlite"]) {
  testWith(
    [postgres],
    `${dialect}: SOFA's tables pass, and so do those of its advice`,
    async (t) => {
      for (const each of RELATIONAL_CASES) {
        await t.step(each.name, async () => {
          const model = await modelOfCase(each);
          await using db = await emptyDatabase(dialect);
          await db.using(async (connection) => {
            const compare = () => compareTables(connection, tables(model));
            const { findings, statements } = await compare();
            const steps = createTables({ model, entities: model.entities, options: { dialect } });
            for (const script of [steps.map(({ sql }) => sql), await statements(findings)]) {
              await connection.execute(`BEGIN; ${script.join("\n")}`);
              deepEqual((await compare()).findings, []);
              await connection.execute("ROLLBACK");
            }
          });
        });
      }
    },
  );

  testWith(
    [postgres],
    `${dialect}: each kind of migration keeps the rows, and passes`,
    async (t) => {
      for (const [name, versions] of Object.entries(MIGRATION_CASES)) {
        await t.step(name, async () => {
          using project = new Versions(dialect);
          await using db = dialect === "sqlite"
            ? openSqlite(project.path("a.db"))
            : await openPostgres();
          const generators = [{ path: "sql", options: { dialect, allow: ["*"] } }];
          project.write({ "sofa.json": { schemas: ["schemas.avsc"], generators } });
          await migrate(
            db,
            project,
            versions,
            () =>
              withConnection(findDatabase(db.url), "write", async (connection) => {
                const loaded = await loadProject(project.path("sofa.json"), dialect);
                const folder = readFolder(loaded);
                const warnings = [];
                const request = {
                  onApplied() {},
                  onWait() {},
                  onWarning: (it) => warnings.push(it),
                };
                await withOwnColumns(
                  connection,
                  () => applyMigrations(connection, folder, request),
                );
                const wanted = loaded.tablesAt(numberIn(folder.files.at(-1).name));
                deepEqual([...warnings, ...(await compareStates(connection, wanted)).findings], []);
              }),
          );
        });
      }
    },
  );
}

const ORDER = 'ALTER TABLE "order"';
const CHANGES: [string, RegExp][] = [
  [`${ORDER} RENAME CONSTRAINT order__pkey TO other; ${ORDER} ALTER note TYPE varchar`, /^$/],
  [`CREATE DOMAIN money2 AS numeric(9,2); ${ORDER} ALTER total TYPE money2`, /^$/],
  [`${ORDER} ALTER placed_at TYPE timestamptz`, /^note: .* finer/],
  [`${ORDER} ALTER placed_at TYPE timestamptz(0)`, /^unfit: .* is timestamp\(0\)/],
  [`${ORDER} ALTER total TYPE numeric(9, 1)`, /^unfit: .* is numeric\(9, 1\)/],
  [`${ORDER} ALTER code TYPE text`, /^differs: .* is text, and should be varchar\(40\)$/],
  [`${ORDER} ALTER id ADD GENERATED ALWAYS AS IDENTITY`, /^unfit: .* is generated/],
  [`${ORDER} ADD own int GENERATED ALWAYS AS IDENTITY`, /^note: The column "own"/],
  [
    `${ORDER} ADD own int NOT NULL DEFAULT 1; ${ORDER} ALTER own DROP DEFAULT`,
    /^unfit: .* needs a/,
  ],
  [`${ORDER} DROP note`, /^unfit: The column "note" of "order" is missing$/],
  [`${ORDER} DROP CONSTRAINT order__pkey CASCADE`, /^unfit: The primary key.*\nunfit: The foreign/],
  [
    `DELETE FROM "order" WHERE id > 1; ${ORDER} ADD CHECK (status IN ('NEW'))`,
    /refuses \("PAID"\)/,
  ],
  ["ALTER TABLE item ALTER quantity TYPE bigint", /^differs: .* is bigint, and should be integer$/],
  ["DROP INDEX order__code__key", /^differs: The unique index/],
  ["DROP INDEX item__order_id__idx; CREATE INDEX ON item (order_id) INCLUDE (sku)", /^$/],
  [
    "CREATE SCHEMA other; ALTER TABLE item SET SCHEMA other",
    /^unfit: The table "item" is missing$/,
  ],
];

testWith(
  [postgres],
  "postgresql: each difference is found, and its statements settle it",
  async () => {
    await using shop = await shopAndDatabase("postgresql");
    shop.add("0002_rows", SHOP_ROWS);
    await shop.migrate();
    const wanted = (await loadProject(shop.project.path("sofa.yaml"), "postgresql")).tablesAt();
    await shop.db.using(async (connection) => {
      async function settle(change) {
        await connection.execute(`ROLLBACK; BEGIN; ${change}`);
        const { findings, statements } = await compareStates(connection, wanted);
        await connection.execute((await statements(findings)).join("\n"));
        const left = (await compareStates(connection, wanted)).findings;
        deepEqual(left.filter(({ severity }) => severity !== "note"), []);
        return findings.map(({ severity, message }) => `${severity}: ${message}`).join("\n");
      }
      for (const [change, expected] of CHANGES) match(await settle(change), expected);
      const finer = `${ORDER} ALTER total TYPE numeric; UPDATE "order" SET total = 0.125`;
      await rejects(settle(finer), /sofa__no_rounding/);
      const longer = `${ORDER} ALTER code TYPE text; UPDATE "order" SET code = rpad(code, 41)`;
      await rejects(settle(longer), /sofa__no_cutting/);
    });
  },
);
