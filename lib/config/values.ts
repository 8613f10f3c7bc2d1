import type { Report } from "../diagnostics/report.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import type { ConfigValue, Values } from "../template/template.ts";
import { inExpression, type KeyPath, type LoadedConfig } from "./config_source.ts";
import { fill } from "./evaluate.ts";
import { parsePattern } from "./expression.ts";
import type { Filters } from "./filters.ts";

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

/** Values from the command line, in order. A key with dots reaches into a map. */
export type Settings = readonly (readonly [key: string, text: string])[];

/** A config in which these values are set. Each takes the type of the one that it replaces. */
export function withSettings(
  loaded: LoadedConfig,
  settings: Settings,
  report: Report,
): LoadedConfig {
  function set(values: Values, key: string, text: string): Values {
    const [outer, ...inner] = key.split(".");
    const map = values[outer];
    if (Object.hasOwn(values, key)) return { ...values, [key]: like(values[key], key, text) };
    if (Object.hasOwn(values, outer) && typeof map === "object" && !Array.isArray(map)) {
      return { ...values, [outer]: set(map as Values, inner.join("."), text) };
    }
    const near = nearest(key, Object.keys(values));
    if (near) {
      report.warn(`--set adds the value ${quote(key)}, which the config lacks`, {
        hint: `Did you mean ${quote(near)}?`,
      });
    }
    // It comes first, so that all others may use it.
    return { [key]: text, ...values };
  }

  function like(old: ConfigValue, key: string, text: string): ConfigValue {
    if (typeof old === "string") return text;
    // As in a config, 1.10 stays as it is typed.
    if (typeof old === "number") return String(Number(text)) === text ? Number(text) : text;
    const kind = (value: unknown) => Array.isArray(value) ? "list" : value && typeof value;
    try {
      const value = JSON.parse(text, (_, item) => item ?? "");
      if (typeof old === "boolean" ? typeof value === "boolean" : kind(value) === kind(old)) {
        return value;
      }
    } catch {
      // The error below says what is expected.
    }
    const example = typeof old === "boolean" ? "true or false" : `JSON: ${JSON.stringify(old)}`;
    report.error(`--set cannot give ${quote(key)} the value ${quote(text)}`, {
      hint: `Write ${example}.`,
    });
    return old;
  }

  let values = loaded.config.values ?? {};
  for (const [key, text] of settings) values = set(values, key, text);
  return { ...loaded, config: { ...loaded.config, values } };
}
