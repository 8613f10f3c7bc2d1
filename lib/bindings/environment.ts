import process from "node:process";
import type { CatalogOptions } from "./options.ts";

/** A registry's credentials from the environment, which keeps them out of configs and commands. */
export function authFromEnvironment(): CatalogOptions["auth"] {
  const { SOFA_REGISTRY_TOKEN: token, SOFA_REGISTRY_USER: username } = process.env;
  if (token) return { token };
  return username ? { username, password: process.env.SOFA_REGISTRY_PASSWORD ?? "" } : undefined;
}
