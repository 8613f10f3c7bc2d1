import { existsSync } from "node:fs";
import { UsageError } from "./flags.ts";

/** The config that a command takes when none is named. */
export const DEFAULT_CONFIG = "sofa.yaml";

/** That config's name. It is wrong usage if the working folder has none. */
export function defaultConfig(command = "sofa"): string {
  if (existsSync(DEFAULT_CONFIG)) return DEFAULT_CONFIG;
  const other = ["sofa.yml", "sofa.json", "sofa.ts"].find((name) => existsSync(name));
  throw new UsageError(
    `There is no ${DEFAULT_CONFIG} in this folder`,
    other
      ? `Did you mean "${command} ${other}"?`
      : 'Name a config, or run "sofa init" to start one.',
  );
}
