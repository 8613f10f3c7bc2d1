import { Buffer } from "node:buffer";
import { lstatSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseSchema } from "../../lib/bindings/mod.ts";
import { readRecords, writeRecords } from "../../lib/data/mod.ts";
import { generate } from "../../mod.ts";
import { deepEqual, equal, ok, rejects } from "../support/assert.ts";
import { container, linesOf, written } from "../support/data_files.ts";
import { Project } from "../support/project.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const OLD = record("shop.Order", {
  id: "int",
  name: "string",
  state: enumOf("State", "NEW", "LOST"),
});
const NEW = {
  ...record("shop.Order"),
  fields: [
    { name: "id", type: "long" },
    { name: "title", type: "string", aliases: ["name"] },
    { name: "state", type: enumOf("State", "PAID", "NEW") },
    { name: "tags", type: array("string"), default: ["x"] },
  ],
};
const orders = (count) =>
  Array.from({ length: count }, (_, id) => ({ id, name: `order ${id}`, state: "NEW" }));

Deno.test("records come back from each codec and from JSON, with the file's metadata", async () => {
  using project = new Project();
  for (const codec of ["null", "deflate", "snappy", "zstandard"]) {
    const path = project.path(`new/${codec}.avro`);
    equal(
      await writeRecords(path, parseSchema(OLD), orders(9000), { codec, metadata: { by: "é" } }),
      9000,
    );
    const file = await readRecords(pathToFileURL(path));
    deepEqual([file.codec, file.schema.getFullName()], [codec, "shop.Order"]);
    equal(Buffer.from(file.metadata.get("by")).toString(), "é");
    equal(await writeRecords(project.path("copy.jsonl"), file.schema, file), 9000);
    equal(
      project.read("copy.jsonl"),
      orders(9000).map((each) => `${JSON.stringify(each)}\n`).join(""),
    );
    await rejects(Array.fromAsync(file), /was read or closed already/);
  }
});

Deno.test("an older file is resolved to a schema or to a generated class", async () => {
  using project = new Project({ "order.avsc": JSON.stringify(NEW) });
  await generate({ schemas: ["order.avsc"], generators: [{ path: "typescript", id: "ts" }] }, {
    basePath: project.dir,
  });
  const { Order } = await import(pathToFileURL(join(project.dir, "generated/ts/mod.ts")).href);
  const path = project.path("old.avro");
  await writeRecords(path, parseSchema(OLD), orders(5000));
  const last = { id: 4999n, title: "order 4999", state: "NEW", tags: ["x"] };

  const generic = (await Array.fromAsync(await readRecords(path, parseSchema(NEW)))).at(-1);
  deepEqual(Object.keys(last).map((name) => generic.get(name)), Object.values(last));
  const instances = await Array.fromAsync(await readRecords(path, Order));
  ok(instances.at(-1).equals(new Order(last)));

  await writeRecords(project.path("new.avro"), Order, instances);
  await writeRecords(path, parseSchema(OLD), [...orders(4500), { id: 0, name: "", state: "LOST" }]);
  const damaged = container(NEW, "null", [
    2,
    written((out) => out.copy(Uint8Array.of(0, 0, 0, 0, 0, 0, 8, 0))),
  ]);
  // The second is a class as the first release generated it.
  for (const decodeMany of [Order.decodeMany, undefined]) {
    Order.decodeMany = decodeMany;
    deepEqual(await Array.fromAsync(await readRecords(project.path("new.avro"), Order)), instances);
    await rejects(
      Array.fromAsync(await readRecords(path, Order)),
      /record 4501 of .*: state: .*LOST/,
    );
    await rejects(
      Array.fromAsync(await readRecords(damaged, Order)),
      /record 2 of the bytes: state/,
    );
  }
});

Deno.test("a write that fails names the record, and leaves the file as it was", async () => {
  using project = new Project({ "a.avro": "as it was" });
  const bad = [...orders(5000), { id: 1.5, name: "", state: "NEW" }];
  await rejects(
    writeRecords(project.path("a.avro"), parseSchema(OLD), bad),
    /record 5001 to .*a.avro: id: expected an int/,
  );
  deepEqual([project.list("."), project.read("a.avro")], [["a.avro"], "as it was"]);
  await rejects(writeRecords(project.dir, parseSchema(OLD), []), /it is a folder/);
});

Deno.test("a file that is replaced keeps its links, and stays private", async () => {
  using project = new Project();
  writeFileSync(project.path("real.avro"), "", { mode: 0o600 });
  symlinkSync("real.avro", project.path("link.avro"));
  await writeRecords(project.path("link.avro"), parseSchema(OLD), orders(1));
  ok(lstatSync(project.path("link.avro")).isSymbolicLink());
  equal(statSync(project.path("real.avro")).mode & 0o777, 0o600);
  equal((await linesOf(project.path("real.avro"))).length, 1);
});

Deno.test("records go through web streams, and a loop that ends early stops its source", async () => {
  const { readable, writable } = new TransformStream();
  const endless = (function* () {
    for (;;) yield* orders(100);
  })();
  const writing = writeRecords(writable, parseSchema(OLD), endless).catch(() => "stopped");
  for await (const order of await readRecords(readable)) if (order.get("id") === 50) break;
  equal(await writing, "stopped");
});

Deno.test("values of no width are spread over blocks that a reader takes", async () => {
  using project = new Project();
  const path = project.path("nulls.avro");
  await writeRecords(path, parseSchema(array("null")), Array(3).fill(Array(400_000).fill(null)));
  deepEqual(
    (await Array.fromAsync(await readRecords(path))).map((list) => list.length),
    Array(3).fill(400_000),
  );
});
