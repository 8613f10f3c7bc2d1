// Temporary projects outside the checkout, and programs run in them.

import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** The checkout. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The command that starts SOFA on each runtime. */
export const SOFA = {
  deno: [Deno.execPath(), "run", "-A", join(ROOT, "cli.ts")],
  bun: ["bun", join(ROOT, "cli.ts")],
};

/** Runs a program to its end. `output` is both streams. */
export function run([program, ...args]: string[], options = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
    env: { ...process.env, NO_COLOR: "1", ...options.env },
  });
  if (error) throw error;
  return { status, stdout, stderr, output: stdout + stderr };
}

/** Runs a program that must succeed, and gives what it printed. */
export function mustRun(command: string[], options = {}) {
  const { status, stdout, output } = run(command, options);
  if (status !== 0) throw new Error(`${command[0]} exited with ${status}:\n${output}`);
  return stdout;
}

/** A temporary folder: `using project = new Project({ "a.avsc": {…} })`. Objects become JSON. */
export class Project {
  readonly dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "sofa-")));

  constructor(files = {}) {
    this.write(files);
  }

  path(...parts: string[]) {
    return join(this.dir, ...parts);
  }

  write(files: Record<string, unknown>) {
    for (const [name, content] of Object.entries(files)) {
      const isRaw = typeof content === "string" || content instanceof Uint8Array;
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), isRaw ? content : JSON.stringify(content, null, 2));
    }
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  has(name: string) {
    return fs.existsSync(this.path(name));
  }

  /** The files below a folder, sorted, by their paths from the project. */
  list(folder = ".") {
    if (!this.has(folder)) return [];
    return fs.readdirSync(this.path(folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(this.dir, join(entry.parentPath, entry.name)))
      .sort();
  }

  /** The text of every file below a folder, by path. */
  snapshot(folder = ".") {
    return Object.fromEntries(this.list(folder).map((name) => [name, this.read(name)]));
  }

  /** Runs SOFA's command line here. */
  sofa(args: string[] = [], runtime: keyof typeof SOFA = "deno") {
    return run([...SOFA[runtime], ...args], { cwd: this.dir });
  }

  [Symbol.dispose]() {
    fs.rmSync(this.dir, { recursive: true, force: true });
  }
}
