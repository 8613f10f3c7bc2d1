/**
 * `sofa load` against dlt, into SQLite and PostgreSQL. With `--memory`, the memory that ten times
 * the orders take, and no dlt. Each figure is of a whole process. The first run installs dlt from
 * PyPI into `.cache/dlt`.
 *
 *     deno run -A bench/load.ts [orders] [--memory]
 */
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { findDatabase, withConnection } from "../lib/data/drivers/open.ts";
import { openPostgres, postgres } from "../tests/support/postgres.ts";
import { mustRun } from "../tests/support/project.ts";
import { ITEMS, ORDERS, writeOrders } from "./orders.ts";
import { type Cost, cost, printTable, ROOT, Scratch, SOFA } from "./processes.ts";

const PEER = ["dlt[postgres,sqlalchemy]==1.31.0", "fastavro"];
const PYTHON = join(ROOT, ".cache/dlt/bin/python");

const words = process.argv.slice(2);
const count = Number(words.find((word) => !word.startsWith("--")) ?? ORDERS);
const withMemory = words.includes("--memory");
const withPeer = !withMemory;
using scratch = new Scratch();
const file = join(scratch.dir, await writeOrders(scratch.dir, count));
if (withPeer && !existsSync(join(ROOT, ".cache/dlt/bin/dlt"))) {
  mustRun(["python3", "-m", "venv", join(ROOT, ".cache/dlt")]);
  mustRun([PYTHON, "-m", "pip", "install", "--quiet", ...PEER]);
}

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

const rows = (1 + ITEMS) * count;
const peaks = new Map<string, [Cost, Cost]>();
for (const kind of DATABASES) {
  const peer = withPeer ? await dlt(kind) : undefined;
  const costs = new Map(peer && [["dlt", peer]]);
  for (const [runtime, sofa] of Object.entries(SOFA)) {
    await fresh(kind, async (url, folder) => {
      const first = await load(sofa, file, url, folder);
      const dump = cost([...sofa, "dump", "--database", url, "--out", "copy.avro"], folder);
      costs.set(`\`sofa load\` on ${runtime}`, first).set(`\`sofa dump\` on ${runtime}`, dump);
      peaks.set(`${kind} ${runtime}`, [first, dump]);
    });
  }
  costs.set("`sofa load` on Deno, into migrated tables", await migrated(kind, SOFA.Deno));
  printTable(
    `${count.toLocaleString("en-US")} orders and ${kind}, by the clock with start-up`,
    ["work", "seconds", "CPU seconds of the process", "rows a second", "times dlt", "peak memory"],
    [...costs].map(([name, { ms, cpuMs, mb }]) => [
      name,
      (ms / 1000).toFixed(1),
      (cpuMs / 1000).toFixed(1),
      (Math.round(rows / ms) * 1000).toLocaleString("en-US"),
      peer && !name.includes("dump") ? (peer.ms / ms).toFixed(1) : "–",
      `${mb.toFixed(0)} MB`,
    ]),
  );
}

if (withMemory) {
  const large = join(scratch.dir, await writeOrders(scratch.dir, 10 * count));
  const lines: string[][] = [];
  for (const kind of DATABASES) {
    await fresh(kind, async (url, folder) => {
      const loaded = await load(SOFA.Deno, large, url, folder, 10 * count);
      const dumped = cost([...SOFA.Deno, "dump", "--database", url, "--out", "copy.avro"], folder);
      for (const [index, many] of [loaded, dumped].entries()) {
        const few = peaks.get(`${kind} Deno`)![index];
        const sizes = [few, many].map(({ mb }) => `${mb.toFixed(0)} MB`);
        lines.push([
          `${["load", "dump"][index]}, ${kind}`,
          ...sizes,
          (many.mb / few.mb).toFixed(2),
        ]);
      }
    });
  }
  printTable("Peak memory on Deno", ["work", "as above", "ten times the orders", "ratio"], lines);
}
