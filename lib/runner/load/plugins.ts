import { resolve } from "node:path";
import { BUILT_IN_FILTERS, type Filter, type Filters } from "../../config/filters.ts";
import type { LoadedConfig } from "../../config/config_source.ts";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { kindOf } from "../../schema/find_files.ts";
import { importModule } from "./import_module.ts";

/** The `{{ }}` filters of a run: the built-in ones, and the functions that its plugins export. */
export async function loadPlugins(
  { config, locate, base }: LoadedConfig,
  report: Report,
): Promise<Filters> {
  const filters = new Map(BUILT_IN_FILTERS);
  for (const [index, path] of (config.plugins ?? []).entries()) {
    const at = locate(["plugins", index]);
    const file = resolve(base, path);
    if (kindOf(file) !== "file") {
      report.error(`Cannot find the plugin ${quote(path)}`, {
        at,
        hint: `Paths start at ${base}.`,
      });
      continue;
    }
    const exports = await importModule(file, at).catch((error) => report.absorb(error));
    if (!exports) continue;
    const functions = Object.entries(exports)
      .filter(([name, value]) => name !== "default" && typeof value === "function");
    for (const [name, filter] of functions) filters.set(name, filter as Filter);
    if (functions.length === 0) {
      const hint = "Each function that it exports by name becomes a filter.";
      report.warn(`The plugin ${quote(path)} has no filters`, { at, hint });
    }
  }
  return filters;
}
