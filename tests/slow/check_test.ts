// `deno check` reads all of SOFA when that is a checkout, which takes seconds.

import { equal, match } from "../support/assert.ts";
import { mustRun, Project } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const ROOT_TEMPLATE = `import type { Template } from "@sofa/cli";
const root: Template<"root"> = ({ entity }) => \`\${entity.nmae}\`;
export default root;`;

Deno.test("check finds type errors, and a template of the wrong kind", () => {
  using project = new Project({
    "sofa.yaml": "schemas: a.avsc\ngenerators: [{ path: gen }]",
    "a.avsc": record("a.A", {}),
    "gen/root.ts": ROOT_TEMPLATE,
    "gen/enum.ts": ROOT_TEMPLATE,
  });
  const { status, stderr } = project.sofa(["check"]);
  equal(status, 1);
  match(stderr, /'nmae' does not exist.*\n {2}gen\/root.ts:2:58/);
  match(stderr, /no Template<"enum">\n {2}gen\/enum.ts:3:1/);
  equal(project.list().length, 4);
});

Deno.test("after init from a checkout, Deno resolves the types", () => {
  using project = new Project();
  equal(project.sofa(["init"]).status, 0);
  mustRun([Deno.execPath(), "check", "generators"], { cwd: project.dir });
});
