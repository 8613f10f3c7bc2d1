import { resolve } from "node:path";
import type { Source } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { SofaError } from "../diagnostics/sofa_error.ts";
import { openVersions } from "./catalog.ts";
import { type CatalogEntry, chooseSubjects } from "./choose_subjects.ts";
import { authFromEnvironment } from "./environment.ts";
import { isMissing, storeKindOf } from "./location.ts";

/** The text of a catalog's newest enabled versions, to generate from. Paths start at `base`. */
export async function currentSources(
  entry: CatalogEntry,
  { base, lenient }: { readonly base: string; readonly lenient: boolean },
  report: Report,
): Promise<Source[]> {
  const { location } = entry;
  const kind = storeKindOf(location);
  const path = location.slice("kv:".length);
  const full = kind === "folder"
    ? resolve(base, location)
    : kind === "kv" && path
    ? `kv:${resolve(base, path)}`
    : location;
  const hint = 'Add schemas with "sofa catalog add".';
  if (isMissing(full)) throw new SofaError(`There is no catalog at ${location}`, { hint });
  const subjects = entry.subjects?.map(({ pattern }) => pattern);
  const versions = await openVersions(full, { auth: authFromEnvironment(), subjects });
  versions.store.close?.();

  const chosen = kind === "registry"
    ? await chooseSubjects(entry, versions, lenient, report)
    : versions.names().flatMap((name) => versions.current(name) ?? []);
  if (chosen.length > 0 || report.failed) return chosen.map(({ source }) => source);
  throw new SofaError(`The catalog ${location} has no enabled schema`, { hint });
}
