// The npm packages that .ci/setup.d/30_registry_clients.sh installs.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.ts";

/** The folder that has them in its `node_modules`. */
export const CLIENTS = join(ROOT, ".cache", "registry_clients");

/** Why they cannot be used, or `undefined` if they can. */
export const registryClients = existsSync(join(CLIENTS, "node_modules", ".package-lock.json"))
  ? undefined
  : "The registry clients are not in .cache/";
