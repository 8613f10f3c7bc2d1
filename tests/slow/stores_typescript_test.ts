import { join } from "node:path";
import { deepEqual } from "../support/assert.ts";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { program, testWith } from "../support/needs.ts";
import { NODE } from "../support/node.ts";
import { postgres } from "../support/postgres.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import { array, record } from "../support/schemas.ts";
import {
  generateStores,
  openTables,
  rowsUnderOldName,
  SHOP,
  storeSchemas,
} from "../support/stores.ts";
import { checkTypeScript } from "../support/typescript.ts";

const STORES = [{ path: "typescript", options: { store: true } }];
const DENO = [Deno.execPath(), "run", "-A", "--config", join(ROOT, "deno.json")];

const DRIVERS = [
  ["pg", DENO],
  ["pg pool", DENO],
  ["PGlite", DENO],
  ["postgres.js", DENO],
  ["Bun's SQL", ["bun"]],
  ["node:sqlite", DENO],
  ["node:sqlite", [NODE, "--experimental-strip-types", "--no-warnings"]],
  ["bun:sqlite", ["bun"]],
];

for (const [driver, command] of DRIVERS) {
  const dialect = driver.endsWith(":sqlite") ? "sqlite" : "postgresql";
  const runtime = command === DENO ? "deno" : command[0];
  const needs = [command !== DENO && program(runtime), dialect !== "sqlite" && postgres];
  testWith(
    needs.filter(Boolean),
    `a store keeps messages whole with ${driver} on ${runtime}`,
    async () => {
      using project = new Project({ "package.json": { type: "module" } });
      await generateStores(project, { schemas: SHOP }, STORES);
      await using db = await openTables(project, dialect);
      const old = rowsUnderOldName(dialect);
      await db.insert(old);
      const script = `${project.read("db/postgresql/schema.sql")}
      INSERT INTO category SELECT * FROM json_populate_recordset(NULL::category,
        '${JSON.stringify(old.category, (_, it) => typeof it === "bigint" ? Number(it) : it)}')`;
      const where = driver === "PGlite" ? `\n${script}` : dialect === "sqlite" ? db.path : db.url;

      const promises = join(ROOT, "tests/slow/stores/promises.js");
      const output = mustRun([...command, promises, driver, where], { cwd: project.dir });
      const refusedBy = (name: string, text: string) =>
        dialect === name ? `AvroError: ${text}` : "kept";
      deepEqual(output.trim().split("\n"), [
        'AvroError: [1].items[0].sku: expected a string with no NUL character, which SQL text cannot hold, found "\\u0000"',
        'AvroError: note: expected a string with no lone surrogate, found "\\ud800"',
        'AvroError: id: expected a bigint or a safe integer, found "1"',
        'AvroError: email: expected a string of at most 8 characters, found "12345678 "',
        'AvroError: price: expected a decimal of at most 4 digits, 2 of them after the point, found "1.005", which has over 2 digits there',
        refusedBy("sqlite", "value: SQLite cannot hold NaN"),
        refusedBy("sqlite", "value: SQLite cannot hold -0"),
        refusedBy(
          "postgresql",
          'ratio: expected a decimal with no exponent, as PostgreSQL keeps it, found "1E+3"',
        ),
        refusedBy(
          "postgresql",
          'day: expected a date that PostgreSQL can hold, found "-004713-11-23"',
        ),
        "kept",
        "AvroError: items: two rows have the position 0",
      ]);
    },
  );
}

const CLASHES = [
  record("clash.Promise", { id: "int", all: array(record("PromiseStore", { PLAN: "int" })) }),
  record("clash.PLAN", {
    id: "int",
    one: record("planstore", {}),
    two: record("StoreConnection", {}),
  }),
  record("clash.key", {
    equals: { type: "int", primary: true },
    out: { type: "bytes", primary: true },
  }),
];

const USE = `
import { DatabaseSync } from "node:sqlite";
import { type Seat, SeatStore, BatchStore, LedgerStore } from "./generated/typescript/mod.ts";

const db = new DatabaseSync(":memory:");
export const seat: Seat | undefined = await new SeatStore(db).find({ row: 1, letter: "A" });
export const gone: boolean = await new LedgerStore(db).delete({ region: "NORTH", day: "", number: 1n });
// @ts-expect-error: a part of the key is missing
await new LedgerStore(db).find({ region: "NORTH" });
// @ts-expect-error: this is no Seat
await new SeatStore(db).save({ tickets: [] });
// @ts-expect-error: a root with no key cannot be found
await new BatchStore(db).find(1);
// @ts-expect-error: this is no connection
new SeatStore("shop.db");
`;

Deno.test("stores are typed, and pass the strictest checks among awkward names", async () => {
  using project = new Project({ "use.ts": USE });
  const { schemas, roots } = storeSchemas(3);
  await generateStores(
    project,
    { schemas: [...schemas, ...ALL_AWKWARD, ...CLASHES], roots },
    STORES,
  );
  checkTypeScript(project);
});
