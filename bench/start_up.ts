/**
 * One small schema to Java, beside release 0.1, which comes from the history. It runs from source
 * on Deno and Bun, and as the npm package on Bun and Node. It needs git, npm and Node 22.18.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import { mustRun } from "../tests/support/project.ts";
import { unpackRelease } from "../tests/support/release.ts";
import { cost, medians, printTable, ROOT, Scratch, SOFA } from "./processes.ts";
import { writeSchemas } from "./workloads.ts";

const ROUNDS = 15;
const GENERATORS = [{ path: "java", options: { avro: true } }];

using scratch = new Scratch();
const [release, app, empty] = ["release", "app", "empty.js"].map((name) => join(scratch.dir, name));
writeSchemas(join(scratch.dir, "one"), 1, "separate records");
fs.writeFileSync(empty, "");
unpackRelease(release);

// Without node_modules, Bun would look its packages up in every run.
for (const cwd of [ROOT, release]) mustRun(["bun", "install", "--ignore-scripts"], { cwd });

fs.mkdirSync(app);
fs.writeFileSync(join(app, "package.json"), "{}");
mustRun(["npm", "pack", "--pack-destination", app], { cwd: ROOT });
const tarball = fs.readdirSync(app).find((name) => name.endsWith(".tgz"));
mustRun(["bun", "add", `./${tarball}`], { cwd: app });
const installed = fs.realpathSync(join(app, "node_modules/.bin/sofa"));

const generating = (command: string[]) => () => cost(command, scratch.project("one", GENERATORS));
const runs = {
  "Deno": () => cost(SOFA.Deno.with(-1, empty), scratch.dir),
  "Deno, release": generating(SOFA.Deno.with(-1, join(release, "cli.ts"))),
  "Deno, source": generating(SOFA.Deno),
  "Bun": () => cost(["bun", empty], scratch.dir),
  "Bun, release": generating(["bun", join(release, "cli.ts")]),
  "Bun, source": generating(SOFA.Bun),
  "Bun, npm package": generating(["bun", installed]),
  "Node": () => cost(["node", empty], scratch.dir),
  "Node, npm package": generating(["node", installed]),
};

// Fills the runtimes' caches of compiled code, as any run but the very first finds them.
medians(2, runs);
const costs = medians(ROUNDS, runs);

const rows = Object.entries(costs).filter(([name]) => name.includes(",")).map(([name, { ms }]) => {
  const [runtime] = name.split(",");
  const [bare, old] = [costs[runtime].ms, costs[`${runtime}, release`]?.ms];
  const shares = old ? [ms / old, (ms - bare) / (old - bare)] : [];
  const [whole = "", above = ""] = shares.map((share) => share.toFixed(2));
  return [name, `${ms.toFixed(0)} ms`, whole, `${(ms - bare).toFixed(0)} ms`, above];
});
printTable(
  "One small schema to Java",
  ["", "whole run", "of the release's", "above the runtime's start", "of the release's"],
  rows,
);
