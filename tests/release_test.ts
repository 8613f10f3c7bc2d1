// Two promises: what was written against release 0.1 keeps working, and what it stored opens whole.

import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, equal, match, ok, rejects } from "./support/assert.ts";
import { toPlain } from "./support/bindings.ts";
import {
  checkRows,
  editSchema,
  migrationsOf,
  ORDERS,
  regenerate,
  releasedProject,
  STORED,
} from "./support/release.ts";
import { openSqlite } from "./support/sqlite.ts";

const VALUES = STORED.map(({ value }) => Buffer.from(value, "hex"));
const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** The id of each field of a FlatBuffers table. */
function idsOf(project, table: string) {
  const text = project.read(`generated/flatbuffers/shop/fb/${table}.fbs`);
  const fields = [...text.matchAll(/^ *(\w+):.*\(id: (\d+)/gm)];
  return fields.map(([, name, id]) => `${id} ${name}`).sort().join(", ");
}

Deno.test("the release's project gets no new migration, and then rests", async () => {
  using project = releasedProject();
  const released = migrationsOf(project);
  equal(Object.keys(released).length, 9);
  await regenerate(project);
  deepEqual(migrationsOf(project), released);
  equal(idsOf(project, "Line"), "0 sku, 1 quantity, 2 quantity_2");

  const settled = project.snapshot();
  await regenerate(project);
  deepEqual(project.snapshot(), settled);
});

Deno.test("an edit carries on from the release's lock file", async () => {
  using project = releasedProject();
  const released = migrationsOf(project);
  editSchema(project);
  await regenerate(project);

  const now = migrationsOf(project);
  for (const path in released) equal(now[path], released[path], path);
  deepEqual(
    Object.keys(now).filter((path) => !(path in released)).map((path) => path.split("_")[0]),
    ["db/liquibase/changes/0004", "db/sql/migrations/0004", "db/sqlite/migrations/0004"],
  );
  const changelog = project.read("db/liquibase/changelog.xml");
  deepEqual(changelog.match(/(?<=changes\/)\d{4}/g), ["0001", "0002", "0003", "0004"]);
  equal(
    idsOf(project, "Order"),
    "0 id, 1 client, 2 coupon, 3 total, 4 status, 5 ship_to, 6 lines, 7 tags, 8 priority, 9 note",
  );
});

Deno.test("the release's lock file still refuses another scale for a decimal", async () => {
  using project = releasedProject();
  project.write({ "shop.avdl": project.read("shop.avdl").replace("(9, 2)", "(12, 4)") });
  const before = project.snapshot();
  await rejects(regenerate(project), { name: "SofaError", message: /total/ });
  deepEqual(project.snapshot(), before);
});

Deno.test("the release's manifest tells its files from the user's", async () => {
  using project = releasedProject();
  const stale = project.list("generated/java");
  equal(stale.length, 4);
  project.write({
    "generated/java/shop/Mine.java": "class Mine {}",
    "sofa.yaml": project.read("sofa.yaml")
      .replace("- path: java", "- path: java\n    templates: { folder: moved }"),
  });
  await regenerate(project);
  deepEqual(project.list("generated/java"), ["generated/java/shop/Mine.java"]);
  match(project.read("moved/Order.java"), /class Order/);
});

Deno.test("the release's rows go through its migrations and today's, in SQLite", async () => {
  await using db = openSqlite();
  await checkRows(db, "sqlite", "db/sqlite");
});

Deno.test("the release's catalog reads its values, and takes a new version", async () => {
  using project = releasedProject();
  using catalog = await openCatalog(project.path("catalog"));
  const binding = catalog.getGenericMultiBinding(catalog.getCurrentSchemas());
  const records = VALUES.map((value) => binding.toObject(value));
  deepEqual(records.map(toPlain), ORDERS);
  equal(hex(binding.toValue(records[1])), STORED[1].value);

  const released = project.snapshot("catalog/shop.Order");
  editSchema(project);
  await regenerate(project);
  const { Order } = await import(pathToFileURL(project.path("generated/typescript/mod.ts")).href);
  equal((await catalog.addSchema(parseSchema(Order.schema), { evolve: true })).version, 4);
  const orders = VALUES.map((value) => catalog.getSpecificBinding(Order).toObject(value));
  deepEqual(orders.map(({ client, note }) => [client, note]), [["Zoë", "none"], ["Ada", "none"]]);
  for (const path in released) equal(project.read(path), released[path], path);
});

Deno.test("the release's generated classes work with today's bindings", async () => {
  using project = releasedProject();
  using catalog = await openCatalog(project.path("catalog"));
  const url = pathToFileURL(project.path("generated/typescript/mod.ts"));
  const { Order, classes } = await import(url.href);
  for (
    const each of [catalog.getSpecificBinding(Order), catalog.getSpecificMultiBinding(classes)]
  ) {
    const orders = VALUES.map((value) => each.toObject(value));
    ok(orders.every((order) => order instanceof Order));
    deepEqual(structuredClone(orders), ORDERS);
    equal(hex(each.toValue(orders[1])), STORED[1].value);
  }
});
