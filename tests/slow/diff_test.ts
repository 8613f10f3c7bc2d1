import { cpSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { compareProject } from "../../lib/commands/diff/compare.ts";
import { Report } from "../../lib/diagnostics/report.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { configOf, order, Repository } from "../support/git.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { stamps } from "../support/reruns.ts";
import { record } from "../support/schemas.ts";

/** The findings as lines, by verdict, and the changes and warnings. */
async function diff(project, { against = "main", compatibility = "backward", config } = {}) {
  const report = new Report();
  const request = { config: project.path(config ?? project.config), against, compatibility };
  const { findings, changes, isNew } = await compareProject(request, report);
  const lines = (wanted) =>
    findings.filter(({ verdict }) => verdict === wanted)
      .map(({ store, type, field, message }) => `${store} ${field ?? type ?? "-"}: ${message}`)
      .join("\n");
  return {
    isNew,
    changes: changes.map(({ kind, type, field }) => `${kind} ${field ?? type}`).join(),
    warnings: report.diagnostics.map(({ message }) => message).join("\n"),
    ...{ breaks: lines("break"), allowed: lines("allowed"), fine: lines("ok") },
  };
}

/** A repository with these files on main, now on a branch. */
async function branched(files, { runs = true, config = "sofa.yaml" } = {}) {
  const project = new Repository(files);
  project.config = config;
  if (runs) await project.generate();
  project.commit();
  project.git("checkout", "-q", "-b", "mine");
  return project;
}

const ALL = configOf("java", "serde", "sql", "flatbuffers");

Deno.test("each compatibility fails the Avro changes of its directions, with no lock file", async () => {
  using project = await branched({ ...configOf("java"), ...order("int a; string s;") }, {
    runs: false,
  });
  for (
    const [fields, failing] of [
      ["int a; string s; int b = 0;", ""],
      ["int a; string s; int b;", "backward full"],
      ["long a; string s;", "forward full"],
      ["string s;", "forward full"],
      ["int a; decimal(9,2) s;", "backward forward full"],
      ['int @aliases(["a"]) z; string s;', "forward full"],
    ]
  ) {
    project.write(order(fields));
    const failed = [];
    for (const compatibility of ["backward", "forward", "full", "none"]) {
      if ((await diff(project, { compatibility })).breaks) failed.push(compatibility);
    }
    equal(failed.join(" "), failing, fields);
  }
  project.write({ "order.avdl": "namespace shop; record Sale { long id; int a; string s; }" });
  match((await diff(project)).breaks, /^values shop.Order: no type reads/);
});

Deno.test("every store says what a change does, whether or not there are lock files", async () => {
  for (const runs of [true, false]) {
    using project = await branched({ ...ALL, ...order("string mail; long gone = 0; int n;") }, {
      runs,
    });
    project.write(order('string @aliases(["mail"]) email; long gone = 0; int n; long p = 0;'));
    const added = await diff(project);
    deepEqual([added.changes, added.breaks], ["renamed email,added p", ""]);
    match(added.fine, /tables email: renames the column "mail" to "email"/);
    match(added.fine, /tables p: adds the column "p"/);
    match(added.fine, /flatbuffers p: gets the new id 4\nflatbuffers email: keeps its id 1/);

    project.write(order("string mail; string n;"));
    const { breaks } = await diff(project, { compatibility: "none" });
    match(breaks, /tables gone: The column "gone" of "order" would be dropped/);
    match(breaks, /^flatbuffers .*shop.Order.n/m);
    ok(!/^(?:values|serde)/m.test(breaks), breaks);
  }
});

Deno.test("a loss that a migration was allowed to make is listed, and passes", async () => {
  const allowing = (...allow) => configOf({ path: "sql", options: { allow } }, "flatbuffers");
  const log = "record Log { long id; }";
  using project = await branched({ ...allowing(), ...order("long a = 0; long b = 0;", log) });
  await project.change({ ...allowing("order.a", "log"), ...order("long b = 0;") });
  project.write(allowing());
  const { breaks, allowed } = await diff(project);
  equal(breaks, "");
  match(allowed, /tables a: .*dropped[^]*tables shop.Log: .*dropped/);

  project.write(order());
  match((await diff(project)).breaks, /^tables b: [^\n]*$/);
  await project.generate(order("long a = 0; long b = 0;"));
  match((await diff(project)).allowed, /tables a: 0002_\w+ drops "order.a"/);
});

Deno.test("a lock file that went backwards fails, and a reverted schema does not", async () => {
  using project = await branched({ ...ALL, ...order() });
  project.git("checkout", "-q", "main");
  await project.change(order("long points = 0;"));
  project.git("checkout", "-q", "-B", "mine");
  project.git("revert", "--no-edit", "HEAD");
  const { breaks } = await diff(project);
  for (const what of ["revision 2", "migration 2", "id 1"]) {
    match(breaks, new RegExp(`went backwards: in main ${what} is .* gone`));
  }
  match(breaks, /released migration .*0002_\w+.sql was removed/);
  await project.change(order("long refundCents = 0;"));
  match(
    (await diff(project)).breaks,
    /id 1 is shop.Order.points, and here id 1 is shop.Order.refund/,
  );

  const sql = { path: "sql", options: { allow: ["order.points"] } };
  project.write(configOf("java", "serde", sql, "flatbuffers"));
  equal(project.sofa(["rebase", "--onto", "main"]).status, 0);
  const mended = await diff(project);
  equal(mended.breaks, "");
  match(mended.fine, /refundCents: gets the new id 2/);
  rmSync(project.path("sofa.lock"));
  match((await diff(project)).breaks, /went backwards/);
});

Deno.test("a released migration may move or get other line ends, but not change", async () => {
  using project = await branched({ ...configOf("sql", "liquibase"), ...order() });
  const [file] = project.list("db/sql/migrations");
  const text = project.read(file);
  project.write({ [file]: text.replaceAll("\n", "\r\n") });
  project.write({ "sofa.lock": project.read("sofa.lock").replaceAll("\n", "\r\n") });
  equal((await diff(project)).breaks, "");
  project.write({ [file]: `${text}DELETE FROM "order";\n` });
  match((await diff(project)).breaks, /^lock -: The released migration .*sql was changed$/);

  project.write({ [file]: text, "sofa.lock": project.read("sofa.lock").replace('"sql"', '"pg"') });
  renameSync(project.path("db/sql"), project.path("db/pg"));
  await project.generate({
    ...configOf({ path: "sql", id: "pg" }, "liquibase"),
    ...order("int a = 0;"),
  });
  const { breaks, fine } = await diff(project);
  equal(breaks, "");
  equal(fine.match(/adds the column/g).length, 2);
});

Deno.test("a draft is not released", async () => {
  const config = configOf({ path: "sql", options: { released: 0 } });
  using project = await branched({ ...config, ...order("long a = 0;") });
  await project.change(order("long b = 0;"));
  equal((await diff(project)).breaks, "");
  await project.change({ ...configOf("sql") });
  equal((await diff(project)).breaks, "");
});

Deno.test("numbers that the ref has since given out compete only with the same ones", async () => {
  const schema = (a, b, c = "") =>
    order(`Item? item; ${a}`, `record Log { long id; ${b} } record Item { int n; ${c} }`);
  const kafka = configOf("java", "serde", "flatbuffers");
  for (
    const [config, theirs, ours, expected] of [
      [ALL, schema("int a = 0;", ""), schema("int b = 0;", ""), "revision,migration,id"],
      [ALL, schema("int a = 0;", ""), schema("int a = 0;", ""), ""],
      [ALL, schema("int a = 0;", ""), schema("", ""), ""],
      [ALL, schema("int a = 0;", ""), schema("", "int b = 0;"), "migration"],
      [kafka, schema("int a = 0;", ""), schema("", "int b = 0;"), ""],
      [kafka, schema("int a = 0;", ""), schema("", "", "int c = 0;"), "revision"],
    ]
  ) {
    using project = await branched({ ...config, ...schema("", "") });
    await project.change(ours);
    project.git("checkout", "-q", "main");
    await project.change(theirs);
    project.git("checkout", "-q", "mine");
    const { breaks } = await diff(project);
    const nouns = breaks.split("\n").map((line) => /moved on: there (\w+)/.exec(line)?.[1] ?? line);
    equal(nouns.sort().join(), expected.split(",").sort().join(), ours["order.avdl"]);
  }
});

Deno.test("the other side is read with its own config, wherever its schemas are", async () => {
  const files = {
    "apps/-shop/sofa.yaml": {
      schemas: ["../../avro/*.avdl", "linked", "!../../avro/draft*", "build/made.avsc"],
      importPaths: ["../../lib"],
      lenient: true,
      props: { "shop.Order": { table: "orders" } },
      generators: [{ path: "sql" }],
    },
    "avro/order.avdl": 'namespace shop; import idl "money.txt"; record Order { long id; Money m; }',
    "avro/draft.avdl": "not yet",
    "lib/money.txt": "namespace shop; record Money { int cents; }",
    "elsewhere/ä b.avsc": record("my-app.Log", { id: "int" }),
    "apps/-shop/build/made.avsc": record("Made", { id: "int" }),
    ".gitignore": "build\n",
  };
  using project = new Repository(files);
  symlinkSync("../../elsewhere", project.path("apps/-shop/linked"));
  project.config = "apps/-shop/sofa.yaml";
  await project.change();
  project.git("worktree", "add", "-q", "-b", "mine", "tree");
  const config = "tree/apps/-shop/sofa.yaml";
  project.write({
    "tree/apps/-shop/build/made.avsc": files["apps/-shop/build/made.avsc"],
    "tree/lib/money.txt": "namespace shop; record Money { long cents; }",
    "tree/elsewhere/ä b.avsc": record("my-app.Log", { id: "long" }),
  });
  const { changes, breaks, warnings, fine } = await diff(project, { config });
  deepEqual([changes, breaks], ["retyped id,retyped cents", ""]);
  match(warnings, /"build\/made.avsc" are taken to be the same/);
  match(fine, /alters the column "m_cents" of "orders"/);
});

Deno.test("schemas in a submodule are compared with the commit that the ref had", async () => {
  using shared = new Repository(order("long a;"));
  shared.commit();
  using project = new Repository({ "sofa.yaml": { schemas: ["shared"] } });
  project.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", shared.dir, "shared");
  project.commit();
  project.write({ "shared/order.avdl": order("int a;")["order.avdl"] });
  match((await diff(project)).breaks, /^values a: /);
});

Deno.test("a config that has moved is found, and one that the ref lacks is new", async () => {
  using project = await branched({ ...configOf("sql"), ...order("long a;") });
  project.write({ "other/sofa.yaml": { schemas: ["../order.avdl"] } });
  ok((await diff(project, { config: "other/sofa.yaml" })).isNew);
  project.write({ "app/.keep": "" });
  project.git("mv", "sofa.lock", "db", "order.avdl", "app");
  project.git("mv", "sofa.yaml", "app/sofa.json");
  project.write({ "app/order.avdl": order("int a;")["order.avdl"] });
  const { breaks, warnings } = await diff(project, { config: "app/sofa.json" });
  match(breaks, /^values a: .*\ntables a: .*$/);
  match(warnings, /is compared with main:/);
});

Deno.test("none of the other side's code runs", async () => {
  const trap = 'throw new Error("It ran");\n';
  using project = await branched({
    "sofa.ts": `${trap}export default { schemas: ["old"], generators: [{ path: "gen" }] };`,
    "sofa2.yaml": {
      schemas: ["old"],
      plugins: ["plugin.ts"],
      generators: [{ path: "gen", postCall: "exit 1" }],
    },
    "gen/schema.ts": trap,
    "plugin.ts": trap,
    "old/order.avdl": order("long a;")["order.avdl"],
  }, { runs: false });
  rmSync(project.path("old"), { recursive: true });
  const config = {
    schemas: ["order.avdl"],
    props: { "shop.Order.b": { column: "x" } },
    generators: [{ path: "gen" }],
  };
  project.write({
    "sofa.ts": `export default ${JSON.stringify(config)};`,
    "sofa2.yaml": config,
    "gen/schema.ts": "export default () => [];\nexport const state = () => 1;",
    ...order("int a; int? b = null;"),
  });
  for (const config of ["sofa.ts", "sofa2.yaml"]) {
    const { changes, warnings } = await diff(project, { config });
    equal(changes, "retyped a,added b");
    equal(/is not run/.test(warnings), config === "sofa.ts");
  }
});

Deno.test("a folder stands for an earlier state, outside git too", async () => {
  using project = new Project({ ...configOf("sql"), ...order("long a = 0;") });
  using old = new Project();
  project.config = "sofa.yaml";
  ok((await diff(project, { against: old.dir })).isNew);
  old.write({ "README": "" });
  await rejects(diff(project, { against: old.dir }), /has no sofa.yaml/);
  project.sofa();
  cpSync(project.dir, old.dir, { recursive: true });
  project.write(order());
  match((await diff(project, { against: old.dir })).breaks, /^tables a: /);
  await rejects(diff(project), /is not in a git repository/);
});

Deno.test("refs that cannot be compared with get clear errors", async () => {
  using project = await branched({ ...configOf("java"), "order.avdl": "record {" }, {
    runs: false,
  });
  project.write(order());
  project.commit();
  await rejects(diff(project), /In main: [^]*\n +main:\S*order.avdl:1:/);
  for (const against of ["mian", "--output=x", "-h", "main..mine", "a\nb", "main:order.avdl"]) {
    await rejects(diff(project, { against }), /Cannot find the git ref or folder/);
  }

  using clone = new Project();
  clone.config = "sofa.yaml";
  project.git("clone", "-q", "--depth=1", "--no-single-branch", `file://${project.dir}`, clone.dir);
  await rejects(diff(clone), /"main" in this shallow clone[^]*--unshallow/);
  await rejects(diff(clone, { against: "origin/main" }), /clone is shallow[^]*fetch-depth: 0/);
});

Deno.test("the command prints text or JSON, writes nothing, and works on Bun and in a git hook", async () => {
  using project = await branched({
    "app/sofa.yaml": configOf("flatbuffers")["sofa.yaml"],
    "app/order.avdl": order()["order.avdl"],
  }, { config: "app/sofa.yaml" });
  project.write({ "app/order.avdl": order("long a;")["order.avdl"] });
  const before = stamps(project);
  const options = { cwd: project.path("app"), env: { GIT_DIR: project.path(".git") } };
  const text = run([...SOFA.bun, "diff", "--against", "main"], options);
  equal(text.status, 1);
  match(
    text.stdout,
    /^shop.Order.a: new long\n +BREAK .*\n +Give the field a default[^]*1 break\n$/,
  );

  const args = ["diff", "app/sofa.yaml", "--json", "--compatibility", "none", "--against"];
  const { status, stdout } = project.sofa([...args, "main"]);
  const json = JSON.parse(stdout);
  deepEqual([status, json.format, json.ok, json.commit], [
    0,
    1,
    true,
    project.git("rev-parse", "main"),
  ]);
  deepEqual(json.changes, [{ kind: "added", type: "shop.Order", field: "a", to: "long" }]);
  const failed = JSON.parse(project.sofa([...args, "mian"]).stdout);
  deepEqual([failed.ok, failed.diagnostics.length], [false, 1]);
  deepEqual(stamps(project), before);
  equal(project.sofa(["diff"]).status, 2);
});
