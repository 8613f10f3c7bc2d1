/**
 * Reading and printing a deflate file of orders, against avsc and avro-tools, and the memory that
 * ten times the orders take. Each figure is of a whole process. avro-tools needs Maven and Java.
 *
 *     deno run -A bench/data_files.ts [orders]
 */
import { join } from "node:path";
import process from "node:process";
import { generate } from "../mod.ts";
import { maven, mavenClasspath } from "../tests/support/maven.ts";
import { ORDERS, writeOrders } from "./orders.ts";
import { cost, medians, printTable, ROOT, Scratch, SOFA } from "./processes.ts";

const count = Number(process.argv[2] ?? ORDERS);
using scratch = new Scratch();
const { dir } = scratch;
const [small, large] = [await writeOrders(dir, count), await writeOrders(dir, 10 * count)];
await generate({ schemas: ["order.avsc"], generators: [{ path: "typescript" }] }, {
  basePath: dir,
});

const tools = !maven &&
  mavenClasspath(["org.apache.avro:avro-tools:1.12.1"]).find((jar) => jar.includes("avro-tools"));
const toJson = tools ? { "avro-tools `tojson`": ["java", "-jar", tools, "tojson", small] } : {};

for (const [runtime, sofa] of Object.entries(SOFA)) {
  const script = [...sofa.slice(0, -1), join(ROOT, "bench/data_reader.ts")];
  const commands = {
    "read, generated classes": [...script, "classes", small],
    "read, generic records": [...script, "generic", small],
    "read, avsc": [...script, "avsc", small],
    "`sofa cat`": [...sofa, "cat", small],
    "avsc with `JSON.stringify`": [...script, "avsc-json", small],
    ...toJson,
  };
  const costs = medians(
    3,
    Object.fromEntries(
      Object.entries(commands).map(([name, words]) => [name, () => cost(words, dir)]),
    ),
  );
  printTable(
    `${count.toLocaleString("en-US")} orders on ${runtime}, by CPU time with start-up`,
    ["work", "records a second", "times avsc"],
    Object.entries(costs).map(([name, { cpuMs }]) => {
      const peer = costs[name.startsWith("read") ? "read, avsc" : "avsc with `JSON.stringify`"];
      const rate = Math.round(count / cpuMs) * 1000;
      return [name, rate.toLocaleString("en-US"), (peer.cpuMs / cpuMs).toFixed(2)];
    }),
  );

  const jobs: Record<string, (file: string) => string[]> = {
    "read, generated classes": (file) => [...script, "classes", file],
    "`sofa cat` to JSON": (file) => [...sofa, "cat", file, "--out", `${file}.jsonl`],
    "`sofa cat` from JSON": (
      file,
    ) => [...sofa, "cat", `${file}.jsonl`, "--schema", "order.avsc", "--out", "copy.avro"],
  };
  printTable(
    `Peak memory on ${runtime}`,
    ["work", "as above", "ten times the orders", "ratio"],
    Object.entries(jobs).map(([name, command]) => {
      const [few, many] = [small, large].map((file) => cost(command(file), dir).mb);
      return [name, `${few.toFixed(0)} MB`, `${many.toFixed(0)} MB`, (many / few).toFixed(2)];
    }),
  );
}
