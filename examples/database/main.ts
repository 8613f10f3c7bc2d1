// Generates tables, migrations, Java entities and diagrams. Then it takes an order through a
// migration, and through the Java mapper.
//
//   deno run -A main.ts      or: bun main.ts
//
// db/ and sofa.lock are in git, as in a real project: first_release/ gave the first migration, and
// schemas/ the second. Change a schema and run this again to get a third.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { DatabaseSync, type SQLInputValue } from "node:sqlite";
import { fromRows, generate, loadModel, type Rows, tables, toRows } from "@sofa/cli";

const here = import.meta.dirname!;
const files = await generate(join(here, "sofa.yaml"));
for (const { path } of files) console.log(path);

// The files on disk, since people may add to a migration.
const [first, ...later] = files
  .filter(({ path }) => path.startsWith("db/sqlite/migrations/"))
  .map(({ path }) => readFileSync(join(here, path), "utf8"));
const db = new DatabaseSync(":memory:");
const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

function insert(rows: Rows): void {
  for (const [table, list] of Object.entries(rows)) {
    for (const row of list) {
      const names = Object.keys(row).map(quoted);
      db.prepare(`INSERT INTO ${quoted(table)} (${names}) VALUES (${names.map(() => "?")})`)
        .run(...Object.values(row) as SQLInputValue[]);
    }
  }
}

function select(table: string): object[] {
  const statement = db.prepare(`SELECT * FROM ${quoted(table)}`);
  statement.setReadBigInts(true);
  return statement.all();
}

console.log("\nThe first release stores an order:");
db.exec(first);
const released = await loadModel(join(here, "first_release"));
const rows = toRows(released.get("shop.Order")!, {
  orderId: 7,
  address: { town: "Delft" },
  items: [{ productId: "tea", price: "3.50" }, { productId: "pot", price: "24.00" }],
}, { dialect: "sqlite" });
insert(rows);
for (const list of Object.values(rows)) console.table(list);

console.log("\nAfter the migrations, today's release reads it:");
for (const migration of later) db.exec(migration);
const model = await loadModel(join(here, "schemas"));
const stored = Object.fromEntries(tables(model).map(({ name }) => [name, select(name)]));
console.log(fromRows(model.get("shop.Order")!, stored)[0]);

console.log("\nThe Java mapper gives entities with the same ids, and joins them back:");
const sources = ["generated/java", "generated/entities"].join(delimiter);
const commands = [
  ["javac", "-d", "target", "-sourcepath", sources, "Main.java"],
  ["java", "-cp", "target", "Main"],
];
for (const [program, ...args] of commands) {
  const { error, status } = spawnSync(program, args, { cwd: here, stdio: "inherit" });
  if (error) console.log(`Skipped: this needs ${program}, from a JDK 17 or later.`);
  if (status !== 0) process.exit(error ? 0 : 1);
}
