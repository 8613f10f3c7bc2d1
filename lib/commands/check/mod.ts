import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { isModule } from "../../runner/load/config.ts";
import { Report } from "../../diagnostics/report.ts";
import type { Prepared } from "../../runner/prepare.ts";
import { renderOnly } from "../../runner/run.ts";
import { TEMPLATE_KINDS } from "../../runner/template_kinds.ts";
import { defaultConfig } from "../default_config.ts";
import { parseFlags } from "../flags.ts";
import { count, say, showDiagnostics } from "../terminal.ts";
import { checkTypes, type Module } from "./type_check.ts";

/** What `sofa check --help` prints. */
export const HELP =
  `Checks a config and its schemas, runs its templates, and checks the types of your
TypeScript: with "deno check", or under Bun and Node with the project's tsc.
No output is written.

Usage:
  sofa check [config...]    By default sofa.yaml

To learn whether the generated files are up to date, run "sofa --check".`;

/** `sofa check [config...]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { rest } = parseFlags(args, {});
  let code = 0;
  for (const config of rest.length > 0 ? rest : [defaultConfig("sofa check")]) {
    if (!await check(config)) code = 1;
  }
  return code;
}

async function check(config: string): Promise<boolean> {
  const report = new Report();
  let prepared: Prepared | undefined;
  await renderOnly({
    config,
    onPrepared: (given) => prepared = given,
    onWarning: (warning) => report.add(warning),
  }).catch((error) => report.absorb(error));

  // Also after a template failed: its types mostly tell why.
  const modules = prepared ? modulesOf(prepared, config) : [];
  const checker = modules.length > 0 && checkTypes(modules, prepared!.config.base, report);
  showDiagnostics(report.diagnostics);
  if (report.failed) return false;

  const { model, plans } = prepared!;
  const found = `${count(model.entities.length, "type")}, ${count(plans.length, "generator")}`;
  const types = checker ? `, ${count(modules.length, "module")} checked by ${checker}` : "";
  say(`${config} is valid: ${found}${types}`);
  return true;
}

/** The user's TypeScript that a run loads: config, plugins and local generators. */
function modulesOf({ config: { config, base }, plans }: Prepared, file: string): Module[] {
  const paths = (config.plugins ?? []).map((path) => resolve(base, path));
  if (isModule(file)) paths.push(resolve(file));
  const folders = new Set(plans.flatMap(({ generator }) => generator.folder ?? []));
  const templates = [...folders].flatMap((folder) => {
    const names = readdirSync(folder);
    if (names.includes("mod.ts")) paths.push(join(folder, "mod.ts"));
    return TEMPLATE_KINDS.filter((kind) => names.includes(`${kind}.ts`))
      .map((kind) => ({ path: join(folder, `${kind}.ts`), kind }));
  });
  return [...paths.filter((path) => /\.m?ts$/.test(path)).map((path) => ({ path })), ...templates];
}
