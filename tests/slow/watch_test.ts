import { renameSync, rmSync } from "node:fs";
import { deepEqual, equal, match } from "../support/assert.ts";
import { startJsr } from "../support/jsr.ts";
import { program, testWith } from "../support/needs.ts";
import { node, sofaOnNode } from "../support/node.ts";
import { Project, ROOT, SOFA } from "../support/project.ts";
import { start, until } from "../support/reruns.ts";
import { record } from "../support/schemas.ts";

const config = (value) =>
  `schemas: schemas
values: { value: ${value} }
generators: [{ path: gen, templates: { folder: . }, postCall: "touch schemas/a.avsc gen/record.ts" }]`;
const TEMPLATE = `import { word } from "../lib/word.ts";
export const state = (_, { entities }) => entities.length;
export default ({ entity, values }) => [entity.fields.length, word, values.value].join();`;

for (const runtime of ["deno", "bun", "node"]) {
  testWith(
    [runtime === "node" ? node : program(runtime)],
    `on ${runtime}, --watch follows every input`,
    async () => {
      using project = new Project({
        "sofa.yaml": "schemas: [",
        "schemas/a.avsc": record("A", {}),
        "gen/record.ts": TEMPLATE,
        "lib/word.ts": 'export { word } from "./deep.ts";',
      });
      const watcher = start(project, ["--watch"], SOFA[runtime] ?? sofaOnNode());
      const runs = () => watcher.output.split("Watching for").length - 1;
      let expected = 1;
      async function after(change) {
        if (typeof change === "function") change();
        else project.write(change);
        expected++;
        await until(() => runs() >= expected, () => watcher.output);
      }

      try {
        await until(runs, () => watcher.output);
        await after({ "sofa.yaml": config("x") });
        match(watcher.output, /Invalid YAML[^]*Cannot load gen\/record.ts/);
        await after({ "lib/deep.ts": 'export const word = "one";' });
        equal(project.read("A.txt"), "0,one,x\n");
        await after({ "lib/deep.ts": 'export const word = "two";' });
        equal(project.read("A.txt"), "0,two,x\n");
        await after(() => {
          project.write({ "saved": record("A", { a: "int" }) });
          renameSync(project.path("saved"), project.path("schemas/a.avsc"));
        });
        equal(project.read("A.txt"), "1,two,x\n");
        await after({ "schemas/new/b.avsc": record("B", {}) });
        equal(project.read("B.txt"), "0,two,x\n");
        await after(() => rmSync(project.path("schemas/new"), { recursive: true }));
        equal(project.has("B.txt"), false);
        await after({ "gen/root.ts": "export default () => 'root';" });
        equal(project.read("A.txt"), "root\n");

        // Neither its output, nor its lock file, nor its hook's touch starts a run.
        await new Promise((resolve) => setTimeout(resolve, 600));
        equal(watcher.output.split(" changed\n").length, expected, watcher.output);
      } finally {
        watcher.child.kill("SIGINT");
        await watcher.ended;
      }
    },
  );
}

Deno.test("under --watch, half-finished edits are folded into one draft", async () => {
  const sql = (options) => `schemas: a.avsc\ngenerators: [{ path: sql, options: { ${options} } }]`;
  const a = (fields) => ({ "a.avsc": record("A", { id: "int", ...fields }) });
  using project = new Project({ "sofa.yaml": sql(""), ...a({}) });
  const watcher = start(project, ["--watch"], SOFA.deno);
  const runs = () => watcher.output.split("Watching for").length - 1;
  const maybe = ["null", "int"];
  const steps = [a({ no: maybe }), { "sofa.yaml": sql("released: 1") }, a({ note: maybe })];
  try {
    await until(runs, () => watcher.output);
    for (const [index, files] of steps.entries()) {
      project.write(files);
      await until(() => runs() > index + 1, () => watcher.output);
    }
  } finally {
    watcher.child.kill("SIGINT");
    await watcher.ended;
  }
  const later = project.list("db/sql/migrations").slice(1).map((path) => project.read(path));
  deepEqual(later.map((text) => text.match(/^ALTER.*/gm)), [[
    'ALTER TABLE "a" ADD COLUMN "note" integer;',
  ]]);
});

async function expectAliasFollowed(files, command, env = {}) {
  using project = new Project({
    ...files,
    "a.avsc": record("A", {}),
    "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: gen, postCall: 'cp {{files}} copy' }]",
    "word.ts": 'export const word = "one";',
    "gen/record.ts": `import { code } from "@sofa/cli";
import { word } from "@my/word";
export default () => code\`\${word}\`;`,
  });
  const watcher = start(project, ["--watch"], command, env);
  try {
    await until(() => watcher.output.includes("Watching for"), () => watcher.output);
    project.write({ "word.ts": 'export const word = "two";' });
    await until(() => /changed[^]*Watching for/.test(watcher.output), () => watcher.output);
    equal(project.has("copy") && project.read("copy"), "two\n", watcher.output);
  } finally {
    watcher.child.kill();
    await watcher.ended;
  }
}

Deno.test("from JSR, --watch follows a name of the import map", async () => {
  await using jsr = await startJsr();
  jsr.publish(ROOT);
  const files = { "deno.json": { imports: { "@my/word": "./word.ts" } } };
  await expectAliasFollowed(files, SOFA.deno.with(-1, "jsr:@sofa/cli"), jsr.env);
});

testWith([node], "on node, --watch follows a name that package.json maps", async () => {
  const files = { "package.json": { name: "@my/word", exports: "./word.ts" } };
  await expectAliasFollowed(files, sofaOnNode());
});

testWith([program("bun")], "on bun, --watch follows a path of tsconfig.json", async () => {
  const files = { "tsconfig.json": { compilerOptions: { paths: { "@my/*": ["./*.ts"] } } } };
  await expectAliasFollowed(files, SOFA.bun);
});

for (const runtime of ["deno", "bun"]) {
  testWith(
    [program(runtime)],
    `on ${runtime}, --watch follows IDL imports, catalogs and sout`,
    async () => {
      using project = new Project({
        "sofa.yaml": `schemas: [a.avdl, catalog]
importPaths: [vendor]
generators: [{ path: gen, templates: { folder: . } }]`,
        "a.avdl": 'import idl "b.avdl"; record A { B b; }',
        "vendor/b.avdl": "record B { int one; }",
        "c.avsc": record("C", {}),
        "d.avsc": record("D", {}),
        "gen/record.sout": "<entity.fields|<name>>",
      });
      const add = (file) => equal(project.sofa(["catalog", "add", file], runtime).status, 0);
      add("c.avsc");
      const watcher = start(project, ["--watch"], SOFA[runtime]);
      const gives = (file, text) =>
        until(
          () =>
            project.has(file) && project.read(file) === text &&
            /Watching for.*\n$/.test(watcher.output),
          () => watcher.output,
        );
      try {
        await gives("B.txt", "one\n");
        project.write({ "vendor/b.avdl": "record B { int two; }" });
        await gives("B.txt", "two\n");
        project.write({ "a.avdl": 'import idl "b.avdl"; import idl "late.avdl";' });
        await until(() => /late\.avdl[^]*Watching for/.test(watcher.output), () => watcher.output);
        project.write({ "late.avdl": "record Late { int three; }" });
        await gives("Late.txt", "three\n");
        add("d.avsc");
        await gives("D.txt", "");
        project.write({ "gen/record.sout": "<name>" });
        await gives("D.txt", "D\n");
      } finally {
        watcher.child.kill("SIGINT");
        await watcher.ended;
      }
    },
  );
}
