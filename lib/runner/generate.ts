import type { Config } from "../config/config.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { formatDiagnostic } from "../diagnostics/format.ts";
import type { GeneratedFile } from "./output/change.ts";
import type { RenderedFile } from "./render/render_plans.ts";
import { renderOnly, type Request, run } from "./run.ts";

/** How a script runs a config. */
export interface RunOptions {
  /** The folder that paths start at; by default the config file's, or the working folder. */
  readonly basePath?: string;
  /** The lock file, from that folder; by default `<config's name>.lock`, or `sofa.lock`. */
  readonly lockFile?: string;
  /** Starts ids and migrations anew if the lock file is missing, as `--new-lock` does. */
  readonly newLock?: boolean;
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
 * @throws {SofaError} if the input is wrong, and then nothing is written; or if a hook fails.
 */
export async function generate(
  config: Config | string,
  options: RunOptions = {},
): Promise<GeneratedFile[]> {
  const { changes } = await run(requestOf(config, options));
  return changes.files.map(({ file }) => file);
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
  return (await renderOnly(requestOf(config, options))).flatMap(({ files }) => files);
}

function requestOf(
  config: Config | string,
  { basePath, lockFile, newLock, onWarning }: RunOptions,
): Request {
  onWarning ??= (each) => console.warn(formatDiagnostic(each));
  return { config, basePath, lockFile, newLock, onWarning };
}
