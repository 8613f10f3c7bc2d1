// The Python environment that .ci/setup.d/30_python.sh makes.
//
//   testWith([python], "…", () => {
//     const printed = runPython("import fastavro; …", { cwd: project.dir });
//   });

import { existsSync } from "node:fs";
import { join } from "node:path";
import { mustRun, ROOT } from "./project.ts";

/** A program of the environment, such as `mypy`. */
export function pythonTool(name: string) {
  return join(ROOT, ".cache/python/bin", name);
}

/** Why Python's libraries cannot be used, or `undefined` if they can. */
export const python = existsSync(pythonTool("ruff"))
  ? undefined
  : "there is no .cache/python: run .ci/setup.d/30_python.sh";

/** Runs Python source that must succeed, and gives what it printed. */
export function runPython(source: string, { args = [], ...options } = {}) {
  return mustRun([pythonTool("python"), "-X", "utf8", "-c", source, ...args], options);
}
