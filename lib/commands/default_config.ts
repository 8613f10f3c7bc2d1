import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { UsageError } from "./flags.ts";

/** The config that a command takes when none is named. */
export const DEFAULT_CONFIG = "sofa.yaml";

/** What is taken in its absence. */
const OTHER_CONFIGS = [
  "sofa.yml",
  "sofa.json",
  "sofa.jsonc",
  ...["ts", "mts", "js", "mjs"].map((extension) => `sofa.config.${extension}`),
];

/** The name of a folder's config, if it has one of the usual names. */
export function configIn(folder: string): string | undefined {
  return [DEFAULT_CONFIG, ...OTHER_CONFIGS, "sofa.ts"]
    .find((name) => existsSync(join(folder, name)));
}

/** The default config's name. It is wrong usage if the working folder has none, or two. */
export function defaultConfig(command = "sofa"): string {
  if (existsSync(DEFAULT_CONFIG)) return DEFAULT_CONFIG;
  const found = OTHER_CONFIGS.filter((name) => existsSync(name));
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new UsageError(
      `This folder has several configs: ${found.join(", ")}`,
      `Name one: "${command} ${found[0]}".`,
    );
  }
  // sofa.ts may as well be a script, which is not run unasked.
  const near = existsSync("sofa.ts") ? "sofa.ts" : configAbove();
  throw new UsageError(
    `There is no ${DEFAULT_CONFIG} in this folder`,
    near ? `Did you mean "${command} ${near}"?` : 'Name a config, or run "sofa init" to start one.',
  );
}

/** The path of the nearest config in a folder above the working one. */
function configAbove(): string | undefined {
  try {
    for (let folder = resolve("."); folder !== dirname(folder);) {
      folder = dirname(folder);
      const name = configIn(folder);
      if (name) return relative(".", join(folder, name));
    }
  } catch {
    // Deno may have no permission to look there.
  }
  return undefined;
}
