import { readdirSync } from "node:fs";
import { join } from "node:path";
import { COMMANDS } from "../../lib/commands/commands.ts";
import { BUILT_INS } from "../../lib/runner/load/builtins.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

Deno.test("each command has its help, and a slip for one is wrong usage", async () => {
  for (const [name, , load] of COMMANDS) match((await load()).HELP, new RegExp(`sofa ${name}`));
  using project = new Project();
  match(project.sofa(["eject", "-h"]).stdout, /Built-ins: .*java/);
  for (const [args, hint] of [[["inspcet"], /"sofa inspect"\?/], [["eject", "jav"], /"java"\?/]]) {
    const { status, stderr } = project.sofa(args);
    equal(status, 2);
    match(stderr, hint);
  }
});

Deno.test("init leaves a project that generates, and keeps what deno.jsonc says", () => {
  using project = new Project({ "deno.jsonc": '{\n\t// ours\n\t"tasks": { "a": "b" }\n}\n' });
  equal(project.sofa(["init"]).status, 0);
  match(project.read("deno.jsonc"), /\/\/ ours[^]*"a": "b"/);
  mustRun([Deno.execPath(), "task", "sofa"], { cwd: project.dir });
  ok(project.has("generated/java/shop/Order.java"));
  match(project.read("generated/summary/shop.OrderItem.md"), /Role: dependent/);

  const before = project.snapshot();
  match(project.sofa(["init"]).stdout, /set up already/);
  deepEqual(project.snapshot(), before);
});

Deno.test("beside a config, init adds only the set-up", () => {
  using project = new Project({ "sofa.json": { schemas: "a.avsc" } });
  match(project.sofa(["init"]).stdout, /^created deno.json\n\n.*deno task sofa sofa.json\n$/);
  deepEqual(project.list(), ["deno.json", "sofa.json"]);
});

Deno.test("init writes nothing if it cannot write all", () => {
  for (const files of [{ "deno.json": "{ a" }, { "deno.json": "[]" }, { generators: "a file" }]) {
    using project = new Project(files);
    const { status, stderr } = project.sofa(["init"]);
    equal(status, 1);
    match(stderr, /^error: .*\n/);
    deepEqual(readdirSync(project.dir), Object.keys(files));
  }
});

Deno.test("every built-in gives the same bytes when it is ejected", () => {
  const names = [...BUILT_INS.keys()];
  const configOf = (prefix) => ({
    schemas: join(ROOT, "examples/shop/schemas"),
    generators: names.map((name) => ({ path: prefix + name })),
  });
  using builtIn = new Project({ "sofa.yaml": configOf("") });
  using ejected = new Project({ "sofa.yaml": configOf("generators/") });
  for (const name of names) mustRun([...SOFA.deno, "eject", name], { cwd: ejected.dir });
  mustRun(SOFA.deno, { cwd: builtIn.dir });
  const summary = mustRun(SOFA.deno, { cwd: ejected.dir });
  for (const name of names) ok(summary.includes(`${name} (generators/${name})`), summary);
  const outputOf = (project) =>
    Object.entries(project.snapshot()).filter(([path]) => !/^(generators\/|sofa.yaml)/.test(path));
  deepEqual(outputOf(ejected), outputOf(builtIn));
  match(ejected.sofa(["eject", "java"]).stderr, /generators\/java exists already/);
});

testWith([program("bun")], "an edit in an ejected runtime/ folder shows in the output", () => {
  using project = new Project({
    "sofa.yaml":
      "schemas: a.avsc\ngenerators: [{ path: generators/java, options: { avro: true } }]",
    "a.avsc": record("a.A", { b: "int" }),
  });
  mustRun([...SOFA.deno, "eject", "java"], { cwd: project.dir });
  const path = "generators/java/runtime/AvroSupport.java";
  const source = project.read(path);
  for (const runtime of ["deno", "bun"]) {
    const edited = source.replace("final class", `// ${runtime}\nfinal class`);
    project.write({ [path]: `\uFEFF${edited.replaceAll("\n", "\r\n")}` });
    equal(project.sofa([], runtime).status, 0);
    const output = project.read("generated/java/a/AvroSupport.java");
    match(output, /^package a;\n\nimport /m);
    ok(output.includes(`// ${runtime}\nfinal class`) && !output.includes("\uFEFF"));
  }
});

const PROJECT = {
  "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: gen }]",
  "a.avsc": record("a.A", { bs: { type: "array", items: record("a.B", {}) } }),
  "gen/root.ts": `import type { Template } from "@sofa/cli";
const root: Template<"root"> = ({ entity }) => \`\${entity.name}\`;
export default root;`,
};

testWith([program("bun")], "with no checker, check says that types were not checked", () => {
  using project = new Project(PROJECT);
  const { status, stderr } = project.sofa(["check"], "bun");
  equal(status, 0);
  match(stderr, /not checked\n.*bun add --dev typescript/);
  project.write({ "a.avsc": record("a.A", { b: "Missing" }) });
  equal(project.sofa(["check"], "bun").status, 1);
});

Deno.test("inspect shows roles, owners, templates and files", () => {
  using project = new Project({
    ...PROJECT,
    "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: gen }, { path: all }]",
    "all/schema.ts": 'export default () => [{ path: "all.txt", content: "" }];',
  });
  equal(
    project.sofa(["inspect"]).stdout,
    `a.A: record, root
  gen  root       generated/gen/A.txt
  all  schema
a.B: record, dependent, owned by a.A
  gen  skipped
  all  schema
All entities:
  all  schema     generated/all/all.txt
`,
  );
  const { entities, generators } = JSON.parse(project.sofa(["inspect", "--json"]).stdout);
  deepEqual(entities[1].owners, ["a.A"]);
  deepEqual(entities[1].generators[0], { id: "gen", name: "a.B", template: null, files: [] });
  deepEqual(generators[1].schemaFiles, ["generated/all/all.txt"]);
  ok(!project.has("generated"));
});
