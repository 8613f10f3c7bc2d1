import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { configOf, order, Repository } from "../support/git.ts";
import { openPostgres } from "../support/postgres.ts";
import { openSqlite } from "../support/sqlite.ts";

const LITE = { path: "sql", id: "lite", options: { dialect: "sqlite" } };
const ALL = configOf("java", "serde", "sql", LITE, "liquibase", "flatbuffers");
const withAllow = (...allow) => configOf({ path: "sql", options: { allow } });

/** A repository in which main and `mine` have each made some commits. `mine` is checked out. */
async function forked(start, theirs, ours) {
  const project = new Repository(start);
  await project.change();
  project.git("branch", "mine");
  for (const [branch, commits] of [["main", theirs], ["mine", ours]]) {
    project.git("checkout", "-q", branch);
    for (const { sql, ...files } of commits) {
      await project.generate(files);
      if (sql) addSql(project, sql);
      project.commit();
    }
  }
  return project;
}

const migrationsOf = (project, id = "sql") =>
  project.list(`db/${id}`).filter((name) => /\/V?\d+_\w+_[\da-f]{6}\./.test(name));

/** Adds a statement to the last migration of each generator. */
function addSql(project, sql) {
  for (const id of ["sql", "lite", "liquibase"]) {
    const file = migrationsOf(project, id).at(-1);
    if (!file) continue;
    const text = project.read(file);
    const edited = text.replace(/ *<\/changeSet>/, `    <sql>${sql}</sql>\n$&`);
    project.write({ [file]: id === "liquibase" ? edited : `${text}${sql}\n` });
  }
}

function rebase(project, status = 0) {
  const result = project.sofa(["rebase", "--onto", "main"]);
  equal(result.status, status, result.output);
  return result;
}

/** Checks that a run has nothing to do, and that the gate passes. */
function assertSettled(project) {
  for (const args of [["--check"], ["diff", "--against", "main"]]) {
    const { status, output, stderr } = project.sofa(args, "bun");
    deepEqual([status, stderr], [0, ""], output);
  }
}

/** The rows after all migrations, with `rows` put in after the first `count` of them. */
async function migrated(project, count, rows, id = "sql") {
  await using db = id === "lite" ? openSqlite() : await openPostgres();
  for (const [index, file] of migrationsOf(project, id).entries()) {
    await db.exec(project.read(file));
    if (index + 1 === count) await db.insert({ order: rows });
  }
  return (await db.dump()).order
    .map((row) => Object.entries(row).map((pair) => pair.join("=")).sort().join(" "));
}

