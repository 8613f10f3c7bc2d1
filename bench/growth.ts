/**
 * How time and memory grow from 1,000 records to 10,000, for each built-in, in whole runs on Deno.
 * Name built-ins as arguments to measure only those.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { cost, printTable, Scratch, SOFA } from "./processes.ts";
import { SHAPES, writeSchemas } from "./workloads.ts";

/** Each built-in, after those that it needs. */
const CASES: Record<string, object[]> = {
  "java": [{ path: "java" }],
  "java, avro": [{ path: "java", options: { avro: true } }],
  "java, entities": [{ path: "java" }, {
    path: "java",
    id: "rows",
    options: { shape: "entities" },
  }],
  "typescript": [{ path: "typescript" }],
  "python": [{ path: "python" }],
  "sql": [{ path: "sql" }],
  "liquibase": [{ path: "liquibase" }],
  "flatbuffers": [{ path: "flatbuffers" }],
  "serde": [{ path: "java" }, { path: "serde" }],
  "connect": [{ path: "java" }, { path: "serde" }, { path: "connect" }],
  "docs": [{ path: "docs" }],
  "plantuml": [{ path: "plantuml" }],
};
const COUNTS = [1000, 10_000];
const TOO_WIDE = /limit of 1,600 columns/;
const wanted = process.argv.slice(2);

using scratch = new Scratch();
SHAPES.forEach((shape, index) => {
  for (const count of COUNTS) writeSchemas(join(scratch.dir, `${index}-${count}`), count, shape);
});

const rows = Object.entries(CASES)
  .filter(([name]) => wanted.length === 0 || wanted.includes(name))
  .map(([name, generators]) => [
    name,
    ...SHAPES.map((_, index) => {
      const [few, many] = COUNTS.map((count) => {
        const folder = scratch.project(`${index}-${count}`, generators);
        const spent = cost(SOFA.Deno, folder, TOO_WIDE);
        fs.rmSync(folder, { recursive: true });
        return spent;
      });
      const times = (key: "ms" | "mb") => `${(many[key] / few[key]).toFixed(1)}×`;
      const seconds = (many.ms / 1000).toFixed(1);
      const start = many.isRefused ? "refused in " : "";
      return `${start}${seconds} s (${times("ms")}), ${many.mb.toFixed(0)} MB (${times("mb")})`;
    }),
  ]);
printTable("10,000 records, and as a multiple of 1,000", ["", ...SHAPES], rows);
