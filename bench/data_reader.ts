// One contender of data_files.ts, as a process of its own: <job> <file>, in the data's folder.

import { resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [job, file] = process.argv.slice(2);

/** Calls `use` for each order that avsc reads. */
async function withAvsc(use: (order: { items: unknown[] }) => void): Promise<void> {
  const { default: avsc } = await import("avsc");
  await new Promise((done, fail) =>
    avsc.createFileDecoder(file).on("data", use).on("end", done).on("error", fail)
  );
}

let items = 0;
if (job === "avsc") await withAvsc((order) => items += order.items.length);
else if (job === "avsc-json") {
  // Lines are gathered, since a write for each would be most of the time.
  let lines = "";
  await withAvsc((order) => {
    items += order.items.length;
    if ((lines += `${JSON.stringify(order)}\n`).length < 65_536) return;
    process.stdout.write(lines);
    lines = "";
  });
  process.stdout.write(lines);
} else {
  const { readRecords } = await import("../lib/data/mod.ts");
  const path = pathToFileURL(resolve("generated/typescript/mod.ts")).href;
  if (job === "classes") {
    const { Order } = await import(path);
    for await (const order of await readRecords<never>(file, Order)) {
      items += (order as { items: unknown[] }).items.length;
    }
  } else {
    for await (const order of await readRecords(file)) {
      items += order.get<unknown[]>("items").length;
    }
  }
}
if (items !== 5 * Number(/\d+/.exec(file))) throw new Error(`${job} read ${items} items`);
