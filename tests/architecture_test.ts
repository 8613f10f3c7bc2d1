import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import manifest from "../deno.json" with { type: "json" };
import { dialects } from "../lib/tables/dialects/list.ts";
import { deepEqual, ok } from "./support/assert.ts";
import { ROOT } from "./support/project.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const codeOf = (file: string) => read(file).replace(/^\s*(\/?\*|\/\/).*$/gm, "");
const IMPORT = /(?:^(?:import|export|\})[^\n`]* from |^import |import\()"([^"]+)"/gm;

const filesIn = (folder: string) =>
  readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);

/** What a file imports, types too: paths from the root, or the names of libraries. */
function importsOf(file: string) {
  return [...codeOf(file).matchAll(IMPORT)].map(([, name]) => {
    if (name[0] === ".") return posix.join(file, "..", name);
    const own = name.startsWith(manifest.name) &&
      manifest.exports[name.replace(manifest.name, ".")];
    return own ? posix.normalize(own) : name;
  });
}

const GRAPH = new Map(
  ["mod.ts", "cli.ts", ...filesIn("lib"), ...filesIn("generators")]
    .map((file) => [file, importsOf(file)]),
);
const importsIn = (folder: string) =>
  [...GRAPH].filter(([file]) => file.startsWith(`${folder}/`))
    .flatMap(([file, targets]) => targets.map((target) => [file, target]));
const folderOf = (path: string) => path.split("/", 2).join("/");

/** One circle for each import that leads back to a file on the way to it. */
function circlesIn(graph: Map<string, string[]>) {
  const [circles, done] = [[], new Set()];
  function visit(file, way) {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) {
      for (const target of graph.get(file) ?? []) visit(target, [...way, file]);
      done.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

Deno.test("no files import each other in a circle", () => {
  deepEqual(circlesIn(new Map([["a", ["b"]], ["b", ["c"]], ["c", ["b"]]])), ["b > c > b"]);
  deepEqual(circlesIn(GRAPH), []);
});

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

Deno.test("imports in lib/tables flow the way that the architecture page lists its folders", () => {
  const order = [...read("docs/architecture.md").matchAll(/^\| `(\w+)` /gm)].map(([, it]) => it);
  const rank = (path) => order.indexOf(path.split("/")[2]);
  const inner = importsIn("lib/tables").filter(([, target]) => target.startsWith("lib/tables/"));
  deepEqual(inner.filter(([file, target]) => rank(target) < 0 || rank(target) > rank(file)), []);
});

Deno.test("only the lists of dialects and drivers know a database's folders or name", () => {
  const parents = ["lib/data/drivers", "lib/tables/dialects"];
  for (const name of dialects) {
    const isHome = (path) => parents.some((parent) => path.startsWith(`${parent}/${name}/`));
    const knowing = [...GRAPH].filter(([file, targets]) =>
      !isHome(file) && !file.includes("/runtime") &&
      (targets.some(isHome) ||
        new RegExp(`["'\`]${name}["'\`]|\\b${name}: `).test(codeOf(file)))
    );
    deepEqual(knowing.map(([file]) => file).sort(), parents.map((parent) => `${parent}/list.ts`));
  }
});

Deno.test("a driver is loaded only when its database is opened", () => {
  const eager = /^(?:import (?!type)|\})[^\n]* from "(?:pg|node:sqlite|\.\/\w+\/mod\.ts)"/m;
  const files = filesIn("lib/data/drivers").filter((file) => eager.test(codeOf(file)));
  deepEqual(files, ["lib/data/drivers/postgresql/session.ts"]);
});

Deno.test("only the list of built-ins reaches out of lib/", () => {
  const out = importsIn("lib").filter(([, to]) => GRAPH.has(to) && !to.startsWith("lib/"));
  deepEqual(new Set(out.map(([file]) => file)), new Set(["lib/runner/load/builtins.ts"]));
});

Deno.test("built-ins import only the template kit and their own files", () => {
  // Files in runtime/ are copied out, and import what generated code does.
  const outside = importsIn("generators")
    .filter(([file, to]) => folderOf(to) !== folderOf(file) && !file.includes("/runtime/"));
  deepEqual(new Set(outside.map(([, target]) => target)), new Set(["lib/template/mod.ts"]));
});
