import { basename, dirname, extname, resolve } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { readSource } from "../../schema/read_source.ts";
import { checkShape } from "../../config/check_shape.ts";
import type { Config } from "../../config/config.ts";
import type { ConfigSource, LoadedConfig, Locate } from "../../config/config_source.ts";
import { configShape } from "../../config/shape.ts";

/** Reads and checks a config file, or checks a script's config. Throws if its shape is wrong. */
export async function loadConfig(
  input: Config | string,
  report: Report,
  basePath?: string,
): Promise<LoadedConfig> {
  const isFile = typeof input === "string";
  const { data, locate } = isFile
    ? await readConfig(input, report)
    : { data: input, locate: nowhere };
  const config = checkShape(configShape, withoutEmptyKeys(data), { path: [], locate }, report);
  report.check();
  return {
    config: config!,
    locate,
    base: resolve(basePath ?? (isFile ? dirname(input) : ".")),
    name: isFile ? basename(input, extname(input)) : "sofa",
  };
}

const nowhere: Locate = () => undefined;

async function readConfig(path: string, report: Report): Promise<ConfigSource> {
  const file = resolve(path);
  if (/\.av(?:sc|dl|pr|ro)$/i.test(file)) {
    fail(`${path} is a schema, not a config`, {
      hint: 'List it under "schemas" in a config. "sofa init" starts one.',
    });
  }
  const source = readSource(file, undefined, report);
  if (isModule(file)) return await (await import("./read_module.ts")).readModule(file, source);
  if (/\.jsonc?$/i.test(file)) {
    return (await import("../../config/parse_json.ts")).parseJsonConfig(source);
  }
  return (await import("../../config/parse_yaml.ts")).parseYaml(source);
}

/** Whether a config file is code. */
export function isModule(path: string): boolean {
  return /\.m?[jt]s$/i.test(path);
}

/** A key whose entries are all commented out is null in YAML, and means what no key means. */
function withoutEmptyKeys(data: unknown, depth = 0): unknown {
  if (Array.isArray(data)) return data.map((item) => withoutEmptyKeys(item, depth + 1));
  if (typeof data !== "object" || data === null || depth > 3) return data;
  const entries = Object.entries(data).filter(([, value]) => value !== null).map(([key, value]) => {
    const isUsers = key === "values" || key === "props" || key === "options" || key === "use";
    return [key, isUsers ? value : withoutEmptyKeys(value, depth + 1)];
  });
  return Object.fromEntries(entries);
}
