/**
 * The generated Python classes against fastavro's dicts and dataclasses-avroschema's objects.
 * It needs the environment of .ci/setup.d/30_python.sh.
 *
 *     deno run -A bench/python.ts
 */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { generate } from "../mod.ts";
import { Project, ROOT } from "../tests/support/project.ts";
import { pythonTool } from "../tests/support/python.ts";

const project = new Project();
try {
  const schemas = [join(ROOT, "bench/python/orders.avdl")];
  await generate({ schemas, generators: [{ path: "python" }] }, { basePath: project.dir });
  const { status } = spawnSync(pythonTool("python"), [join(ROOT, "bench/python/compare.py")], {
    env: { ...process.env, PYTHONPATH: project.dir },
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
} finally {
  project[Symbol.dispose]();
}
