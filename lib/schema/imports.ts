import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { quote } from "../diagnostics/suggest.ts";
import { kindOf, type SchemaPath } from "./find_files.ts";
import type { StringNode } from "./json_node.ts";
import { displayPath, resolveUserPath } from "./read_source.ts";

/** The absolute folders of a search path. */
export function importFolders(
  paths: readonly SchemaPath[],
  base: string,
  report: Report,
): string[] {
  return paths.map(({ path, at }) => {
    const folder = resolveUserPath(base, path);
    if (kindOf(folder) !== "folder") {
      report.error(`Cannot find the folder ${quote(path)} of "importPaths"`, {
        at,
        hint: `Paths start at ${base}.`,
      });
    }
    return folder;
  });
}

/** The file that an import means: beside the `importer`, or else in the first folder that has it. */
export function findImport(path: StringNode, importer: string, folders: readonly string[]): string {
  const searched = [...new Set([dirname(importer), ...folders])];
  for (const folder of searched) {
    const file = resolveUserPath(folder, path.value);
    if (kindOf(file) === "file") return file;
  }
  return fail(`Cannot find the import ${quote(path.value)}`, {
    at: path,
    hint: `It is not in ${searched.map(displayPath).map(quote).join(" or ")}. ` +
      'To search another folder, add it to "importPaths".',
  });
}

/** What all the paths of one file have in common, through whichever links they lead. */
export function identityOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}
