// Catalogs and values as release 0.1 stored them. Every later release must read them, so the
// fixtures are never made again: a new format gets new ones beside them.

import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openCatalog } from "@sofa/cli/bindings";
import { deepEqual, equal, rejects } from "../support/assert.ts";
import { denoKv, toPlain } from "../support/bindings.ts";
import { testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";

const FIXTURE = join(ROOT, "tests/fixtures/catalog_format_1");
const read = (name) => readFileSync(join(FIXTURE, name), "utf8");

async function checkCatalog(location: string) {
  using catalog = await openCatalog(location);
  deepEqual(catalog.getVersions().map(({ version, enabled }) => [version, enabled]), [
    [1, false],
    [2, true],
  ]);
  const binding = catalog.getGenericMultiBinding(catalog.getCurrentSchemas());
  const values = read("values.txt").trim().split("\n");
  const objects = values.map((hex) => binding.toObject(Buffer.from(hex, "hex")));
  deepEqual(objects.map(toPlain), [{
    id: 2n ** 63n - 1n,
    name: "Zoë",
    fee: "12.50",
    level: "GOLD",
    scores: new Map([["chess", [1.5]]]),
    contact: { type: "club.Address", value: { zip: 150 } },
    since: "1970-01-01",
  }, {
    id: -1n,
    name: "Ada",
    fee: "-0.01",
    level: "BASIC",
    scores: new Map(),
    contact: null,
    since: "2026-01-31",
  }]);
  equal(Buffer.from(binding.toValue(objects[1])).toString("hex"), values[1]);
}

Deno.test("a folder catalog of format 1 is read", () => checkCatalog(join(FIXTURE, "folder")));

testWith([denoKv], "a Deno KV catalog of format 1 is read, and a later one refused", async () => {
  using project = new Project();
  using kv = await Deno.openKv(project.path("db"));
  for (const { key, value, utf8 } of JSON.parse(read("kv.json"))) {
    await kv.set(key, value ?? new TextEncoder().encode(utf8));
  }
  await checkCatalog(`kv:${project.path("db")}`);
  await kv.set(["sofa", "catalog", "format"], 2);
  await rejects(openCatalog(`kv:${project.path("db")}`), /format 2/);
});
