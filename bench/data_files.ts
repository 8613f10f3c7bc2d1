/**
 * Reading and printing a deflate file of orders, against avsc and avro-tools. With `--memory` it
 * measures instead how they grow with ten times the orders, on Deno or with `--bun` on Bun. Each
 * figure is of a whole process. avro-tools needs Maven and Java.
 *
 *     deno run -A bench/data_files.ts [orders] [--memory [--bun]]
 */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../mod.ts";
import { maven } from "../tests/support/maven.ts";
import { mustRun } from "../tests/support/project.ts";
import { printGrowth, wanted, writeOrders } from "./orders.ts";
import { cost, installForBun, medians, printTable, ROOT, Scratch, SOFA } from "./processes.ts";

const AVRO = "1.12.1";
const ROUNDS = 3;

const { count, memoryOn } = wanted();
installForBun();
using scratch = new Scratch();
const { dir } = scratch;
const file = await writeOrders(dir, count);
await generate({ schemas: ["order.avsc"], generators: [{ path: "typescript" }] }, {
  basePath: dir,
});

const scriptOf = (sofa: string[]) => [...sofa.slice(0, -1), join(ROOT, "bench/data_reader.ts")];

const measure = (rounds: number, commands: Record<string, string[]>) =>
  medians(
    rounds,
    Object.fromEntries(
      Object.entries(commands).map(([name, words]) => [name, () => cost(words, dir)]),
    ),
  );

/** The jar holds all that it needs, and not all of its dependencies are published. */
function avroTools(): string {
  const folder = join(ROOT, ".cache/avro-tools");
  const jar = join(folder, `avro-tools-${AVRO}.jar`);
  const copy = [`-Dartifact=org.apache.avro:avro-tools:${AVRO}`, `-DoutputDirectory=${folder}`];
  if (!existsSync(jar)) mustRun(["mvn", "-q", "dependency:copy", ...copy], { cwd: dir });
  return jar;
}

function compareSpeed(): void {
  const toJson = maven
    ? {}
    : measure(ROUNDS, { "avro-tools `tojson`": ["java", "-jar", avroTools(), "tojson", file] });

  for (const [runtime, sofa] of Object.entries(SOFA)) {
    const script = scriptOf(sofa);
    const costs = measure(ROUNDS, {
      "read, generated classes": [...script, "classes", file],
      "read, generic records": [...script, "generic", file],
      "read, avsc": [...script, "avsc", file],
      "`sofa cat`": [...sofa, "cat", file],
      "avsc with `JSON.stringify`": [...script, "avsc-json", file],
    });
    printTable(
      `${count.toLocaleString("en-US")} orders on ${runtime}, by CPU time with start-up`,
      ["work", "records a second", "times avsc"],
      Object.entries({ ...costs, ...toJson }).map(([name, { cpuMs }]) => {
        const peer = costs[name.startsWith("read") ? "read, avsc" : "avsc with `JSON.stringify`"];
        const rate = Math.round(count / cpuMs) * 1000;
        return [name, rate.toLocaleString("en-US"), (peer.cpuMs / cpuMs).toFixed(2)];
      }),
    );
  }
}

async function compareMemory(runtime: keyof typeof SOFA): Promise<void> {
  const cat = [...SOFA[runtime], "cat"];
  const all = (path: string) =>
    measure(1, {
      "read, generated classes": [...scriptOf(SOFA[runtime]), "classes", path],
      "`sofa cat` to JSON": [...cat, path, "--out", "all.jsonl"],
      "`sofa cat` from JSON": [...cat, "all.jsonl", "--schema", "order.avsc", "--out", "copy.avro"],
    });
  // A checkout's first run compiles its source, which takes memory.
  all(await writeOrders(dir, 1));
  printGrowth(runtime, count, all(file), all(await writeOrders(dir, 10 * count)));
}

await (memoryOn ? compareMemory(memoryOn) : compareSpeed());
