import { isCatalog, storeKindOf } from "../../bindings/location.ts";
import type { LoadedConfig } from "../../config/config_source.ts";
import type { Source } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { SchemaPath } from "../../schema/find_files.ts";
import { leavesOut } from "../render/select.ts";

/** Splits a config's `schemas` into the paths of files, and the schemas that its catalogs hold. */
export async function readCatalogs(
  { config, base, locate }: LoadedConfig,
  report: Report,
): Promise<{ paths: SchemaPath[]; sources: Source[] }> {
  const paths: SchemaPath[] = [];
  const sources: Source[][] = [];
  const isFilteredOut = (name: string) =>
    config.generators?.every(({ filters }) => leavesOut(filters, name)) ?? false;
  for (const [index, entry] of [config.schemas].flat().entries()) {
    const place = Array.isArray(config.schemas) ? ["schemas", index] : ["schemas"];
    const at = locate(place);
    if (typeof entry === "string" && !isCatalog(entry, base)) {
      paths.push({ path: entry, at });
      continue;
    }
    const { registry: location, subjects: patterns } = typeof entry === "string"
      ? { registry: entry, subjects: undefined }
      : entry;
    if (typeof entry !== "string" && storeKindOf(location) !== "registry") {
      report.error(`${quote(location)} is not the URL of a registry`, {
        at: locate([...place, "registry"]),
        hint: "Start it with https:// or http://.",
      });
      continue;
    }
    const subjects = patterns
      ?.map((pattern, n) => ({ pattern, at: locate([...place, "subjects", n]) }));
    const { currentSources } = await import("../../bindings/current_sources.ts");
    const options = { base, lenient: config.lenient ?? false };
    const found = currentSources({ location, at, subjects, isFilteredOut }, options, report);
    sources.push(await found.catch((error) => report.absorb(error)) ?? []);
  }
  return { paths, sources: sources.flat() };
}
