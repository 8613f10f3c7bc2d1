/**
 * Whole runs of SOFA on Deno and Bun, beside avro-tools, avro-ts and Avrotize.
 * It installs the peers into .cache/, with mvn, npm and pip, and runs `bun install`.
 */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import {
  type Cost,
  cost,
  installForBun,
  medians,
  printTable,
  ROOT,
  Scratch,
  SOFA,
} from "./processes.ts";
import { records, writeSchemas } from "./workloads.ts";

const COUNT = 1000;
const CACHE = join(ROOT, ".cache");
const AVRO_TOOLS = join(CACHE, "avro-tools/avro-tools-1.12.1.jar");
const AVRO_TS = join(CACHE, "avro-ts/node_modules/@ovotech/avro-ts");
const AVROTIZE = join(CACHE, "avrotize/bin/avrotize");

const JAVA = { path: "java", options: { avro: true } };
const INTERFACES = { path: "typescript", options: { style: "interfaces" } };
const CLASSES = { path: "typescript" };

/** avro-ts is a library. This is the least that makes a program of it. */
const AVRO_TS_PROGRAM = `
  const fs = require("node:fs");
  const { toTypeScript } = require(${JSON.stringify(AVRO_TS)});
  for (const file of fs.readdirSync("../many")) {
    const schema = JSON.parse(fs.readFileSync("../many/" + file, "utf8"));
    fs.writeFileSync(schema.name + ".ts", toTypeScript(schema));
  }`;

function install(path: string, ...commands: string[]): void {
  if (fs.existsSync(path)) return;
  fs.mkdirSync(CACHE, { recursive: true });
  for (const [program, ...args] of commands.map((command) => command.split(" "))) {
    execFileSync(program, args, { cwd: CACHE, stdio: "inherit" });
  }
}

install(
  AVRO_TOOLS,
  "mvn -q dependency:copy -Dartifact=org.apache.avro:avro-tools:1.12.1 -DoutputDirectory=avro-tools",
);
install(AVRO_TS, "npm install --no-save --prefix avro-ts @ovotech/avro-ts@6.2.0");
install(
  AVROTIZE,
  "python3 -m venv avrotize",
  "python3 -m pip --python avrotize install avrotize==3.9.3",
);

installForBun();

using scratch = new Scratch();
writeSchemas(join(scratch.dir, "many"), COUNT, "separate records");
// Avrotize takes one file.
fs.writeFileSync(
  join(scratch.dir, "many.avsc"),
  JSON.stringify(records(COUNT, "separate records")),
);

/** Runs a command in a new folder, and makes sure that it wrote a file for each record. */
function fresh(command: string[], generator?: object): () => Cost {
  return () => {
    const folder = scratch.project("many", generator && [generator]);
    const spent = cost(command, folder);
    const files = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
    const written = files.filter((file) => /\.(java|ts)$/.test(file)).length;
    if (written < COUNT) throw new Error(`${command[0]} wrote only ${written} files`);
    return spent;
  };
}

function ours(generator: object): Record<string, () => Cost> {
  return { "SOFA, Deno": fresh(SOFA.Deno, generator), "SOFA, Bun": fresh(SOFA.Bun, generator) };
}

function compare(title: string, rounds: number, runs: Record<string, () => Cost>): void {
  const costs = Object.entries(medians(rounds, runs));
  const [[, deno], [, bun]] = costs;
  const rows = costs.map(([name, { ms, mb }]) => [
    name,
    `${ms.toFixed(0)} ms`,
    `${mb.toFixed(0)} MB`,
    ...[deno, bun].map((sofa) => name.startsWith("SOFA") ? "" : `${(ms / sofa.ms).toFixed(1)}×`),
  ]);
  printTable(title, ["", "time", "memory", "against SOFA on Deno", "on Bun"], rows);
}

function rerun(runtime: keyof typeof SOFA): string[] {
  const command = SOFA[runtime];
  let folder = "";
  const { first, again } = medians(9, {
    first: () => cost(command, folder = scratch.project("many", [JAVA])),
    again: () => cost(command, folder),
  });
  return [runtime, ...[first, again].map(({ ms }) => `${ms.toFixed(0)} ms`)];
}

// Fills the runtimes' caches of compiled code, as any run but the very first finds them.
for (const generator of [JAVA, INTERFACES, CLASSES]) medians(1, ours(generator));

compare("1,000 records to Java SpecificRecords", 3, {
  ...ours(JAVA),
  "avro-tools": fresh(["java", "-jar", AVRO_TOOLS, "compile", "schema", "../many", "out"]),
});
compare("1,000 records to TypeScript interfaces", 5, {
  ...ours(INTERFACES),
  "avro-ts": fresh(["node", "-e", AVRO_TS_PROGRAM]),
});
compare("1,000 records to TypeScript classes", 3, {
  ...ours(CLASSES),
  "Avrotize": fresh([AVROTIZE, "a2ts", "../many.avsc", "--out", "out", "--avro-annotation"]),
});
printTable(
  "A rerun of 1,000 records, to Java",
  ["", "first run", "rerun"],
  [rerun("Deno"), rerun("Bun")],
);
