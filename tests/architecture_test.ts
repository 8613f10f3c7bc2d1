import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { deepEqual, ok } from "./support/assert.ts";
import { ROOT } from "./support/project.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

/** Each import in the files below a folder: who imports, and a path from the root or a name. */
function importsIn(folder: string) {
  const files = readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts")).map((name) =>
      `${folder}/${name.replaceAll("\\", "/")}`
    );
  return files.flatMap((file) =>
    [...read(file).matchAll(/(?:^(?:import|export|\})[^\n`]* from |import\()"([^"]+)"/gm)]
      .map(([, name]) => [file, name[0] === "." ? posix.join(file, "..", name) : name])
  );
}

const folderOf = (path: string) => path.split("/", 2).join("/");

Deno.test("imports in lib/ flow the way that the architecture page lists its folders", () => {
  const order = [...read("docs/architecture.md").matchAll(/^\| `(lib\/\w+)`/gm)].map(([, it]) =>
    it
  );
  deepEqual(order.toSorted(), readdirSync(join(ROOT, "lib")).map((name) => `lib/${name}`).sort());
  const inner = importsIn("lib").filter(([, target]) => target.startsWith("lib/"));
  ok(inner.length > 100);
  const rank = (path) => order.indexOf(folderOf(path));
  deepEqual(inner.filter(([file, target]) => rank(target) > rank(file)), []);
  deepEqual(importsIn("lib/bindings").filter(([, target]) => target.startsWith("lib/sout")), []);
  deepEqual(importsIn("lib/sout").filter(([, target]) => !target.startsWith("lib/sout")), []);
});

Deno.test("built-ins import only the public API and their own files", () => {
  const outside = importsIn("generators").filter(([file, to]) => folderOf(to) !== folderOf(file));
  deepEqual(new Set(outside.map(([, target]) => target)), new Set(["@sofa/cli"]));
});
