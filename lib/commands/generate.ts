import { resolve } from "node:path";
import process from "node:process";
import { loadConfig } from "../config/load_config.ts";
import { Report } from "../diagnostics/report.ts";
import { nextLock, readLock } from "../runner/output/lock_file.ts";
import { prepare } from "../runner/prepare.ts";
import { renderPlans } from "../runner/render_plans.ts";
import { writeFiles } from "../runner/write_files.ts";
import { displayPath } from "../schema/read_source.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { count, paintFor, say, showDiagnostics } from "./terminal.ts";

/** `sofa <config>`: runs the config's generators, and says what they wrote. */
export async function generateCommand(args: readonly string[]): Promise<number> {
  const { rest } = parseFlags(args, { help: "switch", version: "switch" });
  if (rest.length !== 1) throw new UsageError("Name one config file");

  const report = new Report();
  const config = await loadConfig(rest[0], report);
  const path = resolve(config.base, `${config.name}.lock`);
  const previous = readLock(path);
  const outputs = renderPlans(await prepare(config, report), previous, report);
  showDiagnostics(report.diagnostics);

  const paint = paintFor(process.stdout);
  for (const { plan: { generator, shared }, files } of outputs) {
    const written = writeFiles(files, config.base).filter(({ status }) => status !== "unchanged");
    const folder = displayPath(resolve(config.base, shared.folder));
    const result = `${count(files.length, "file")} in ${folder}, ${written.length} written`;
    say(`${paint("bold", generator.id)} ${paint("dim", `(${generator.origin})`)}: ${result}`);
  }
  const content = nextLock(previous, outputs);
  if (content) writeFiles([{ path, content, once: false, generator: "" }], config.base);
  return 0;
}
