import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { openCatalog, parseSchema, parseSchemas } from "@sofa/cli/bindings";
import { prettyJson } from "../../lib/bindings/stores/folder.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { catalogOf, denoKv, schemaOf } from "../support/bindings.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";
import { record } from "../support/schemas.ts";
import { StandInRegistry } from "../support/stand_in_registry.ts";
import { OUTSIDE_REGISTRIES, SHARED } from "../support/store_suite.ts";

for (const [name, behaviour] of Object.entries({ ...SHARED, ...OUTSIDE_REGISTRIES })) {
  Deno.test(`folder: ${name}`, async () => {
    using project = new Project();
    await behaviour(() => openCatalog(project.path("catalog")));
  });

  testWith([denoKv], `Deno KV: ${name}`, async () => {
    using project = new Project();
    using opened = new DisposableStack();
    await behaviour(async () => opened.use(await openCatalog(`kv:${project.path("db")}`)));
  });
}

for (const [name, behaviour] of Object.entries(SHARED)) {
  Deno.test(`stand-in registry: ${name}`, async () => {
    await using registry = new StandInRegistry();
    await behaviour(() => openCatalog(registry.url));
  });
}

testWith([program("bun")], "where Deno KV is missing, the error says so", () => {
  using project = new Project();
  const args = ["catalog", "list", "--catalog", "kv:"];
  match(project.sofa(args, "deno").stderr, /Deno KV is not available\n.*--unstable-kv/);
  match(project.sofa(args, "bun").stderr, /Deno KV is not available\n.*Only Deno has it/);
});

Deno.test("a folder catalog is plain schemas, and opening it writes nothing", async () => {
  using catalog = await catalogOf();
  deepEqual(catalog.project.list(), []);
  await catalog.addSchema(schemaOf("a.R"));
  await catalog.disableSchema("a.R", 1);
  deepEqual(catalog.project.list(), ["a.R/1.disabled", "a.R/1.json", "sofa-catalog.json"]);
  deepEqual(JSON.parse(catalog.project.read("a.R/1.json")), record("R", {}, { namespace: "a" }));
});

Deno.test("a folder that is no catalog of this format is refused", async () => {
  const cases = [
    [{ "sofa-catalog.json": { format: 2 } }, /format 2, not of format 1/],
    [{ "order.avsc": record("Order") }, /holds schema files/],
    [{ "R/1.json": "<<<<<<< HEAD" }, /Invalid JSON.*\n.*R\/1.json:1:1/],
    [{ "R/1.json": record("Other") }, /keeps Other under the name R/],
  ];
  for (const [files, message] of cases) {
    using project = new Project(files);
    await rejects(openCatalog(project.dir), message);
  }
  using project = new Project({ file: "" });
  await rejects(openCatalog(project.path("file")), /Cannot read the catalog/);
});

Deno.test("a schema that could not be loaded again is not added", async () => {
  using catalog = await catalogOf();
  const chain = Array.from({ length: 100 }, (_, n) => record(`R${n}`, n ? { a: `R${n - 1}` } : {}));
  await rejects(catalog.addSchema(parseSchemas(chain).get("R99")), /limit of 256 levels/);
  await rejects(catalog.addSchema(parseSchema("string")), /has no name/);
  deepEqual(catalog.project.list(), []);
});

/** Starts a process that adds versions with its own tag, and prints the number of each. */
function startAdding(project: Project, runtime: string, tag: string, count: number) {
  project.write({
    [`${tag}.ts`]: `
      import { openCatalog, parseSchema } from ${JSON.stringify(join(ROOT, "lib/bindings/mod.ts"))};
      const [tag, count] = process.argv.slice(2);
      const catalog = await openCatalog("catalog");
      for (let n = 0; n < Number(count); n++) {
        const schema = parseSchema({ type: "record", name: "R", doc: tag + n, fields: [] });
        console.log((await catalog.addSchema(schema, { evolve: true })).version, tag + n);
      }`,
  });
  const [command, ...args] = runtime === "bun"
    ? ["bun"]
    : [Deno.execPath(), "run", "-A", "-c", join(ROOT, "deno.json")];
  const child = spawn(command, [...args, `${tag}.ts`, tag, String(count)], {
    cwd: project.dir,
    env: { ...Deno.env.toObject(), NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  let printed = "";
  child.stdout.on("data", (data) => printed += data);
  return { child, lines: once(child, "close").then(() => printed.split("\n").slice(0, -1)) };
}

async function storedLines(project: Project) {
  const versions = (await openCatalog(project.path("catalog"))).getVersions();
  deepEqual(versions.map(({ version }) => version), versions.map((_, index) => index + 1));
  return versions.map(({ version, schema }) => `${version} ${JSON.parse(schema.toString()).doc}`);
}

testWith([program("bun")], "processes that add at once lose no version", async () => {
  using project = new Project();
  const adders = ["deno", "bun", "deno", "bun"].map((runtime, n) =>
    startAdding(project, runtime, "abcd"[n], 20)
  );
  const reported = (await Promise.all(adders.map(({ lines }) => lines))).flat();
  equal(reported.length, 80);
  deepEqual((await storedLines(project)).sort(), reported.sort());
});

Deno.test("a process that is killed while adding leaves a whole catalog", async () => {
  using project = new Project();
  for (const delay of [0, 3, 7, 15]) {
    const { child, lines } = startAdding(project, "deno", `after_${delay}_`, Infinity);
    await once(child.stdout, "data");
    await new Promise((resolve) => setTimeout(resolve, delay));
    child.kill("SIGKILL");
    const reported = await lines;
    const stored = await storedLines(project);
    ok(reported.length > 0 && reported.every((line) => stored.includes(line)));
  }
});

Deno.test("a folder's JSON is laid out at any depth, and its strings stay", () => {
  let value = { 'a"{,:': "]\\", none: {}, empty: [] };
  for (let level = 0; level < 120; level++) value = { items: [value, 1] };
  equal(prettyJson(JSON.stringify(value)), `${JSON.stringify(value, null, 2)}\n`);
});
