// The data that the benchmarks of files and databases move: orders with five items each.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { parseSchema } from "../lib/bindings/mod.ts";
import { writeRecords } from "../lib/data/mod.ts";
import { Random } from "../tests/support/random.ts";
import { array, enumOf, record } from "../tests/support/schemas.ts";
import { type Cost, printTable, type SOFA } from "./processes.ts";

/** How many orders the figures in the docs are for. */
export const ORDERS = 200_000;

/** The items of each order. */
export const ITEMS = 5;

/** An order has an embedded customer, and a list that needs a table of its own. */
export const ORDER_SCHEMA = record("shop.Order", {
  id: "long",
  placedAt: { type: "long", logicalType: "timestamp-millis" },
  status: enumOf("Status", "NEW", "PAID", "SHIPPED"),
  customer: record("Customer", { name: "string", email: ["null", "string"], city: "string" }),
  total: { type: "bytes", logicalType: "decimal", precision: 12, scale: 2 },
  items: array(record("Item", { sku: "string", quantity: "int", price: "double" })),
  note: ["null", "string"],
});

const NAMES = ["Ann Lee", "Bob Fisher", "Carla Díaz", "Dev Patel", "Elizabeth Warrington"];
const CITIES = ["Oslo", "Lisbon", "San Francisco", "Melbourne"];

/** The same orders in every run, with ids from 1. */
export function* orders(count: number): Generator<object> {
  const random = new Random(1);
  for (let id = 1; id <= count; id++) {
    const items = Array.from({ length: ITEMS }, () => ({
      sku: `SKU-${random.int(10_000, 99_999)}`,
      quantity: random.int(1, 9),
      price: random.int(50, 20_000) / 100,
    }));
    yield {
      id,
      placedAt: new Date(Date.UTC(2026, 0) + 15_000 * id + random.int(0, 14_999)),
      status: random.pick(["NEW", "PAID", "SHIPPED"]),
      customer: {
        name: random.pick(NAMES),
        email: random.bool(0.8) ? `customer${random.int(1, 50_000)}@example.com` : null,
        city: random.pick(CITIES),
      },
      total: items.reduce((sum, { quantity, price }) => sum + quantity * price, 0).toFixed(2),
      items,
      note: random.bool(0.1) ? "Leave it with a neighbour." : null,
    };
  }
}

/** Writes `order.avsc` and a deflate file of orders into a folder, and gives that file's name. */
export async function writeOrders(folder: string, count = ORDERS): Promise<string> {
  const name = `orders-${count}.avro`;
  writeFileSync(join(folder, "order.avsc"), JSON.stringify(ORDER_SCHEMA, null, 2));
  await writeRecords(join(folder, name), parseSchema(ORDER_SCHEMA), orders(count));
  return name;
}

/** What the command line asks for: `[orders] [--memory [--bun]]`. */
export function wanted(): { count: number; memoryOn?: keyof typeof SOFA } {
  const words = process.argv.slice(2);
  const count = Number(words.find((word) => !word.startsWith("--")) ?? ORDERS);
  if (!words.includes("--memory")) return { count };
  return { count, memoryOn: words.includes("--bun") ? "Bun" : "Deno" };
}

/** Prints what some jobs cost for `count` orders, and for ten times as many. */
export function printGrowth(
  title: string,
  count: number,
  few: Record<string, Cost>,
  many: Record<string, Cost>,
): void {
  const cell = ({ mb, cpuMs }: Cost) => `${mb.toFixed(0)} MB, ${(cpuMs / 1000).toFixed(1)} s`;
  const sizes = [count, 10 * count].map((size) => `${size.toLocaleString("en-US")} orders`);
  printTable(
    `Peak memory and CPU time on ${title}`,
    ["work", ...sizes, "times the memory"],
    Object.keys(few).map((name) => [
      name,
      cell(few[name]),
      cell(many[name]),
      (many[name].mb / few[name].mb).toFixed(2),
    ]),
  );
}
