import { resolve } from "node:path";
import type { Source } from "../diagnostics/diagnostic.ts";
import { SofaError } from "../diagnostics/sofa_error.ts";
import { openVersions } from "./catalog.ts";
import { authFromEnvironment } from "./environment.ts";
import { isMissing, shownLocation, storeKindOf } from "./location.ts";

/** The text of a catalog's newest enabled versions, to generate from. Paths start at `base`. */
export async function currentSources(location: string, base: string): Promise<Source[]> {
  const kind = storeKindOf(location);
  const path = location.slice("kv:".length);
  const full = kind === "folder"
    ? resolve(base, location)
    : kind === "kv" && path
    ? `kv:${resolve(base, path)}`
    : location;
  const hint = 'Add schemas with "sofa catalog add".';
  if (isMissing(full)) throw new SofaError(`There is no catalog at ${location}`, { hint });
  const versions = await openVersions(full, { auth: authFromEnvironment() });
  versions.store.close?.();
  const sources = versions.names().flatMap((name) => versions.current(name)?.source ?? []);
  if (sources.length > 0) return sources;
  throw new SofaError(`The catalog ${shownLocation(location)} has no enabled schema`, { hint });
}
