/**
 * Reads and resolves a folder of schemas from cold: each time in a new process, with the imports,
 * and without the runtime's own start. Run it with `deno run -A` or with `bun`.
 */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { writeSchemas } from "./workloads.ts";

const ROUNDS = 5;

const parseAll = (folder: string) =>
  fs.readdirSync(folder).sort().map((name) =>
    JSON.parse(fs.readFileSync(join(folder, name), "utf8"))
  );

/** Each gives the number of types that it read. */
const READERS: Record<string, (folder: string) => number | Promise<number>> = {
  async SOFA(folder) {
    const [{ loadSchemas }, { Report }] = await Promise.all([
      import("../lib/schema/load_schemas.ts"),
      import("../lib/diagnostics/report.ts"),
    ]);
    const report = new Report();
    const { named } = await loadSchemas([{ path: "." }], folder, report);
    report.check();
    return named.size;
  },
  // It needs each type before its use, and the files' names are in that order.
  async avsc(folder) {
    const { Type } = (await import("avsc")).default;
    const registry = {};
    return parseAll(folder).map((schema) => Type.forSchema(schema, { registry })).length;
  },
  "JSON.parse alone": (folder) => parseAll(folder).length,
};

function compareOn(count: number, folder: string): string[] {
  const start = [...(process.versions.deno ? ["run", "-A"] : []), fileURLToPath(import.meta.url)];
  const samples = Object.keys(READERS).map((name) => ({ name, runs: [] as number[][] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, runs } of samples) {
      const output = execFileSync(process.execPath, [...start, name, folder], { encoding: "utf8" });
      const [types, ...figures] = JSON.parse(output);
      if (types !== count) throw new Error(`${name} read ${types} of ${count} types`);
      runs.push(figures);
    }
  }
  const medians = samples.map(({ runs }) => runs.sort((a, b) => a[0] - b[0])[ROUNDS >> 1]);
  return medians.map(([ms, bytes]) =>
    `${Math.round(ms)} ms (${(ms / medians[0][0]).toFixed(2)}×), ${Math.round(bytes / 2 ** 20)} MB`
  );
}

const [reader, given] = process.argv.slice(2);
if (reader) {
  const start = performance.now();
  const types = await READERS[reader](given);
  console.log(JSON.stringify([types, performance.now() - start, process.memoryUsage().rss]));
} else {
  console.log(`| files of 20 fields | ${Object.keys(READERS).join(" | ")} |`);
  console.log("| ---: | ---: | ---: | ---: |");
  for (const count of [1000, 10_000]) {
    const folder = fs.mkdtempSync(join(tmpdir(), "sofa-bench-"));
    try {
      writeSchemas(folder, count, "a chain of lists");
      console.log(`| ${count} | ${compareOn(count, folder).join(" | ")} |`);
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  }
}
