// What Node needs help with: users' TypeScript, wherever it lies.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { BUILT_INS } from "../../lib/runner/load/builtins.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { testWith } from "../support/needs.ts";
import { builtPackage, linkSofa, NODE, node, NODES, sofaOnNode } from "../support/node.ts";
import { mustRun, Project, ROOT, run, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const PROJECT = {
  "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: gen }]",
  "a.avsc": record("a.A", { age: "int" }),
};
const TYPESCRIPT = {
  ...PROJECT,
  "sofa.ts": `import { type Config, defineConfig } from "@sofa/cli";
const config: Config = defineConfig({ schemas: "*.avsc", generators: [
  { path: "gen", postCall: ({ $ }) => $\`cp generated/gen/A.txt copy\` },
  { path: "npm:names", postCall: "cp {{files}} other" },
] });
export default config;`,
  "gen/root.ts": `\uFEFFimport { javaType, type Template } from "@sofa/cli/template";
import old from "old";
import { Word } from "../lib/word";
const root: Template<"root"> = ({ entity }) => [Word.One, old, javaType(entity.fields[0].type)].join();
export default root;`,
  "lib/word.ts": 'export enum Word { One = "one" }',
  "node_modules/old/index.js": 'module.exports = require("./word.json") + typeof require.cache;',
  "node_modules/old/word.json": '"old "',
  "node_modules/names/package.json": { name: "names", exports: { import: "./mod.ts" } },
  "node_modules/names/mod.ts": `import { defineGenerator } from "@sofa/cli";
export default defineGenerator({ templates: { root: ({ name }): string => name } });`,
};

for (const version of NODES) {
  testWith([node], `${version} runs TypeScript in a project of any type`, () => {
    for (const files of [{}, { "package.json": {} }, { "package.json": { type: "commonjs" } }]) {
      using project = new Project({ ...TYPESCRIPT, ...files });
      const { status, stderr } = run([...sofaOnNode(version), "sofa.ts"], { cwd: project.dir });
      equal(status, 0, stderr);
      ok(!/warning/i.test(stderr), stderr);
      deepEqual([project.read("copy"), project.read("other")], ["one,old object,int\n", "A\n"]);
    }
  });

  testWith([node], `${version} shows the place of a template's fault`, () => {
    for (
      const [source, expected] of [
        ["\nlet a: = 1;", /Cannot load gen\/root.ts: .*\n {2}gen\/root.ts:2:8/],
        ['import { Template } from "@sofa/cli";', /root.ts:1:10[^]*import \{ type Template \}/],
        ['import "./gone.ts";', /Cannot find module .*gone.ts/],
        ["type A = 1;\nexport default (a: any) => a.b.c;", /undefined.*\n {2}gen\/root.ts:2:32/],
        ["enum A {\nB }\nexport default (a: any) => a.b.c;", /undefined.*\n {2}gen\/root.ts:3:/],
      ]
    ) {
      using project = new Project({ ...PROJECT, "gen/root.ts": source });
      const { status, stderr } = run(sofaOnNode(version), { cwd: project.dir });
      equal(status, 1);
      match(stderr, expected);
      ok(!/^\s+at /m.test(stderr), stderr);
    }
  });
}

testWith([node], "every built-in writes the same bytes from the build as from the source", () => {
  const outputOf = (command) => {
    const generators = [...BUILT_INS.keys()].map((path) => ({ path }));
    const schemas = join(ROOT, "examples/shop/schemas");
    using project = new Project({ "sofa.yaml": { schemas, generators } });
    mustRun(command, { cwd: project.dir });
    return project.snapshot();
  };
  const expected = outputOf(SOFA.deno);
  for (const runtime of [...NODES, "bun"]) deepEqual(outputOf(sofaOnNode(runtime)), expected);
});

testWith([node], "the entries have the source's exports, and share their modules", async () => {
  const names = Object.keys(manifest.exports).map((name) => manifest.name + name.slice(1));
  using project = new Project({
    ...PROJECT,
    "gen/root.ts": `import { SofaError } from "@sofa/cli/template";
      export default (): string => String(SofaError === globalThis.expected);`,
    "script.mjs": `import { generate, SofaError } from "@sofa/cli";
      globalThis.expected = SofaError;
      await generate("sofa.yaml");
      const all = await Promise.all(${JSON.stringify(names)}.map((name) => import(name)));
      console.log(JSON.stringify(all.map(Object.keys)));`,
  });
  linkSofa(project);
  const { stdout, stderr } = run([NODE, "script.mjs"], { cwd: project.dir });
  equal(stderr, "");
  const all = await Promise.all(names.map((name) => import(name)));
  deepEqual(JSON.parse(stdout), all.map(Object.keys));
  equal(project.read("generated/gen/A.txt"), "true\n");
});

testWith([node], "the build carries the licence of each library in it", () => {
  const dist = join(builtPackage(), "dist");
  const notices = readFileSync(join(dist, "LICENSES.md"), "utf8");
  for (const name of ["yaml", "zod"]) match(notices, new RegExp(`## ${name} [^#]*Copyright`));
});
