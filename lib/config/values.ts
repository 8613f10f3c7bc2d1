import type { Report } from "../diagnostics/report.ts";
import type { ConfigValue, Values } from "../template/template.ts";
import { inExpression, type KeyPath } from "./config_source.ts";
import { fill } from "./evaluate.ts";
import { parsePattern } from "./expression.ts";
import type { Filters } from "./filters.ts";
import type { LoadedConfig } from "./load_config.ts";

/** The config's values, each with its `{{ }}` filled from those above it. */
export function resolveValues(
  { config, locate }: LoadedConfig,
  filters: Filters,
  report: Report,
): Values {
  const values: Record<string, ConfigValue> = Object.create(null);

  function expand(value: ConfigValue, path: KeyPath): ConfigValue {
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...path, index]));
    if (typeof value === "object") {
      const entries = Object.entries(value);
      return Object.fromEntries(entries.map(([key, item]) => [key, expand(item, [...path, key])]));
    }
    if (typeof value !== "string") return value;
    const filled = () => fill(parsePattern(value), { ...values, basePath: "." }, filters);
    return report.attempt(() => inExpression(value, locate(path), filled)) ?? value;
  }

  for (const [name, value] of Object.entries(config.values ?? {})) {
    values[name] = expand(value, ["values", name]);
  }
  return { ...values };
}
