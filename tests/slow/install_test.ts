// SOFA as users get it: from JSR, as a tarball, from git, and from a checkout.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import manifest from "../../deno.json" with { type: "json" };
import { COMMANDS } from "../../lib/commands/commands.ts";
import { BUILT_INS } from "../../lib/runner/load/builtins.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { startJsr } from "../support/jsr.ts";
import { program, testWith } from "../support/needs.ts";
import { BUILD_ENV, copySources, NODE, node, NODES } from "../support/node.ts";
import { mustRun, Project, ROOT, run, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const DENO = Deno.execPath();
const LEAST = ["--allow-read=.", "--allow-write=.", "--allow-env"];
const PROJECT = {
  "config.yaml": "schemas: a.avsc\ngenerators: [{ path: java }, { path: gen }]",
  "a.avsc": record("a.A", { age: "int" }),
  "gen/root.ts": `import { javaType, type Template } from "@sofa/cli";
import { SoutTemplate } from "@sofa/cli/sout";
const root: Template<"root"> = ({ entity }) =>
  new SoutTemplate("an <>").render(javaType(entity.fields[0]!.type));
export default root;`,
};
const BINDING = `import { GenericRecord, openCatalog, parseSchema } from "@sofa/cli/bindings";
const catalog = await openCatalog("./catalog");
const schema = parseSchema(${JSON.stringify(PROJECT["a.avsc"])});
await catalog.addSchema(schema);
const binding = catalog.getGenericBinding(schema);
const person = new GenericRecord(schema);
person.put("age", 34);
console.log(binding.toObject(binding.toValue(person)).get("age"));`;

/** The package's files, away from the checkout, whose lock file a test must not change. */
function copyOfPackage() {
  const copy = new Project();
  copySources(copy.dir);
  return copy;
}

/** Runs a built-in and a local template, then init, check, eject and a binding. */
function useIt(project: Project, sofa: string[], script: string[], env = {}, afterInit = () => {}) {
  const options = { cwd: project.dir, env };
  project.write(PROJECT);
  const { status, stdout, stderr } = run([...sofa, "config.yaml"], options);
  equal(status, 0, stderr);
  equal(stdout.match(/built-in java/g).length, 1);
  equal(project.read("generated/gen/A.txt"), "an int\n");
  match(project.read("generated/java/a/A.java"), /class A/);
  rmSync(project.path("generated"), { recursive: true });

  mustRun([...sofa, "init"], options);
  afterInit();
  match(mustRun([...sofa, "check"], options), /1 module checked/);
  mustRun(sofa, options);
  const generated = project.snapshot("generated");
  ok(generated["generated/java/shop/Order.java"]);

  for (const name of BUILT_INS.keys()) {
    mustRun([...sofa, "eject", name], options);
    for (const path of project.list(`generators/${name}`)) {
      // It stands in for the generated module.
      if (path.endsWith("/runtime.ts")) continue;
      const source = Deno.readTextFileSync(join(ROOT, path));
      equal(project.read(path), source.replaceAll("runtime.generated.ts", "runtime.ts"), path);
    }
  }
  project.write({ "sofa.yaml": project.read("sofa.yaml").replace(": java", ": generators/java") });
  rmSync(project.path("generated"), { recursive: true });
  match(mustRun(sofa, options), /java \(generators\/java\)/);
  deepEqual(project.snapshot("generated"), generated);

  project.write({ "a.jsonl": '{"age":34}' });
  mustRun(
    [...sofa, "cat", "a.jsonl", "--schema=a.avsc", "--out=a.avro", "--codec=snappy"],
    options,
  );
  const database = "--database=sqlite:a.db";
  mustRun([...sofa, "load", "a.avro", "--schema=a.avsc", database], options);
  equal(mustRun([...sofa, "dump", "a.A", "--schema=a.avsc", database], options), '{"age":34}\n');

  project.write({ "binding.ts": BINDING });
  equal(mustRun([...script, "binding.ts"], options), "34\n");
}

const where = (name) => realpathSync(mustRun(["sh", "-c", `command -v ${name}`]).trim());

/** A folder to be the whole PATH: a shell, and these programs, as `{ name: program }`. */
function pathWith(programs: Record<string, string>) {
  const folder = new Project();
  for (const [name, program] of Object.entries({ sh: "sh", ...programs })) {
    symlinkSync(where(program), folder.path(name));
  }
  return folder;
}

function useItWithNpm(source: string, version: string) {
  using project = new Project({ "package.json": {} });
  using first = pathWith({ node: version });
  const env = { ...BUILD_ENV, PATH: first.dir + delimiter + process.env.PATH };
  const npm = (...args) => mustRun(["npm", ...args], { cwd: project.dir, env });
  const install = (...args) => npm("install", "--prefer-offline", "--no-audit", ...args);
  install(source);
  useIt(project, ["npx", "--no", "sofa"], ["node"], env, install);
  match(project.read("package.json"), /@types\/node/);
  npm("exec", "--no", "tsc");
}

/** Gives Bun a project in which SOFA stays on Bun, whatever Node there is. */
function useItWithBun(project: Project, source: string) {
  const bun = (...args) => mustRun(["bun", ...args], { cwd: project.dir });
  bun("add", source);
  useIt(project, ["bun", "x", "--no-install", "sofa"], ["bun"], {}, () => bun("install"));
  if (project.read("tsconfig.json").includes("noUncheckedIndexedAccess")) {
    // Ejected generators are source, which is not written for that rule.
    for (const name of BUILT_INS.keys()) {
      rmSync(project.path("generators", name), { recursive: true });
    }
  }
  bun("run", "tsc", "--noEmit");

  project.write({ "which.mjs": "console.log(!!process.versions.bun); process.exit();" });
  using old = new Project();
  old.write({ node: "#!/bin/sh\nexit 9" });
  Deno.chmodSync(old.path("node"), 0o755);
  for (const others of [{}, { node: old.path("node") }, { node: NODE }]) {
    using path = pathWith({ bun: "bun", ...others });
    // The second is what Bun passes on when npm started it.
    for (const npm_execpath of ["", "/npm-cli.js"]) {
      const command = [path.path("bun"), "x", "--no-install", "sofa", "which.mjs"];
      const env = { PATH: path.dir, npm_execpath };
      equal(mustRun(command, { cwd: project.dir, env }), "true\n");
    }
  }
}

testWith([program("bun"), node], "from the tarball of npm pack", async (t) => {
  using copy = copyOfPackage();
  const tarball = copy.path(
    mustRun(["npm", "pack"], { cwd: copy.dir, env: BUILD_ENV }).trim().split("\n").at(-1),
  );

  await t.step("npx runs it", () => useItWithNpm(tarball, NODES[0]));

  await t.step("bun x runs it, and the tsconfig.json of bun init accepts it", () => {
    using project = new Project();
    mustRun(["bun", "init", "-y"], { cwd: project.dir });
    useItWithBun(project, tarball);
  });

  await t.step("after a global install, init sets up a folder that has a config", () => {
    using home = new Project();
    using project = new Project({ ...PROJECT, "sofa.yaml": PROJECT["config.yaml"] });
    mustRun(["npm", "install", "-g", "--prefer-offline", "--prefix", home.dir, tarball]);
    using path = pathWith({ node: NODE });
    const options = { cwd: project.dir, env: { PATH: path.dir, npm_execpath: "" } };
    const sofa = (...args) => mustRun([home.path("bin/sofa"), ...args], options);
    sofa();
    match(sofa("init"), /^created package.json\ncreated tsconfig.json\n\n/);
    mustRun(["npm", "install", "--prefer-offline", "--no-audit"], { cwd: project.dir });
    match(sofa("check"), /1 module checked by tsc/);
  });
});

testWith([node], "an older Node is told in one line which version it takes", () => {
  for (const version of ["20.19.0", "22.17.1", "23.5.0"]) {
    using project = new Project({
      "old.cjs": `Object.defineProperty(process.versions, "node", { value: "${version}" });`,
    });
    const command = [NODE, "-r", project.path("old.cjs"), join(ROOT, "npm/sofa.cjs")];
    const { status, output } = run(command);
    equal(status, 1);
    match(output, new RegExp(`^error: SOFA needs Node 2[\\d.]+ or later, .* ${version}.\\n$`));
  }
});

testWith([program("bun"), program("git"), node], "from a git URL", async (t) => {
  using copy = copyOfPackage();
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Release"]]) {
    mustRun([...git, ...args], { cwd: copy.dir });
  }
  const url = `git+file://${copy.dir}`;
  await t.step("npm builds it", () => useItWithNpm(url, NODES[1]));
  await t.step("Bun runs the source", () => {
    using project = new Project({ "package.json": {} });
    useItWithBun(project, url);
  });
});

