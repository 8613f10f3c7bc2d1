import { generate } from "@sofa/cli";
import { rmSync } from "node:fs";
import { deepEqual, equal, match, rejects } from "../support/assert.ts";
import { configOf, order, Repository } from "../support/git.ts";
import { ROOT, run } from "../support/project.ts";

const remove = (project, ...names) =>
  names.forEach((name) => rmSync(project.path(name), { recursive: true }));

async function refuses(project, message) {
  const before = project.files();
  await rejects(project.generate(), { name: "SofaError", message });
  deepEqual(project.files(), before);
}

Deno.test("a missing lock file is an error where anything shows that there was one", async () => {
  using project = new Repository({ ...configOf("sql", "flatbuffers"), ...order() });
  await project.change();
  remove(project, "sofa.lock");
  await refuses(project, /sofa.lock is missing, although the migration .*0001_[^]*--new-lock/);
  remove(project, "db");
  await refuses(project, /although the manifest shows that "sql" has run/);
  remove(project, ".sofa", "generated");
  await refuses(project, /although git's HEAD has it/);

  // A run that may not start git does not ask it.
  const flags = ["--no-prompt", "--allow-read", "--allow-write", "--allow-env"];
  const { status, output } = run([Deno.execPath(), "run", ...flags, `${ROOT}/cli.ts`, "-q"], {
    cwd: project.dir,
  });
  deepEqual([status, output], [0, ""]);
});

Deno.test("a new lock file moves the migrations of the lost one to the backups", async () => {
  using project = new Repository({ ...configOf("sql"), ...order() });
  await project.generate();
  await project.generate(order("long points = 0;"));
  const old = project.snapshot("db/sql/migrations");
  remove(project, "sofa.lock");
  const warnings = [];
  const options = { newLock: true, onWarning: ({ message }) => warnings.push(message) };
  await generate(project.path("sofa.yaml"), options);
  match(warnings.join(), /^The new lock file leaves out .*0001_.*0002_/);
  equal(project.list("db/sql/migrations").length, 1);
  for (const [name, text] of Object.entries(old)) equal(project.read(`.sofa/backup/${name}`), text);

  const after = project.files();
  await generate(project.path("sofa.yaml"), options);
  match(warnings.at(-1), /changes nothing/);
  deepEqual(project.files(), after);
});

Deno.test("a migration that the lock file does not know is an error, and a user's own is not", async () => {
  using project = new Repository({ ...configOf("sql", "liquibase"), ...order() });
  await project.generate();
  const base = project.read("sofa.lock");
  await project.generate({
    ...order("long b = 0;"),
    "db/sql/migrations/0001_create_index_202401.sql": "CREATE INDEX …",
    "db/sql/migrations/0002_alter_facade.sql": "ALTER …",
    "db/sql/migrations/0007_create_view_3fa9c1.sql": "CREATE VIEW …",
  });
  project.write({ "sofa.lock": base, ...order("long a = 0;") });
  await refuses(
    project,
    /0008_alter_order_\w+.sql is a migration that [^]*sofa rebase --onto[^]*0002_alter_order_\w+.xml/,
  );
  const { status, stderr } = project.sofa(["--check"]);
  equal(status, 1);
  equal(stderr.match(/is a migration that sofa.lock does not know/g).length, 2);
});

Deno.test("a lock file in which a merge kept both sides names the way on", async () => {
  using project = new Repository({ ...configOf("sql"), ...order() });
  await project.generate();
  await project.generate(order("long b = 0;"));
  const lock = JSON.parse(project.read("sofa.lock"));
  const { migrations } = lock.generators.sql;
  migrations.push({ ...migrations[1], name: "0002_alter_order_3fa9c1" });
  project.write({ "sofa.lock": lock });
  await refuses(project, /two migrations of "sql" with one number[^]*sofa rebase --onto/);
  project.write({ "sofa.lock": "{\n<<<<<<< HEAD\n" });
  await refuses(project, /merge conflict[^]*sofa rebase --onto/);
});
