import { existsSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "./flags.ts";

/** The config that a command takes when none is named. */
export const DEFAULT_CONFIG = "sofa.yaml";

/** The name of a folder's config, if it has one of the usual names. */
export function configIn(folder: string): string | undefined {
  return [DEFAULT_CONFIG, "sofa.yml", "sofa.json", "sofa.ts"]
    .find((name) => existsSync(join(folder, name)));
}

/** The default config's name. It is wrong usage if the working folder has none. */
export function defaultConfig(command = "sofa"): string {
  const other = configIn(".");
  if (other === DEFAULT_CONFIG) return other;
  throw new UsageError(
    `There is no ${DEFAULT_CONFIG} in this folder`,
    other
      ? `Did you mean "${command} ${other}"?`
      : 'Name a config, or run "sofa init" to start one.',
  );
}
