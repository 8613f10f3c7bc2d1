import { isCatalog } from "../../bindings/location.ts";
import type { Source } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import type { SchemaPath } from "../../schema/find_files.ts";

/** Splits a config's `schemas` into the paths of files, and the schemas that its catalogs hold. */
export async function readCatalogs(
  entries: readonly SchemaPath[],
  base: string,
  report: Report,
): Promise<{ paths: SchemaPath[]; sources: Source[] }> {
  const paths: SchemaPath[] = [];
  const sources: Source[][] = [];
  for (const entry of entries) {
    if (!isCatalog(entry.path, base)) paths.push(entry);
    else {
      const { currentSources } = await import("../../bindings/current_sources.ts");
      // Errors do not point at the entry: its line may hold a password.
      sources.push(await currentSources(entry.path, base).catch((e) => report.absorb(e)) ?? []);
    }
  }
  return { paths, sources: sources.flat() };
}
