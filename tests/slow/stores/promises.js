// What the manual promises of a TypeScript store: `promises.js <driver> <URL or path>`, in a project
// with the stores of SHOP. It prints the refusals, for the test to compare.

import { deepStrictEqual as equal, ok, rejects } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { setTimeout } from "node:timers/promises";

const shop = await import(`file://${process.cwd()}/generated/typescript/mod.ts`);
const { AccountStore, CategoryStore, OrderStore, ReadingStore } = shop;
const [driver, where, writer] = process.argv.slice(2);

/** A transaction in SQL, for drivers that have no method for it. */
const inSql = (db, run) => async (work) => {
  await run("BEGIN");
  await work(db).then(
    () => run("COMMIT"),
    (error) => run("ROLLBACK").then(() => Promise.reject(error)),
  );
};

function sqlite(db) {
  db.exec("PRAGMA busy_timeout = 60000; PRAGMA synchronous = OFF");
  const run = (sql) => Promise.resolve(db.prepare(sql).all());
  return { db, run, transaction: inSql(db, run), close: () => db.close() };
}

function tagged(db) {
  const transaction = (work) => db.begin(work);
  return { db, run: (sql) => db.unsafe(sql), transaction, close: () => db.end() };
}

const DRIVERS = {
  async "pg"() {
    const db = new (await import("pg")).default.Client(where);
    await db.connect();
    const run = async (sql) => (await db.query(sql)).rows;
    return { db, run, transaction: inSql(db, run), close: () => db.end() };
  },
  async "pg pool"() {
    const db = new (await import("pg")).default.Pool({ connectionString: where });
    async function transaction(work) {
      const client = await db.connect();
      await inSql(client, (sql) => client.query(sql))(work).finally(() => client.release());
    }
    return {
      db,
      run: async (sql) => (await db.query(sql)).rows,
      transaction,
      close: () => db.end(),
    };
  },
  async "PGlite"() {
    const db = await (await import("@electric-sql/pglite")).PGlite.create();
    await db.exec(where);
    const run = async (sql) => (await db.query(sql)).rows;
    return { db, run, transaction: (work) => db.transaction(work), close: () => db.close() };
  },
  "postgres.js": async () => tagged((await import("postgres")).default(where)),
  "Bun's SQL": () => tagged(new globalThis.Bun.SQL(where)),
  "node:sqlite": async () => sqlite(new (await import("node:sqlite")).DatabaseSync(where)),
  "bun:sqlite": async () => sqlite(new (await import(driver)).Database(where)),
};

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const order = (id, size) => ({
  id,
  note: `v${size}`,
  items: times(size, (n) => ({ sku: `${size}.${n}`, parts: [{ name: `p${size}` }] })),
});
const category = (id, size) => ({
  id,
  note: `v${size}`,
  children: times(size, (n) => category(id, n === 0 ? size >> 1 : 0)),
});
const account = (id, size) => (
  { id, email: `a${id}`, roles: times(size, (n) => ({ name: `${size}.${n}` })) }
);

const { db, run, transaction, close } = await DRIVERS[driver]();
const orders = new OrderStore(db);
const count = async (table) => Number((await run(`SELECT count(*) AS n FROM ${table}`))[0].n);
const found = async (store, id) => structuredClone(await store.find(id));

/** The test has stored the category 77 under an earlier name of its record. */
async function renamed() {
  const store = new CategoryStore(db);
  equal((await store.find(77n)).note, "old");
  equal(await store.find(1n), undefined, "An element is no message");
  await store.save(category(77n, 1));
  equal(await found(store, 77n), category(77n, 1));
  equal(await count("category"), 2);
  equal([await store.delete(77n), await store.delete(77n), await count("category")], [
    true,
    false,
    0,
  ]);
}

async function transactions() {
  await orders.save(order(1n, 3));
  const undone = transaction(async (own) => {
    const store = new OrderStore(own);
    await store.save(order(1n, 2));
    equal(await found(store, 1n), order(1n, 2));
    ok(await store.delete(1n));
    throw new Error("undo");
  });
  await rejects(undone, /undo/);
  equal(await found(orders, 1n), order(1n, 3));
  await transaction((own) => new OrderStore(own).saveAll([order(1n, 5), order(1n, 2)]));
  equal(await found(orders, 1n), order(1n, 2));
  equal([await count("item"), await count("part")], [2, 2]);

  const accounts = new AccountStore(db);
  await accounts.save(account(1n, 2));
  const clash = [account(1n, 5), account(2n, 1), { id: 3n, email: "a2", roles: [] }];
  await rejects(accounts.saveAll(clash), /unique/i);
  equal([await found(accounts, 1n), await accounts.find(2n)], [account(1n, 2), undefined]);
  // A save that fails takes none along that runs beside it on the same connection.
  await Promise.allSettled([
    orders.save(order(2n, 4)),
    accounts.saveAll(clash),
    orders.save(order(3n, 1)),
  ]);
  equal([await found(orders, 2n), await found(orders, 3n)], [order(2n, 4), order(3n, 1)]);
}

