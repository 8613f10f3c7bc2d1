// Time and memory of whole processes. The memory comes from GNU time.

import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The checkout. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The command that starts SOFA on each runtime. */
export const SOFA = {
  Deno: ["deno", "run", "-A", join(ROOT, "cli.ts")],
  Bun: ["bun", join(ROOT, "cli.ts")],
};

/** Without node_modules, Bun would look its packages up in every run. */
export function installForBun(): void {
  execFileSync("bun", ["install", "--silent"], { cwd: ROOT, stdio: "inherit" });
}

export interface Cost {
  readonly ms: number;
  /** The time of all its threads, also in the kernel. */
  readonly cpuMs: number;
  readonly mb: number;
}

/** Runs a command that must succeed, or else fail with the given refusal. */
export function cost(
  command: readonly string[],
  cwd: string,
  refusal?: RegExp,
): Cost & { readonly isRefused: boolean } {
  const start = performance.now();
  const { status, stderr, error } = spawnSync("time", ["-f", "\n%U %S %M", ...command], {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 2 ** 28,
  });
  const ms = performance.now() - start;
  const isRefused = status !== 0;
  if (isRefused && !refusal?.test(stderr)) {
    throw error ?? new Error(`${command.join(" ")} failed:\n${stderr}`);
  }
  const [user, system, kb] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  return { ms, cpuMs: 1000 * (user + system), mb: kb / 1024, isRefused };
}

/** The median cost of each contender, which take turns. */
export function medians(rounds: number, runs: Record<string, () => Cost>): Record<string, Cost> {
  const all = Array.from({ length: rounds }, () => Object.values(runs).map((run) => run()));
  const middle = (index: number, key: keyof Cost) =>
    all.map((round) => round[index][key]).sort((a, b) => a - b)[rounds >> 1];
  return Object.fromEntries(
    Object.keys(runs).map((
      name,
      i,
    ) => [name, { ms: middle(i, "ms"), cpuMs: middle(i, "cpuMs"), mb: middle(i, "mb") }]),
  );
}

/** A temporary folder. Each run gets a new one inside it, so that none finds an earlier's files. */
export class Scratch {
  readonly dir = fs.mkdtempSync(join(tmpdir(), "sofa-bench-"));

  /** A new folder, with a config that runs these generators on `../<schemas>`. */
  project(schemas: string, generators: readonly object[] = []): string {
    const folder = fs.mkdtempSync(join(this.dir, "run-"));
    const lines = generators.map((generator) => `  - ${JSON.stringify(generator)}\n`).join("");
    fs.writeFileSync(join(folder, "sofa.yaml"), `schemas: [../${schemas}]\ngenerators:\n${lines}`);
    return folder;
  }

  [Symbol.dispose](): void {
    fs.rmSync(this.dir, { recursive: true, force: true });
  }
}

/** Prints a Markdown table. */
export function printTable(title: string, headings: string[], rows: string[][]): void {
  const rule = headings.map((_, index) => index === 0 ? "---" : "---:");
  console.log(`\n${title}\n`);
  for (const cells of [headings, rule, ...rows]) console.log(`| ${cells.join(" | ")} |`);
}
