// Apart from the stores, so that telling a catalog from schema files loads none of them.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

/** The file that marks a folder as a catalog, and holds its format. */
export const MARKER = "sofa-catalog.json";

/** The kind of store that a location names. */
export function storeKindOf(location: string): "folder" | "kv" | "registry" {
  if (/^https?:\/\//i.test(location)) return "registry";
  return location.startsWith("kv:") ? "kv" : "folder";
}

/** Whether a location names a catalog, rather than schema files. */
export function isCatalog(location: string, base: string): boolean {
  return storeKindOf(location) !== "folder" || existsSync(join(resolve(base, location), MARKER));
}

/** Whether a location is a path with nothing there, which opening would take as an empty catalog. */
export function isMissing(location: string): boolean {
  const kind = storeKindOf(location);
  if (kind === "folder") return !location.includes("://") && !existsSync(location);
  return kind === "kv" && location !== "kv:" && !existsSync(location.slice("kv:".length));
}
