/**
 * `sofa load` against dlt, into SQLite and PostgreSQL. With `--memory` it measures instead how a
 * load and a dump grow with ten times the orders, on Deno or with `--bun` on Bun. Each figure is of
 * a whole process. The first run installs dlt from PyPI into `.cache/dlt`.
 *
 *     deno run -A bench/load.ts [orders] [--memory [--bun]]
 */
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findDatabase, withConnection } from "../lib/data/drivers/open.ts";
import { openPostgres, postgres } from "../tests/support/postgres.ts";
import { mustRun } from "../tests/support/project.ts";
import { ITEMS, printGrowth, wanted, writeOrders } from "./orders.ts";
import { type Cost, cost, installForBun, printTable, ROOT, Scratch, SOFA } from "./processes.ts";

const PEER = ["dlt[postgres,sqlalchemy]==1.31.0", "fastavro"];
const PYTHON = join(ROOT, ".cache/dlt/bin/python");

const { count, memoryOn } = wanted();
installForBun();
using scratch = new Scratch();
const file = join(scratch.dir, await writeOrders(scratch.dir, count));

const DATABASES = postgres ? ["SQLite"] : ["SQLite", "PostgreSQL"];

/** Gives `work` an empty database and an empty folder. */
async function fresh<T>(
  kind: string,
  work: (url: string, folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(scratch.dir, "run-"));
  if (kind === "SQLite") return await work(`sqlite:${join(folder, "shop.db")}`, folder);
  await using db = await openPostgres();
  return await work(db.url!, folder);
}

/** The cost of a load, after making sure that it stored every item. */
async function checked(load: Cost, url: string, table: string, orders: number): Promise<Cost> {
  const [{ rows }] = await withConnection(
    findDatabase(url),
    "read",
    (db) => db.query(`SELECT count(*) AS "rows" FROM ${table}`),
  );
  if (Number(rows) !== ITEMS * orders) throw new Error(`${table} has ${rows} rows`);
  return load;
}

const load = (sofa: string[], path: string, url: string, folder: string, orders = count) =>
  checked(cost([...sofa, "load", path, "--database", url], folder), url, "item", orders);

const dlt = (kind: string) =>
  fresh(kind, (url, folder) => {
    const taken = cost([PYTHON, join(ROOT, "bench/python/dlt_load.py"), file, url], folder);
    return checked(taken, url, kind === "SQLite" ? "orders__items" : "shop.orders__items", count);
  });

/** With a config, the tables and all their constraints are there before the load. */
const migrated = (kind: string, sofa: string[]) =>
  fresh(kind, (url, folder) => {
    const generator = { path: "sql", options: { dialect: kind.toLowerCase() } };
    const config = { schemas: ["../order.avsc"], generators: [generator] };
    writeFileSync(join(folder, "sofa.yaml"), JSON.stringify(config));
    for (const rest of [[], ["migrate", "--database", url]]) cost([...sofa, ...rest], folder);
    return load(sofa, file, url, folder);
  });

const loadAndDump = (kind: string, sofa: string[], path: string, orders: number) =>
  fresh(kind, async (url, folder) => ({
    "`sofa load`": await load(sofa, path, url, folder, orders),
    "`sofa dump`": cost([...sofa, "dump", "--database", url, "--out", "copy.avro"], folder),
  }));

async function compareSpeed(): Promise<void> {
  if (!existsSync(join(ROOT, ".cache/dlt/bin/dlt"))) {
    mustRun(["python3", "-m", "venv", join(ROOT, ".cache/dlt")]);
    mustRun([PYTHON, "-m", "pip", "install", "--quiet", ...PEER]);
  }
  for (const kind of DATABASES) {
    const peer = await dlt(kind);
    const costs = new Map([["dlt", peer]]);
    for (const [runtime, sofa] of Object.entries(SOFA)) {
      const taken = await fresh(kind, (url, folder) => load(sofa, file, url, folder));
      costs.set(`\`sofa load\` on ${runtime}`, taken);
    }
    costs.set("`sofa load` on Deno, into migrated tables", await migrated(kind, SOFA.Deno));
    printTable(
      `${count.toLocaleString("en-US")} orders and ${kind}, by the clock with start-up`,
      [
        "work",
        "seconds",
        "CPU seconds of the process",
        "rows a second",
        "times dlt",
        "peak memory",
      ],
      [...costs].map(([name, { ms, cpuMs, mb }]) => [
        name,
        (ms / 1000).toFixed(1),
        (cpuMs / 1000).toFixed(1),
        (Math.round((1 + ITEMS) * count / ms) * 1000).toLocaleString("en-US"),
        (peer.ms / ms).toFixed(1),
        `${mb.toFixed(0)} MB`,
      ]),
    );
  }
}

async function compareMemory(runtime: keyof typeof SOFA): Promise<void> {
  const sofa = SOFA[runtime];
  const large = join(scratch.dir, await writeOrders(scratch.dir, 10 * count));
  for (const kind of DATABASES) {
    const both = (path: string, orders: number) => loadAndDump(kind, sofa, path, orders);
    printGrowth(
      `${runtime} and ${kind}`,
      count,
      await both(file, count),
      await both(large, 10 * count),
    );
  }
}

// A checkout's first run compiles its source, which takes time and memory.
const single = join(scratch.dir, await writeOrders(scratch.dir, 1));
for (const kind of DATABASES) {
  for (const sofa of Object.values(SOFA)) await loadAndDump(kind, sofa, single, 1);
}
await (memoryOn ? compareMemory(memoryOn) : compareSpeed());
