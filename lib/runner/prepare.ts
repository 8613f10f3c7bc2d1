import type { LoadedConfig } from "../config/config_source.ts";
import { resolveValues } from "../config/values.ts";
import type { Report } from "../diagnostics/report.ts";
import { buildModel } from "../model/build_model.ts";
import { checkRoots } from "../model/check_roots.ts";
import { analyse } from "../model/roles.ts";
import { giveProps } from "../schema/given_props.ts";
import { loadSchemas } from "../schema/load_schemas.ts";
import { compileHooks, type Hooks } from "./hooks/compile.ts";
import { loadGenerators } from "./load/generators.ts";
import { loadPlugins } from "./load/plugins.ts";
import { userFilesOf } from "./load/user_files.ts";
import { type Ground, type Plan, planGenerator } from "./render/plan.ts";
import { readCatalogs } from "./load/catalogs.ts";

/** A run with all its input read and checked. From here on, all is pure and synchronous. */
export interface Prepared extends Ground {
  readonly config: LoadedConfig;
  /** The absolute path of every schema file. */
  readonly schemaFiles: readonly string[];
  readonly plans: readonly Plan[];
  /** The hooks of each generator that has some, by its id. */
  readonly hooks: ReadonlyMap<string, Hooks>;
}

/** Reads all that a config names. Throws with the errors of config and schemas together. */
export async function prepare(config: LoadedConfig, report: Report): Promise<Prepared> {
  const importPaths = (config.config.importPaths ?? [])
    .map((path, index) => ({ path, at: config.locate(["importPaths", index]) }));
  const schemas = await readCatalogs(config, report);
  const { named, files } = await loadSchemas(
    schemas.paths,
    config.base,
    report,
    importPaths,
    schemas.sources,
    config.config.lenient ?? false,
  );
  if (!report.failed) {
    giveProps(
      config.config.props,
      named,
      report,
      (path, part) => config.locate(["props", ...path], part),
    );
    checkRoots(config.config.roots, named, report, (index) => config.locate(["roots", index]));
  }
  const filters = await loadPlugins(config, report);
  const values = resolveValues(config, filters, report);
  const generators = await loadGenerators(config, filters, report);

  // Naming is tried also after an error, on no entities, so that its errors show in the same run.
  const graph = analyse(report.failed ? [] : [...named.values()], config.config.roots);
  const ground = { graph, model: buildModel(graph), values, filters };
  const plans = new Map<string | undefined, Plan>();
  const broken = report.failed;
  for (const generator of generators) {
    const entry = broken ? { ...generator.entry, filters: undefined } : generator.entry;
    const base = plans.get(entry.overrides);
    const plan = report.attempt(() => {
      const plan = planGenerator({ ...generator, entry }, base, ground, report);
      return { ...plan, userFiles: userFilesOf(plan, config.base) };
    });
    if (plan) plans.set(generator.id, plan);
  }
  const hooks = compileHooks(generators, ground, report);
  report.check();
  return { ...ground, config, schemaFiles: files, plans: [...plans.values()], hooks };
}
