import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, equal, ok } from "./support/assert.ts";
import { program, testWith } from "./support/needs.ts";
import { Project, ROOT } from "./support/project.ts";

const LEFT_BY_RUNS = /[\\/](generated|target|\.sofa)$/;

/** What the hooks of an example run. */
const PROGRAMS = { flatbuffers: ["flatc"] };

for (const name of readdirSync(join(ROOT, "examples"))) {
  const folder = join(ROOT, "examples", name);
  if (!existsSync(join(folder, "sofa.yaml"))) continue;
  const needs = ["bun", ...PROGRAMS[name] ?? []].map(program);
  testWith(needs, `the example ${name} gives the same files on Deno and Bun`, () => {
    const [deno, bun] = ["deno", "bun"].map((runtime) => {
      using project = new Project();
      cpSync(folder, project.dir, { recursive: true, filter: (path) => !LEFT_BY_RUNS.test(path) });
      const { status, stderr } = project.sofa(["sofa.yaml"], runtime);
      equal(status, 0, stderr);
      equal(stderr, "");
      return project.snapshot("generated");
    });
    ok(Object.keys(deno).length > 0);
    deepEqual(bun, deno);
  });
}
