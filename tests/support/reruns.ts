// Small projects for tests of what runs leave on disk.

import { generate } from "@sofa/cli";
import { spawn } from "node:child_process";
import { lstatSync, readdirSync } from "node:fs";
import process from "node:process";
import { Project, SOFA } from "./project.ts";
import { record } from "./schemas.ts";

/** A generator that renders its options: `files` by path, of which those in `once` are once. */
export const ECHO = `export default ({ options: { files = {}, once = [] } }) =>
  Object.entries(files).map(([path, content]) => ({ path, content, once: once.includes(path) }));
`;

/** A project whose generators all use {@link ECHO}. */
export class Echo extends Project {
  warnings: string[] = [];

  constructor(files = {}) {
    super({ "a.avsc": record("A", {}), "echo/schema.ts": ECHO, ...files });
  }

  /** Writes a config. A generator is `{ files, once, folder, …its keys in the config }`. */
  configure(generators, name = "sofa.yaml", rest = {}) {
    const entries = [generators].flat().map(({ files, once, folder = "out", ...more }) => (
      { path: "echo", options: { files, once }, templates: { folder }, ...more }
    ));
    this.write({ [name]: { schemas: "a.avsc", generators: entries, ...rest } });
  }

  /** Runs a config in this process, and gives each file's status. */
  async run(generators?, name = "sofa.yaml", rest = {}) {
    if (generators) this.configure(generators, name, rest);
    this.warnings = [];
    const onWarning = ({ message }) => this.warnings.push(message);
    const files = await generate(this.path(name), { onWarning });
    return Object.fromEntries(files.map(({ path, status }) => [path, status]));
  }
}

/** What changes when any file or folder of a project is touched. */
export function stamps(project: Project) {
  return ["", ...readdirSync(project.dir, { recursive: true })].sort().map((name) => {
    const { ino, mtimeMs, ctimeMs } = lstatSync(project.path(name));
    return `${name} ${ino} ${mtimeMs} ${ctimeMs}`;
  });
}

/** Starts SOFA's command line. `ended` gives its exit code, or its signal. */
export function start(project: Project, args: string[] = [], command = SOFA.deno, more = {}) {
  const [program, ...rest] = command;
  const env = { ...process.env, NO_COLOR: "1", ...more };
  const child = spawn(program, [...rest, ...args], { cwd: project.dir, env });
  const ended = new Promise((end) => child.on("close", (code, signal) => end(code ?? signal)));
  const started = { child, ended, output: "" };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => started.output += text);
  }
  return started;
}

/** Waits until something holds. */
export async function until(holds: () => unknown, explain = () => `${holds}`) {
  for (const end = Date.now() + 60_000; !holds();) {
    if (Date.now() > end) throw new Error(`Waited in vain: ${explain()}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
