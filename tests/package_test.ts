import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import deno from "../deno.json" with { type: "json" };
import npm from "../package.json" with { type: "json" };
import { BUILT_INS } from "../lib/runner/load/builtins.ts";
import { deepEqual, equal, ok } from "./support/assert.ts";
import { ROOT } from "./support/project.ts";

Deno.test("deno.json and package.json describe the same package", () => {
  for (const key of ["name", "version", "license"]) equal(npm[key], deno[key]);
  for (const name of BUILT_INS.keys()) ok(`./generators/${name}` in deno.exports, name);
  for (const [name, source] of Object.entries(deno.exports)) {
    const [, pattern, rest] = /^(\.\/generators\/|\.\/|\.)(.*)$/.exec(name);
    const { bun, types } = npm.exports[rest ? `${pattern}*` : pattern];
    const declarations = source.replace(/^\.(.*)ts$/, "./dist/types$1d.ts");
    deepEqual([bun, ...types].map((path) => path.replace("*", rest)), [
      source,
      declarations,
      source,
    ]);
  }
  // npm adds the licence and the README itself.
  const files = npm.files.filter((path) => path !== "dist/" && path !== "npm/");
  deepEqual([...files, "LICENSE", "README.md"].sort(), deno.publish.include.toSorted());
});

Deno.test("only own_package.ts asks where its file is, since the npm package moves the code", () => {
  // A template literal holds code that SOFA writes.
  const codeOf = (path) =>
    readFileSync(join(ROOT, "lib", path), "utf8").replace(/`(?:\\[^]|[^`\\])*`/g, "");
  const asking = readdirSync(join(ROOT, "lib"), { recursive: true })
    .filter((path) => path.endsWith(".ts") && !/runtime[./\\]/.test(path))
    .filter((path) => /import\.meta\.(url|dirname|filename)/.test(codeOf(path)));
  deepEqual(asking, [join("runner", "own_package.ts")]);
});

Deno.test("package.json has the libraries that the source imports, in deno.json's versions", () => {
  const imported = new Set();
  for (const path of readdirSync(join(ROOT, "lib"), { recursive: true })) {
    if (!path.endsWith(".ts")) continue;
    const text = readFileSync(join(ROOT, "lib", path), "utf8");
    for (const [, name] of text.matchAll(/(?:from |import\()"((?:@[\w-]+\/)?[\w-]+)[/"]/g)) {
      if (name in deno.imports) imported.add(name);
    }
  }
  ok(imported.has("zod"));
  for (const name of imported) ok(name in npm.dependencies, name);
  for (const [name, version] of Object.entries(npm.dependencies)) {
    if (!name.startsWith("@types/")) equal(deno.imports[name], `npm:${name}@${version}`);
  }
});
