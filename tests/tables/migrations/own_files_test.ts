import { deepEqual, equal, match, rejects } from "../../support/assert.ts";
import { openSqlite } from "../../support/sqlite.ts";
import { rec } from "./migration_cases.ts";
import { Versions } from "./proofs.ts";

const FOLDER = "db/sql/migrations";
const a = (...names) => [
  rec("A", { id: "int", ...Object.fromEntries(names.map((name) => [name, ["null", "int"]])) }),
];
const numbers = (project) => project.migrations().map((path) => /\/(V?\d+)_/.exec(path)[1]);

Deno.test("the user's migrations keep their numbers, and ours come after them", async () => {
  using project = new Versions("sqlite");
  await project.run({ schemas: a() });
  project.write({ [`${FOLDER}/0002_seed.sql`]: "", [`${FOLDER}/2024_notes.md`]: "" });
  await project.run({ schemas: a("x"), released: 2 });
  deepEqual(numbers(project), ["0001", "0002", "0003"]);

  // The draft stays before what may rely on it.
  project.write({ [`${FOLDER}/0004_fill.sql`]: "" });
  await project.run({ schemas: a("x", "y"), released: 2 });
  await project.run({ schemas: a("x", "y", "z"), released: 4 });
  deepEqual(numbers(project), ["0001", "0002", "0003", "0004", "0005"]);
  deepEqual(project.warnings, []);

  project.write({ [`${FOLDER}/V3__late.sql`]: "" });
  await project.run({ schemas: a("x", "y", "z"), released: 4 });
  match(project.warnings.join(), /"V3__late.sql" has the same number as 0003_alter_a/);
});

Deno.test("the tool can change while there are only drafts", async () => {
  using project = new Versions("sqlite");
  await project.run({ schemas: a(), released: 0 });
  await project.run({ schemas: a(), released: 0, tool: "flyway" });
  await project.run({ schemas: a(), tool: "flyway" });
  deepEqual(numbers(project), ["V0001"]);
  await rejects(project.run({ schemas: a() }), /Put "tool: flyway" back/);
});

Deno.test("SQLite's copy of a table stops at a column that was added by hand", async () => {
  using project = new Versions("sqlite");
  await using db = openSqlite();
  db.exec((await project.run({ schemas: a("x") })).sql);
  db.exec("ALTER TABLE a ADD mine TEXT; INSERT INTO a VALUES (1, 2, 'kept')");
  const { sql } = await project.run({ schemas: a(), allow: ["a.x"] });
  await rejects(async () => await db.exec(sql), /would lose .* a column that was added by hand/);
  equal(db.dump().a[0].mine, "kept");
});