Deno.test("a merge is finished with this branch's migrations and ids after main's", async () => {
  const sql = 'UPDATE "order" SET "b" = "id" * 10;';
  using project = await forked(
    { ...ALL, ...order("int? n;") },
    [{ ...order("int? n; long a = 0;"), sql: "-- Released." }],
    [{ ...order("long? n; long b = 0;"), sql }],
  );
  const own = "db/sql/migrations/0002_z_by_hand.sql";
  project.write({ [own]: "SELECT 1;" });
  project.commit();
  const before = project.files();
  match(rebase(project, 1).stderr, /lacks what "main" has released[^]*git merge main/);
  deepEqual(project.files(), before);

  ok(!project.tryGit("merge", "main"));
  project.write(order("long? n; long b = 0; long a = 0;"));
  match(project.sofa().stderr, /merge conflict[^]*sofa rebase --onto/);
  const git = () => project.git("for-each-ref") + project.git("ls-files", "--stage");
  const history = git();
  const { stdout, stderr } = rebase(project);
  equal(git(), history);
  match(stderr, /^warning: \S+by_hand.sql is your own migration.*\n.*\n\n$/);
  match(stdout, /sql: \S+0002_\w+.sql moves to \S+0003_\w+.sql, with what was added/);
  match(stdout, /shop.Order.b moves from id 3 to \d[^]*git merge --continue/);
  const after = project.files();
  deepEqual(Object.keys(after).filter((it) => /^<{7}/m.test(after[it])), []);
  equal(after[own], "SELECT 1;");
  match(rebase(project).stdout, /No migration or id had to move/);
  deepEqual(project.files(), after);
  assertSettled(project);
  project.commit();
  assertSettled(project);

  for (const id of ["sql", "lite"]) {
    deepEqual(await migrated(project, 2, [{ id: 1, n: 2, a: 3 }], id), ["a=3 b=10 id=1 n=2"]);
  }
  const changeSet = project.read(migrationsOf(project, "liquibase")[2]);
  match(changeSet, /id="0003_[^]*<addColumn[^]*<sql>UPDATE.*\n *<\/changeSet>/);
  match(project.read("generated/flatbuffers/shop/fb/Order.fbs"), /\ba: long \(id: 2\)/);
});

const COPY = 'UPDATE "order" SET "cents" = "euros" * 100;';
const TWO_STEPS = [
  { ...order("long euros = 0; long cents = 0;"), sql: COPY },
  { ...order("long cents = 0;"), ...withAllow("order.euros") },
  withAllow(),
];

Deno.test("steps stay apart, so that added SQL still runs before a later drop", async () => {
  const start = { ...withAllow(), ...order("long euros = 0;") };
  const theirs = [order("long euros = 0; long a = 0;")];
  const expected = ["a=3 cents=500 id=1"];

  using merged = await forked(start, theirs, TWO_STEPS);
  merged.tryGit("merge", "main");
  merged.write(order("long cents = 0; long a = 0;"));
  rebase(merged);
  deepEqual(await migrated(merged, 2, [{ id: 1, euros: 5, a: 3 }]), expected);
  assertSettled(merged);

  using rebased = await forked(start, theirs, TWO_STEPS);
  ok(!rebased.tryGit("rebase", "main"));
  for (const fields of ["long euros = 0; long cents = 0;", "long cents = 0;"]) {
    rebased.write(order(`${fields} long a = 0;`));
    match(rebase(rebased).stdout, /git rebase --continue/);
    rebased.git("add", "-A");
    rebased.tryGit("rebase", "--continue");
  }
  equal(rebased.git("branch", "--show-current"), "mine");
  deepEqual(rebased.snapshot("db"), merged.snapshot("db"));
  assertSettled(rebased);
});

Deno.test("a merge that was committed with either lock file is mended", async () => {
  for (const side of ["--theirs", "--ours"]) {
    using project = await forked(
      { ...configOf("sql", "flatbuffers"), ...order() },
      [order("long a = 0;")],
      [{ ...order("long b = 0;"), sql: 'UPDATE "order" SET "b" = 7;' }],
    );
    project.git("config", "core.autocrlf", "true");
    project.tryGit("merge", "main");
    project.git("checkout", side, "sofa.lock");
    project.write(order("long a = 0; long b = 0;"));
    for (let count = 0; count < 3; count++) project.commit();
    match(project.sofa().stderr, /does not know[^]*sofa rebase/);
    rebase(project);
    deepEqual(await migrated(project, 2, [{ id: 1, a: 3 }]), ["a=3 b=7 id=1"]);
    assertSettled(project);
  }
});

Deno.test("where both branches change the same columns, the merged schema decides", async () => {
  const sql = 'UPDATE "order" SET "b" = 7;';
  const item = (fields) => `record Item { int n; ${fields} }`;
  for (
    const [start, theirs, ours, merged, row, expected] of [
      // The same change on both sides.
      ["", "long b = 0;", "long b = 0;", "long b = 0;", {}, "b=0 id=1"],
      [
        "",
        "long b = 0;",
        ["long a = 0; long b = 0;"],
        "long a = 0; long b = 0;",
        {},
        "a=0 b=7 id=1",
      ],
      ["", "long b = 0;", ["long b = 0;"], "long b = 0;", {}, "b=7 id=1"],
      // One renames what the other widens.
      [
        "int x;",
        'int @aliases(["x"]) y;',
        ["long x; long b = 0;"],
        'long @aliases(["x"]) y; long b = 0;',
        { y: 4 },
        "b=7 id=1 y=4",
      ],
      // An alias that main has followed moves nothing again.
      [
        "int x;",
        'int @aliases(["x"]) y; int x = 0;',
        ["int x; long b = 0;"],
        'int @aliases(["x"]) y; int x = 0; long b = 0;',
        { x: 5, y: 4 },
        "b=7 id=1 x=5 y=4",
      ],
      // The merge takes back this branch's drop.
      ["long x = 0;", "long x = 0; int? a;", "", "long x = 0; int? a;", { x: 4 }, "a= id=1 x=4"],
    ]
  ) {
    const own = Array.isArray(ours) ? { ...order(ours[0]), sql } : order(ours);
    using project = await forked({ ...withAllow("order.x"), ...order(start) }, [order(theirs)], [
      own,
    ]);
    project.tryGit("merge", "main");
    project.write({ ...withAllow(), ...order(merged) });
    rebase(project);
    deepEqual(await migrated(project, 2, [{ id: 1, ...row }]), [expected], merged);
    equal(project.sofa(["--check"], "bun").status, 0);
  }

  // A list that this branch adds must follow the key that main has widened.
  const schema = (key, rest) => ({
    "order.avdl": `namespace shop; record Order { ${key} id; ${rest} } ${rest && item("")}`,
  });
  const list = "array<Item> items = [];";
  using project = await forked({ ...withAllow(), ...schema("int", "") }, [schema("long", "")], [
    schema("int", list),
  ]);
  project.tryGit("merge", "main");
  project.write(schema("long", list));
  rebase(project);
  deepEqual(await migrated(project, 2, [{ id: 2 ** 40 }]), [`id=${2 ** 40}`]);
  match(project.read(migrationsOf(project)[2]), /"order_\w*id" bigint/);
});

Deno.test("added SQL that has no place is refused, and nothing is written", async () => {
  using project = await forked({ ...withAllow(), ...order() }, [order("long a = 0;")], [
    { ...order("long b = 0;"), sql: "SELECT 1;" },
  ]);
  project.tryGit("merge", "main");
  project.write(order("long a = 0;"));
  const before = project.files();
  match(rebase(project, 1).stderr, /Cannot keep the SQL that was added to \S+0002_/);
  deepEqual(project.files(), before);
});

Deno.test("a draft follows what main has released", async () => {
  const released = (released) => configOf({ path: "sql", options: { released } });
  using project = await forked(
    { ...configOf("sql"), ...order() },
    [order("long a = 0;")],
    [{ ...released(1), ...order("long b = 0;") }],
  );
  project.tryGit("merge", "main");
  project.write(order("long a = 0; long b = 0;"));
  match(rebase(project, 1).stderr, /"released" is 1, but "main" has released 2[^]*Set it to 2/);
  project.write(released(2));
  rebase(project);
  const files = migrationsOf(project);
  deepEqual(files.map((file) => /draft/.test(project.read(file))), [false, false, true]);
  deepEqual(await migrated(project, 2, [{ id: 1, a: 3 }]), ["a=3 b=0 id=1"]);
  assertSettled(project);
});

Deno.test("a generator of one's own is rebased too, also where both branches began it", async () => {
  const flyway = `import { defineGenerator, migrations, migrationState } from "@sofa/cli";
export default defineGenerator({
  state: migrationState,
  naming: { folder: "db/flyway" },
  templates: {
    schema: (context) => migrations(context).map(({ name, steps }) => ({
      path: "V" + name.replace("_", "__") + ".sql",
      content: steps.map(({ sql }) => sql).join("\\n"),
      once: true,
    })),
  },
});`;
  const files = { ...configOf("flyway"), "flyway/mod.ts": flyway };
  using project = await forked(
    { ...configOf("java"), ...order() },
    [{ ...files, ...order("long a = 0;") }],
    [{ ...files, ...order("long b = 0;") }],
  );
  project.tryGit("merge", "main");
  project.write(order("long a = 0; long b = 0;"));
  match(rebase(project).stdout, /V0001__\w+.sql moves to \S+V0002__/);
  deepEqual(await migrated(project, 1, [{ id: 1, a: 3 }], "flyway"), ["a=3 b=0 id=1"]);
  assertSettled(project);
});

Deno.test("Flyway's files move past the user's own, which leave gaps in the numbers", async () => {
  const folder = "db/sql/migrations";
  using project = await forked(
    {
      ...configOf({ ...LITE, id: "sql", options: { ...LITE.options, tool: "flyway" } }),
      ...order("int n;"),
    },
    [{ ...order("int n; int a = 0;"), [`${folder}/V2__theirs.sql`]: "SELECT 1;" }],
    [order("int? n;"), { ...order("int? n; int b = 0;"), [`${folder}/V5__mine.sql`]: "SELECT 2;" }],
  );
  project.tryGit("merge", "main");
  project.write(order("int? n; int a = 0; int b = 0;"));
  deepEqual(rebase(project).stderr.match(/\S+(?= is your own)/g), [`${folder}/V5__mine.sql`]);
  deepEqual(
    project.list(folder).map((path) => path.replace(/^.*\/|__\w+/g, "")),
    ["V0001.sql", "V0003.sql", "V0006.sql", "V0006.sql.conf", "V0007.sql", "V2.sql", "V5.sql"],
  );
  project.commit();
  assertSettled(project);
});
