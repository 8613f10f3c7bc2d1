import { compareTables } from "../../lib/data/compare/mod.ts";
import { findDatabase, withConnection } from "../../lib/data/drivers/open.ts";
import { createTables, loadModel, tables } from "../../mod.ts";
import { deepEqual, match } from "../support/assert.ts";
import { SHOP } from "../support/databases.ts";
import { Project } from "../support/project.ts";

/** The findings after SOFA's own statements for the shop, with a part of them replaced. */
async function findingsWith(part: string | RegExp, replacement: string) {
  using project = new Project({ "shop.avdl": SHOP });
  const model = await loadModel(project.path("shop.avdl"));
  const steps = createTables({ model, entities: model.entities, options: { dialect: "sqlite" } });
  return await withConnection(findDatabase("sqlite::memory:"), "create", async (db) => {
    await db.execute(steps.map(({ sql }) => sql).join("\n").replace(part, replacement));
    const { findings, statements } = await compareTables(db, tables(model));
    await db.execute((await statements(findings)).join("\n"));
    const left = (await compareTables(db, tables(model))).findings;
    deepEqual(left.filter(({ severity }) => severity !== "note"), []);
    return findings.map(({ severity, message }) => `${severity}: ${message}`).join("\n");
  });
}

const CASES: [string | RegExp, string, RegExp][] = [
  ["", "", /^$/],
  [/"note" TEXT([^]*?) STRICT/, "NOTE varchar(20)$1", /^$/],
  [/"note" TEXT,/, "", /^unfit: The column "note" of "order" is missing$/],
  ['"note"', '"notes"', /^unfit: .* It seems to be "notes"$/],
  ['"note" TEXT', '"note" BLOB', /^unfit: .* is BLOB, and should be TEXT$/],
  ['"note" TEXT', '"note" TEXT NOT NULL', /^unfit: .* should take NULL$/],
  ['"total" TEXT NOT NULL', '"total" TEXT', /^differs: .* should be NOT NULL$/],
  ["<= 40", "<= 30", /^unfit: .* TEXT of 30 characters, and should be TEXT of 40 characters$/],
  ['"note" TEXT', '"note" TEXT, extra TEXT', /^note: The column "extra" .* not in the schemas$/],
  ['"note" TEXT', '"note" TEXT, extra TEXT NOT NULL', /^unfit: .* needs a value/],
  ['PRIMARY KEY ("id")', 'PRIMARY KEY ("id", "total")', /^unfit: The primary key of "order" is/],
  [" ON DELETE CASCADE", "", /^unfit: .* lacks ON DELETE CASCADE$/],
  [/,\s*FOREIGN KEY.*/, "", /^unfit: The foreign key .* is missing$/],
  ["UNIQUE INDEX", "INDEX", /^differs: The unique index .* is missing\nnote: The index/],
  [/(UNIQUE INDEX.*);/, "$1 WHERE total > 0;", /^differs: The unique index .* is missing/],
  [", 'PAID'", "", /^unfit: .* refuses \("PAID"\)$/],
  [/CREATE TABLE "item"[^]*/, "", /^unfit: The table "item" is missing$/],
];

Deno.test("each difference is found, and its statements settle it", async () => {
  for (const [part, replacement, expected] of CASES) {
    match(await findingsWith(part, replacement), expected);
  }
});