Deno.test("the README's first command downloads nothing for tests, databases or data files", () => {
  const [, command] = /^npx deno ([^#\n]*)/m.exec(readFileSync(join(ROOT, "README.md"), "utf8"));
  using copy = copyOfPackage();
  using cache = new Project();
  cpSync(join(ROOT, "examples/shop"), copy.path("examples/shop"), { recursive: true });
  mustRun([DENO, ...command.trim().split(" ")], { cwd: copy.dir, env: { DENO_DIR: cache.dir } });
  ok(copy.list("examples/shop/generated").length > 0);
  const names = new Set(cache.list("npm").map((path) => path.split("/")[2]));
  ok(names.has("zod"));
  const unneeded = ["typescript", "@electric-sql", "avsc", "handlebars", "pg", "hysnappy"];
  deepEqual(unneeded.filter((name) => names.has(name)), []);
});

testWith([program("bun")], "init from a checkout gives Bun a project that tsc accepts", () => {
  using copy = copyOfPackage();
  using project = new Project();
  for (
    const args of [[copy.path("cli.ts"), "init"], ["install"], ["run", "sofa"], ["run", "tsc"]]
  ) {
    mustRun(["bun", ...args], { cwd: project.dir });
  }
  project.write({ "generators/summary/enum.ts": project.read("generators/summary/record.ts") });
  const { stderr } = run(["bun", "run", "sofa", "check"], { cwd: project.dir });
  match(stderr, /no Template<"enum">\n {2}generators\/summary\/enum.ts:\d+:1/);
});

Deno.test("Deno installs a checkout as a command", () => {
  using copy = copyOfPackage();
  using home = new Project();
  using project = new Project(PROJECT);
  const flags = ["-gA", "--root", home.dir, "-n", "sofa", "-c", copy.path("deno.json")];
  mustRun([DENO, "install", ...flags, copy.path("cli.ts")], { cwd: home.dir });
  mustRun([home.path("bin/sofa"), "config.yaml"], { cwd: project.dir });
  equal(project.read("generated/gen/A.txt"), "an int\n");
});

Deno.test("a run needs the least permissions, and says which one it lacks", () => {
  for (const lacking of [undefined, ...LEAST]) {
    using project = new Project(PROJECT);
    const flags = LEAST.filter((flag) => flag !== lacking);
    const command = [DENO, "run", "--no-prompt", ...flags, SOFA.deno.at(-1), "config.yaml"];
    const { status, stderr } = run(command, { cwd: project.dir });
    equal(status, lacking ? 1 : 0, stderr);
    if (lacking) ok(stderr.includes(lacking.split("=")[0]) && !/^\s+at /m.test(stderr), stderr);
  }
});

Deno.test("with the least permissions, a command loads or names the folder that it must read", () => {
  using project = new Project();
  const sofa = (flags, name) =>
    run([DENO, "run", "--no-prompt", ...flags, SOFA.deno.at(-1), name, "-h"], { cwd: project.dir });
  const refused = COMMANDS.map(([name]) => name).filter((name) => sofa(LEAST, name).status !== 0);
  deepEqual(refused, ["diff", "rebase", "migrate", "cat", "load", "dump"]);
  const [, folder] = /^error: .*\n +Add (.*) to --allow-read/.exec(sofa(LEAST, "cat").stderr);
  equal(sofa(LEAST.with(0, `--allow-read=.,${folder}`), "cat").status, 0);
});

Deno.test("deno publish --dry-run passes, with no slow types", () => {
  using copy = copyOfPackage();
  const { status, output } = run([DENO, "publish", "--dry-run"], { cwd: copy.dir });
  equal(status, 0, output);
  match(output, /Checking for slow types/);
});

Deno.test("from JSR", async (t) => {
  await using jsr = await startJsr();
  using copy = copyOfPackage();
  jsr.publish(copy.dir);
  const { env } = jsr;
  const sofa = (flags = ["-A"]) => [DENO, "run", "-q", "--no-prompt", ...flags, "jsr:@sofa/cli"];
  const runIn = (project, command) => run(command, { cwd: project.dir, env });

  await t.step("everything works in an empty folder", () => {
    using project = new Project();
    useIt(project, sofa(), [DENO, "run", "-A"], env);
  });

  await t.step("a script runs a built-in, and is told what a local template needs", () => {
    using project = new Project({
      ...PROJECT,
      "run.ts": `import { generate } from "jsr:@sofa/cli";
        import java from "jsr:@sofa/cli/generators/java";
        await generate({ schemas: "a.avsc", generators: [{ use: java }] });
        await generate("config.yaml");`,
    });
    match(runIn(project, [DENO, "run", "-A", "run.ts"]).stderr, /Run "deno add jsr:@sofa\/cli"/);
    ok(project.has("generated/java/a/A.java"));
    equal(runIn(project, [DENO, "add", "jsr:@sofa/cli"]).status, 0);
    equal(runIn(project, [DENO, "run", "-A", "run.ts"]).status, 0);
    ok(project.has("generated/gen/A.txt"));
  });

  await t.step("the restart keeps the project's imports, the permissions and the exit code", () => {
    using project = new Project({
      ...PROJECT,
      "deno.json": { imports: { "#net": "./net.ts" } },
      "net.ts": 'export default Deno.permissions.querySync({ name: "net" }).state;',
      "gen/root.ts": 'import "@sofa/cli"; import net from "#net"; export default () => net;',
    });
    const { status, stderr } = runIn(project, [...sofa([...LEAST, "--allow-run"]), "config.yaml"]);
    deepEqual([status, stderr], [0, ""]);
    equal(project.read("generated/gen/A.txt"), "prompt\n");
    equal(runIn(project, [...sofa(), "config.yaml", "--only", "nothing"]).status, 2);
    match(runIn(project, [...sofa(LEAST), "config.yaml"]).stderr, /Run "deno add jsr:@sofa\/cli"/);
  });

  await t.step("a project that lists SOFA needs no restart; one that does not is checked", () => {
    using project = new Project(PROJECT);
    match(runIn(project, [...sofa(), "check", "config.yaml"]).stdout, /1 module checked/);
    project.write({ "deno.json": { imports: { "@sofa/cli": "jsr:@sofa/cli" } } });
    const { status, stderr } = runIn(project, [...sofa(LEAST), "config.yaml"]);
    equal(status, 0, stderr);
  });

  await t.step("it runs beside a package.json, also after init", () => {
    using project = new Project({ ...PROJECT, "package.json": { dependencies: {} } });
    for (const args of [["config.yaml"], ["check", "config.yaml"], ["init"], ["check"]]) {
      const flags = project.has("deno.json") ? [] : ["--node-modules-dir=none"];
      const { status, stderr } = runIn(project, [...sofa(["-A", ...flags]), ...args]);
      deepEqual([status, stderr], [0, ""], `${args}: ${stderr}`);
    }
  });

  await t.step("a signal reaches the restarted process", async () => {
    using project = new Project({
      ...PROJECT,
      "gen/root.ts": `import "@sofa/cli"; console.log(String(Deno.pid));
        await new Promise((resolve) => setTimeout(resolve, 60_000));`,
    });
    const child = spawn(DENO, [...sofa().slice(1), "config.yaml"], {
      cwd: project.dir,
      env: { ...process.env, ...env },
    });
    const pid = Number(String(await once(child.stdout, "data")));
    ok(pid > 0 && pid !== child.pid);
    process.kill(child.pid, "SIGTERM");
    deepEqual(await once(child, "close"), [143, null]);
  });

  await t.step("a generator comes from a jsr: specifier", () => {
    using published = new Project({
      "deno.json": { name: "@acme/names", version: "1.0.0", license: "MIT", exports: "./mod.ts" },
      "mod.ts":
        `import { defineGenerator, type Generator } from "jsr:@sofa/cli@^${manifest.version}";
        const names: Generator = defineGenerator({ templates: { root: ({ name }) => name } });
        export default names;`,
    });
    jsr.publish(published.dir);
    using project = new Project({
      ...PROJECT,
      "config.yaml": 'schemas: a.avsc\ngenerators: [{ path: "jsr:@acme/names@^1" }]',
    });
    equal(runIn(project, [...sofa(), "config.yaml"]).stderr, "");
    equal(project.read("generated/names/A.txt"), "A\n");

    project.write({ "config.yaml": 'schemas: a.avsc\ngenerators: [{ path: "npm:yaml@2" }]' });
    match(runIn(project, [...sofa(), "config.yaml"]).stderr, /npm:yaml@2 does not export a gen/);
  });
});
