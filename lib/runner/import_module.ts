import { pathToFileURL } from "node:url";
import type { Span } from "../diagnostics/diagnostic.ts";
import { displayPath } from "../schema/read_source.ts";
import { provideSofa } from "./runtime.ts";
import { userError } from "./user_error.ts";

/** What a module exports. */
export type Exports = Readonly<Record<string, unknown>>;

/** Imports a user's module by its absolute path. `at` is where the config leads to it. */
export async function importModule(path: string, at?: Span): Promise<Exports> {
  provideSofa();
  try {
    return await import(pathToFileURL(path).href);
  } catch (error) {
    throw userError(error, `Cannot load ${displayPath(path)}`, { at });
  }
}