async function statements() {
  let calls = 0;
  const counted = (key) => (...all) => (calls++, db[key](...all));
  const store = new OrderStore(
    new Proxy({}, { get: (_, key) => typeof db[key] === "function" ? counted(key) : db[key] }),
  );
  const counts = new Set();
  for (const size of [1, 60]) {
    calls = 0;
    await store.saveAll(times(size, (n) => order(BigInt(100 + n), size)));
    equal(await found(store, 100n), order(100n, size));
    ok(await store.delete(100n));
    counts.add(calls);
  }
  equal(counts.size, 1);
  // More values than one statement of SQLite's takes.
  await store.save(order(0n, 8200));
  equal(await found(store, 0n), order(0n, 8200));
  ok(await store.delete(0n));
}

/** Texts and numbers that drivers are known to change, or that could end a literal. */
async function values() {
  for (
    const note of ["", "\ufeffa", "\ufffea", "$$; --", "\\$1 ? '\"", "\r\n\t😀", "007", "null"]
  ) {
    await orders.save({ id: -(2n ** 63n), note, items: [] });
    equal((await orders.find(-(2n ** 63n))).note, note);
  }
  const readings = new ReadingStore(db);
  for (const value of [0.1 + 0.2, 5e-324, -Number.MAX_VALUE, Infinity, 2 ** 53 + 2, 1]) {
    for (const data of [new Uint8Array(0), new Uint8Array([9, 0, 255]).subarray(1)]) {
      await readings.save({ id: 1n, value, data });
      const reading = await readings.find(1n);
      equal([reading.value, reading.data], [value, data]);
    }
  }
}

async function refusals() {
  const readings = new ReadingStore(db);
  const reading = (fields) => async () => {
    await readings.save({ id: 1n, ...fields });
    equal(await readings.find(1n), new shop.Reading({ id: 1n, ...fields }));
  };
  const all = [
    () => orders.saveAll([order(5n, 1), { id: 1n, note: "", items: [{ sku: "\0", parts: [] }] }]),
    () => orders.save({ id: 1n, note: "\ud800", items: [] }),
    () => orders.find("1"),
    () => new AccountStore(db).save({ id: 9n, email: "12345678 ", roles: [] }),
    ...[{ price: "1.005" }, { value: NaN }, { value: -0 }].map(reading),
    ...[{ ratio: "1E+3" }, { day: "-004713-11-23" }, { day: "-004713-11-24" }].map(reading),
    async () => (await run("UPDATE item SET position = 0 WHERE order_id = 2"), orders.find(2n)),
  ];
  for (const work of all) {
    console.log(await work().then(() => "kept", (error) => `${error.name}: ${error.message}`));
  }
  equal(await orders.find(5n), undefined);
}

const RACES = [[OrderStore, order], [CategoryStore, category], [AccountStore, account]];
const IDS = times(15, (n) => BigInt(1000 + n));

async function write(db, number) {
  for (const [Store, make] of RACES) {
    for (const id of IDS) {
      for (const size of [2, 4]) await new Store(db).save(make(id, size + number));
    }
  }
}

/** Two writers meet on new keys and on old ones, while a third reads. */
async function race() {
  async function writer(number) {
    if (driver.endsWith(":sqlite")) {
      const flags = globalThis.Deno ? ["run", "-A", "--no-config"] : process.execArgv;
      const command = [...flags, process.argv[1], driver, where, String(number)];
      return equal(await once(spawn(process.execPath, command, { stdio: "inherit" }), "exit"), [
        0,
        null,
      ]);
    }
    const own = await DRIVERS[driver]();
    await write(own.db, number).finally(own.close);
  }
  async function read(sizes) {
    for (const [Store, make] of RACES) {
      for (const id of IDS) {
        const message = await found(new Store(db), id);
        const size = Object.values(message ?? {}).find(Array.isArray)?.length;
        ok(sizes.includes(size));
        if (message) equal(message, make(id, size));
      }
    }
  }
  let isDone = false;
  const writers = Promise.all([0, 1].map(writer)).finally(() => isDone = true);
  while (!isDone) await read([undefined, 2, 3, 4, 5]).then(() => setTimeout(5));
  await writers;
  await read([4, 5]);
}

if (writer) await write(db, Number(writer));
else {
  for (const check of [renamed, transactions, statements, values, refusals]) await check();
  // PGlite has one connection.
  if (driver !== "PGlite") await race();
}
await close();
