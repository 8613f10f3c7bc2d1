import { pathToFileURL } from "node:url";
import type { Span } from "../../diagnostics/diagnostic.ts";
import { displayPath } from "../../schema/read_source.ts";
import { PACKAGE } from "../own_package.ts";
import { lacksImportMap, provideSofa } from "../runtime.ts";
import { userError } from "../user_error.ts";

/** What a module exports. */
export type Exports = Readonly<Record<string, unknown>>;

/** What happens when `@sofa/cli` does not resolve in a user's module. The command line restarts. */
export const unresolved: { handle?: () => void } = {};

/** Imports a user's module by its absolute path. `at` is where the config leads to it. */
export function importModule(path: string, at?: Span): Promise<Exports> {
  return importUrl(pathToFileURL(path).href, displayPath(path), at);
}

/** Imports a user's module, which messages call `name`. */
export async function importUrl(url: string, name: string, at?: Span): Promise<Exports> {
  await provideSofa(url);
  try {
    return await import(url);
  } catch (error) {
    if (!lacksImportMap(error)) throw userError(error, `Cannot load ${name}`, { at });
    unresolved.handle?.();
    const hint = `Run "deno add jsr:${PACKAGE}" in the project's folder, and start again.`;
    throw userError(error, `Cannot load ${name}`, { at, hint });
  }
}
