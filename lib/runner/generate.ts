import { resolve } from "node:path";
import type { Config } from "../config/config.ts";
import { loadConfig } from "../config/load_config.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { formatDiagnostic } from "../diagnostics/format.ts";
import { Report } from "../diagnostics/report.ts";
import { nextLock, readLock } from "./output/lock_file.ts";
import { prepare } from "./prepare.ts";
import { type RenderedFile, renderPlans } from "./render_plans.ts";
import { type GeneratedFile, writeFiles } from "./write_files.ts";

/** How a script runs a config. */
export interface RunOptions {
  /** The folder that paths start at; by default the config file's, or the working folder. */
  readonly basePath?: string;
  /** The lock file, from that folder; by default `<config's name>.lock`, or `sofa.lock`. */
  readonly lockFile?: string;
  /** Takes each warning. By default they are printed to standard error. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/**
 * Runs a config, or a config file, as the command line does, and gives its files.
 *
 * ```ts
 * import { generate } from "@sofa/cli";
 * import { ok } from "node:assert/strict";
 *
 * const files = await generate("examples/shop/sofa.yaml");
 * ok(files.some(({ path }) => path.endsWith("Order.java")));
 * ```
 *
 * @throws {SofaError} if the input is wrong. Then nothing is written.
 */
export async function generate(
  config: Config | string,
  options: RunOptions = {},
): Promise<GeneratedFile[]> {
  const { files, base, lock } = await renderAll(config, options);
  const written = writeFiles(files, base);
  writeFiles(lock, base);
  return written;
}

/**
 * Gives the files that {@link generate} would write, and writes nothing.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import { ok } from "node:assert/strict";
 *
 * const files = await render({ schemas: ["examples/shop/schemas"], generators: [{ path: "java" }] });
 * ok(files.some(({ content }) => content.includes("enum OrderStatus")));
 * ```
 *
 * @throws {SofaError} if the input is wrong.
 */
export async function render(
  config: Config | string,
  options: RunOptions = {},
): Promise<RenderedFile[]> {
  return (await renderAll(config, options)).files;
}

async function renderAll(
  input: Config | string,
  { basePath, lockFile, onWarning = (each) => console.warn(formatDiagnostic(each)) }: RunOptions,
): Promise<{ files: RenderedFile[]; base: string; lock: RenderedFile[] }> {
  const report = new Report();
  const config = await loadConfig(input, report, basePath);
  const path = resolve(config.base, lockFile ?? `${config.name}.lock`);
  const previous = readLock(path);
  const outputs = renderPlans(await prepare(config, report), previous, report);
  const content = nextLock(previous, outputs);
  const lock = content ? [{ path, content, once: false, generator: "" }] : [];
  for (const warning of report.diagnostics) onWarning(warning);
  return { files: outputs.flatMap(({ files }) => files), base: config.base, lock };
}
