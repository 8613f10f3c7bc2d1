import type { Report } from "../diagnostics/report.ts";
import { findFiles, type SchemaPath } from "./find_files.ts";
import { parseJson } from "./parse_json.ts";
import { readSource } from "./read_source.ts";
import { resolve } from "./resolve.ts";
import type { NamedSchema } from "./types.ts";

/** The named types of some files. Use them only if the report has no error. */
export interface LoadedSchemas {
  /** Every named type by its full name, in the order of those names. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  /** The absolute path of every file that was read. */
  readonly files: readonly string[];
}

/** Reads and resolves files, folders and globs, whose paths start at `base`. */
export async function loadSchemas(
  paths: readonly SchemaPath[],
  base: string,
  report: Report,
): Promise<LoadedSchemas> {
  const before = report.diagnostics.length;
  const files = await findFiles(paths, base, report);
  const documents = files.flatMap((file) =>
    report.attempt(() => [{ node: parseJson(readSource(file)) }]) ?? []
  );
  const unreadable = report.diagnostics.slice(before).some(({ severity }) => severity === "error");
  return { named: resolve(documents, report, { incomplete: unreadable }).named, files };
}
