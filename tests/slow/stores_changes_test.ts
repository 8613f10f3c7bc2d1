// Stores where they meet migrations, and the limits of a table.

import { deepEqual, ok, rejects } from "../support/assert.ts";
import { testWith } from "../support/needs.ts";
import { postgres } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { array, record } from "../support/schemas.ts";
import { connect, generateStores, openTables } from "../support/stores.ts";
import { load } from "../support/typescript.ts";
import { dialects } from "../../mod.ts";

const logical = (type, logicalType: string, rest = {}) => ({ type, logicalType, ...rest });

/** Generates a version of the application in a folder of its own, since modules are cached. */
async function release(project: Project, id: string, ...schemas) {
  await generateStores(project, { schemas }, [{
    path: "typescript",
    id,
    options: { store: true },
  }]);
  return await load(project, `generated/${id}/mod.ts`);
}

function migrate(project: Project, db, dialect: string) {
  return db.exec(project.read(project.list(`db/${dialect}/migrations`).at(-1)));
}

for (const dialect of dialects) {
  testWith(
    [postgres],
    `a save in ${dialect} replaces what was stored under other names`,
    async () => {
      using project = new Project();
      const tree = (name, field, rest) => record(name, { id: "int", [field]: array(name) }, rest);
      const v1 = await release(project, "v1", tree("a.Node", "kids"));
      await using db = await openTables(project, dialect);
      await using own = await connect(db);
      const leaf = (id) => ({ id, kids: [] });
      await new v1.NodeStore(own.connection)
        .saveAll([1, 2].map((id) => ({ id, kids: [{ id: 5, kids: [leaf(6)] }, leaf(1)] })));

      const v2 = await release(project, "v2", tree("b.Branch", "kids", { aliases: ["a.Node"] }));
      await migrate(project, db, dialect);
      const store = new v2.BranchStore(own.connection);
      deepEqual((await store.find(1)).kids.map(({ id }) => id), [5, 1]);
      await store.save({ id: 1, kids: [leaf(7)] });
      deepEqual(structuredClone(await store.find(1)), { id: 1, kids: [leaf(7)] });
      ok(await store.delete(2));
      deepEqual((await db.dump()).branch.length, 2);
    },
  );

  testWith([postgres], `${dialect} takes the deepest tree and the widest table`, async () => {
    using project = new Project();
    const names = Array.from({ length: 1598 }, (_, n) => `c${n}`);
    const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
    const { WideStore, DeepStore } = await release(
      project,
      "v1",
      record("Wide", { id: "int", ...each("boolean"), all: array(record("Part", { n: "int" })) }),
      record("Deep", { id: "int", kids: array("Deep") }),
    );
    await using db = await openTables(project, dialect);
    await using own = await connect(db, dialect === "sqlite" ? "PRAGMA foreign_keys = ON" : "");
    let deep = { id: 0, kids: [] };
    while (deep.id < 499) deep = { id: deep.id + 1, kids: [deep] };
    const wide = { id: 1, ...each(true), all: [{ n: 1 }] };
    for (const [Store, message] of [[DeepStore, deep], [WideStore, wide]]) {
      const store = new Store(own.connection);
      await store.save(message);
      await store.save(message);
      deepEqual(JSON.stringify(await store.find(message.id)), JSON.stringify(message));
      ok(await store.delete(message.id));
    }
    deepEqual(Object.values(await db.dump()).flat(), []);
  });
}

testWith([postgres], "a store that is ahead of its tables rounds nothing", async () => {
  const decimal = (scale) => logical("bytes", "decimal", { precision: 9 + scale, scale });
  const cases = [
    [decimal(2), decimal(3), "1.005"],
    ["float", "double", 0.1],
    ["int", "double", 0.5],
    [logical("long", "timestamp-millis"), logical("long", "timestamp-micros"), 1n],
  ];
  for (const [before, after, value] of cases) {
    using project = new Project();
    const version = (type) =>
      record("Bill", { id: "int", lines: array(record("Line", { value: type })) });
    await release(project, "v1", version(before));
    await using db = await openTables(project, "postgresql");
    await using own = await connect(db);
    const { BillStore } = await release(project, "v2", version(after));
    const store = new BillStore(own.connection);
    await rejects(store.save({ id: 1, lines: [{ value }] }), /column line.value would round/);
    await migrate(project, db, "postgresql");
    await store.save({ id: 1, lines: [{ value }] });
    deepEqual((await store.find(1)).lines[0].value, value);
  }
});

testWith(
  [postgres],
  "a writer waits for another of the same new key, also one of an older name",
  async () => {
    for (const held of ["Node", record("Leaf", { id: "int" })]) {
      using project = new Project();
      const version = (namespace) =>
        record("Node", { id: "int", kids: array(held) }, { namespace });
      const v1 = await release(project, "v1", version("v1"));
      const v2 = await release(project, "v2", version("v2"));
      await using db = await openTables(project, "postgresql");
      await using first = await connect(db, "BEGIN");
      await using second = await connect(db);
      const node = (...ids) => ({ id: 1, kids: ids.map((id) => ({ id, kids: [] })) });

      await new v1.NodeStore(first.connection).save(node(1, 2, 3));
      const store = new v2.NodeStore(second.connection);
      let isDone = false;
      const saved = store.save(node(4)).finally(() => isDone = true);
      const waiting =
        `SELECT FROM pg_locks WHERE NOT granted AND pid = ${second.connection.processID}`;
      while (!isDone && (await db.query(waiting)).length === 0);
      ok(!isDone);
      await first.connection.query("COMMIT");
      await saved;
      deepEqual((await store.find(1)).kids.map(({ id }) => id), [4]);
      deepEqual(Object.values(await db.dump()).flat().length, 2);
    }
  },
);
