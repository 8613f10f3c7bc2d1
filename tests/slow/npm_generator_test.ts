import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { equal, match } from "../support/assert.ts";
import { mustRun, Project } from "../support/project.ts";
import { start } from "../support/reruns.ts";
import { record } from "../support/schemas.ts";

const PACKAGE = { name: "@sofa-test/names", version: "1.0.0", type: "module", exports: "./mod.js" };

/** A registry on a loopback port that has one package, with this module. */
function serve(module: string) {
  using packed = new Project({ "package/package.json": PACKAGE, "package/mod.js": module });
  mustRun(["tar", "czf", "names.tgz", "package"], { cwd: packed.dir });
  const archive = readFileSync(packed.path("names.tgz"));
  const integrity = `sha512-${createHash("sha512").update(archive).digest("base64")}`;
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    if (url.endsWith(".tgz")) return new Response(archive);
    const dist = { tarball: new URL("/names.tgz", url), integrity };
    return Response.json({
      name: PACKAGE.name,
      "dist-tags": { latest: PACKAGE.version },
      versions: { [PACKAGE.version]: { ...PACKAGE, dist } },
      time: { [PACKAGE.version]: "2020-01-01T00:00:00Z" },
    });
  });
}

Deno.test("on deno, a generator comes from an npm: specifier", async () => {
  await using registry = serve("export default { templates: { root: ({ name }) => name } };");
  const { port } = registry.addr;
  using project = new Project({ ".npmrc": `@sofa-test:registry=http://127.0.0.1:${port}/\n` });
  equal(project.sofa(["init"]).status, 0);
  async function generate(version) {
    project.write({
      "a.avsc": record("A", {}),
      "sofa.yaml": `schemas: a.avsc\ngenerators: [{ path: "npm:${PACKAGE.name}@${version}" }]`,
    });
    // Not synchronously, since the registry is in this process.
    const run = start(project, [], [Deno.execPath(), "task", "sofa"]);
    await run.ended;
    return run.output;
  }

  try {
    match(await generate("^1"), /1 written/);
    equal(project.read("generated/names/A.txt"), "A\n");
    match(await generate("^2"), /Cannot load npm:@sofa-test\/names@\^2[^]*sofa.yaml:2/);
  } finally {
    // The package must not stay in the user's cache, under a port that may come again.
    const { npmCache } = JSON.parse(mustRun([Deno.execPath(), "info", "--json"]));
    rmSync(join(npmCache, `127.0.0.1_${port}`), { recursive: true, force: true });
  }
});
