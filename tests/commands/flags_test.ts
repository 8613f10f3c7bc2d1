import { cpSync, rmSync } from "node:fs";
import { deepEqual, doesNotMatch, equal, match, ok } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project, run, SOFA } from "../support/project.ts";
import { Echo, stamps } from "../support/reruns.ts";
import { record } from "../support/schemas.ts";

const STATE = "export const state = (_, { options }) => Object.keys(options.files);";

testWith([program("git"), program("bun")], "--check is exact on a fresh CRLF clone", async () => {
  using origin = new Echo({ "echo/mod.ts": STATE, "up.sh": 'sed -i s/line/LINE/ "$@"' });
  const generator = { files: { a: "line 1\nline 2", b: "b" }, postCall: "sh up.sh {{files}}" };
  await origin.run(generator);
  const git = "git -c user.name=t -c user.email=t@example.com";
  using clone = new Echo();
  rmSync(clone.dir, { recursive: true });
  mustRun([
    "sh",
    "-c",
    `git init -q && git add . && ${git} commit -qm. && git clone -qc core.autocrlf=true . "$0"`,
    clone.dir,
  ], { cwd: origin.dir });
  equal(clone.read("out/a"), "LINE 1\r\nLINE 2\r\n");

  const before = stamps(clone);
  for (const runtime of ["deno", "bun"]) {
    const { status, output } = clone.sofa(["--check"], runtime);
    deepEqual([status, output], [0, "2 files up to date\n"]);
  }
  deepEqual(stamps(clone), before);

  clone.write({ "sofa.lock": '{ "format": 1, "generators": {} }' });
  const { status, stderr } = clone.sofa(["--check"]);
  equal(status, 1);
  match(stderr, /1 file is stale: sofa.lock/);
});

testWith(
  [program("patch"), program("bun")],
  "--check shows a diff that gives the output",
  async () => {
    using project = new Echo();
    await project.run({ files: { same: "s", changed: "1\n2\n3", stale: "x" } });
    project.configure({ files: { same: "s", changed: "1\ntwo\n3", added: "y" } });
    const before = stamps(project);
    const { status, stdout } = project.sofa(["--check"], "bun");
    equal(status, 1);
    equal(
      project.sofa(["--dry-run"]).stdout,
      "would remove out/stale\nwould update out/changed\nwould create out/added\n" +
        "echo (echo): 3 files in out, 2 to be written, 1 to be removed\n",
    );
    deepEqual(stamps(project), before);

    using patched = new Project();
    cpSync(project.dir, patched.dir, { recursive: true });
    mustRun(["sh", "-c", 'printf %s "$0" | patch -p0', stdout], { cwd: patched.dir });
    await project.run();
    deepEqual(patched.snapshot("out"), project.snapshot("out"));
  },
);

Deno.test("--check fails while a hook has not succeeded", async () => {
  using project = new Echo();
  await project.run({ files: { a: "a" }, postCall: "exit 1" }).catch(() => {});
  match(project.sofa(["--check"]).stderr, /hook of "echo" has not succeeded/);
});

Deno.test("--only leaves the other generators' files and state", async () => {
  using project = new Echo({ "echo/mod.ts": STATE });
  const generators = (n) => ["x", "y"].map((id) => ({ id, files: { [id + n]: "" } }));
  await project.run(generators(1));
  project.configure(generators(2));
  deepEqual(project.sofa(["--only", "y", "-q"]).output, "");
  deepEqual(project.list("out"), ["out/x1", "out/y2"]);
  deepEqual(JSON.parse(project.read("sofa.lock")).generators, { x: ["x1"], y: ["y2"] });
  await project.run();
  deepEqual(project.list("out"), ["out/x2", "out/y2"]);
});

Deno.test("--set overrides values, with their types, for those below them", () => {
  using project = new Echo({
    "echo/schema.ts":
      "export default ({ values }) => [{ path: 'v', content: JSON.stringify(values) }];",
  });
  const values = {
    name: "a",
    full: "{{name}}!",
    on: true,
    n: 1,
    v: 1,
    db: { host: "h" },
    list: ["a"],
  };
  project.configure({}, "sofa.yaml", { values });
  const sets = ["name=b=c", "on=false", "n=2", "v=1.10", "db.host=x", 'list=["b"]', "fill=1"];
  match(project.sofa(sets.flatMap((set) => ["--set", set])).stderr, /"fill".*\n.*"full"\?/);
  deepEqual(JSON.parse(project.read("out/v")), {
    ...{ name: "b=c", full: "b=c!", on: false, n: 2, v: "1.10" },
    ...{ db: { host: "x" }, list: ["b"], fill: "1" },
  });
  match(project.sofa(["--set", "on=yes"]).stderr, /cannot give "on" the value "yes"\n.*true or/);
});

Deno.test("several configs all run, and --json tells how each ended", () => {
  using project = new Echo({ "bad.yaml": "schemas: nowhere", "echo/mod.ts": "console.log('hi');" });
  project.configure({ files: { a: "a" } });
  const { status, stdout } = project.sofa(["bad.yaml", "sofa.yaml", "--json"]);
  const { format, ok: isOk, configs: [bad, good] } = JSON.parse(stdout);
  deepEqual([status, format, isOk, bad.ok], [1, 1, false, false]);
  equal(bad.diagnostics[0].positions[0].file, "bad.yaml");
  deepEqual(good, {
    config: "sofa.yaml",
    ok: true,
    files: [{ path: "out/a", generator: "echo", status: "created" }],
    diagnostics: [],
  });
});

Deno.test("wrong usage exits with 2, and writes nothing", () => {
  using project = new Echo();
  project.configure({ files: { a: "a" } }, "my.yaml");
  for (
    const [args, message] of [
      [[], /no sofa.yaml in this folder/],
      [["my.yaml", "--only", "ecoh"], /Did you mean "echo"/],
      [["my.yaml", "--only", "ecoh", "--watch"], /Did you mean "echo"/],
      [["my.yaml", "--set", "a"], /needs key=value/],
      [["my.yaml", "--check", "--dry-run"], /not both/],
    ]
  ) {
    const { status, stderr } = project.sofa(args);
    match(stderr, message);
    equal(status, 2);
    ok(!project.has("out"));
  }
});

Deno.test("in a folder inside a project, the error names the project's config", () => {
  using project = new Project({ "sofa.yaml": "schemas: []", "src/app/main.py": "" });
  const { status, stderr } = run([...SOFA.deno], { cwd: `${project.dir}/src/app` });
  match(stderr, /no sofa.yaml in this folder\n {2}Did you mean "sofa ..\/..\/sofa.yaml"\?/);
  equal(status, 2);
});

testWith([program("script")], "a long run shows progress, on a terminal only", () => {
  using project = new Project({
    "a.avsc": [record("A", {}), record("B", {})],
    "slow/record.ts":
      "export default () => { for (const end = Date.now() + 510; Date.now() < end;); return ''; };",
    "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: slow }]",
  });
  const command = SOFA.deno.map((word) => `'${word}'`).join(" ");
  const options = { cwd: project.dir, env: { TERM: "xterm" } };
  match(run(["script", "-qc", command, "/dev/null"], options).stdout, /Rendering slow: 1 of 2\r/);
  doesNotMatch(run(SOFA.deno, options).output, /Rendering/);
});

Deno.test("a run without hooks needs only to read, to write and the environment", () => {
  using project = new Echo();
  project.configure({ files: { a: "a" } });
  mustRun(SOFA.deno.with(2, "-RWE"), { cwd: project.dir });
  equal(project.read("out/a"), "a\n");
});
