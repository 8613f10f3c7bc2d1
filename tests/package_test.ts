import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import deno from "../deno.json" with { type: "json" };
import npm from "../package.json" with { type: "json" };
import { BUILT_INS } from "../lib/runner/load/builtins.ts";
import { deepEqual, equal, ok } from "./support/assert.ts";
import { ROOT } from "./support/project.ts";

Deno.test("deno.json and package.json describe the same package", () => {
  for (const key of ["name", "version", "license"]) equal(npm[key], deno[key]);
  const { "./generators/*": pattern, ...exports } = npm.exports;
  for (const name of BUILT_INS.keys()) exports[`./generators/${name}`] = pattern.replace("*", name);
  deepEqual(deno.exports, exports);
  // npm adds the licence and the README itself.
  deepEqual([...npm.files, "LICENSE", "README.md"].sort(), deno.publish.include.toSorted());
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
