import { relative, resolve, sep } from "node:path";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { findFiles, type SchemaPath } from "./find_files.ts";
import { findImport, identityOf, importFolders } from "./imports.ts";
import type { Lenient } from "./leniency.ts";
import { parseJson } from "./parse_json.ts";
import { isIdl, parseJsonFile, readSchemaText } from "./read_schema_file.ts";
import { Resolver } from "./resolve.ts";
import type { NamedSchema } from "./types.ts";

/** The named types of some files. Use them only if the report has no error. */
export interface LoadedSchemas {
  /** Every named type by its full name, in the order of those names. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  /** The absolute path of every file that was read, imported ones too, sorted. */
  readonly files: readonly string[];
}

/**
 * Reads and resolves files, folders and globs, and all that they import. `importPaths` are the
 * folders in which an import is looked for if it is not beside its file. All paths start at `base`.
 * `texts` are further schemas, as JSON, that are in no file of their own. Give `lenient`, also as
 * `false`, where the paths are a config's: hints then speak of its keys.
 */
export async function loadSchemas(
  paths: readonly SchemaPath[],
  base: string,
  report: Report,
  importPaths: readonly SchemaPath[] = [],
  texts: readonly Source[] = [],
  lenient?: Lenient,
): Promise<LoadedSchemas> {
  const before = report.diagnostics.length;
  const files = await findFiles(paths, base, report);
  const folders = importFolders(importPaths, base, report);
  let incomplete = report.diagnostics.slice(before).some(({ severity }) => severity === "error");
  if (paths.length > 0 && files.length + texts.length === 0 && !report.failed) {
    report.error("Every schema file is left out", {
      at: paths.at(-1)!.at,
      hint: 'An entry with "!" takes files away from those that the other entries find.',
    });
  }
  const attempt = <T>(work: () => T): T | undefined => {
    const result = report.attempt(work);
    incomplete ||= result === undefined;
    return result;
  };

  const importedAt = new Map<string, Span>();
  const pathInConfig = (source: Source) =>
    texts.includes(source) || importedAt.has(resolve(source.path))
      ? undefined
      : relative(base, source.path).replaceAll(sep, "/");
  const resolver = new Resolver(report, lenient === undefined ? {} : { lenient, pathInConfig });
  for (const text of texts) resolver.add({ node: parseJson(text) });
  let known: Set<string> | undefined;
  let idl: typeof import("./idl/parse_idl.ts") | undefined;
  // The list grows as imports are found.
  for (const file of files) {
    const source = attempt(() => readSchemaText(file, importedAt.get(file), report));
    if (!source) continue;
    const parse = isIdl(source) ? (idl ??= await import("./idl/parse_idl.ts")).parseIdl : undefined;
    const content = attempt(() => parse ? parse(source, report) : parseJsonFile(source));
    for (const document of content?.documents ?? []) resolver.add(document);
    for (const path of content?.imports ?? []) {
      const imported = attempt(() => findImport(path, file, folders));
      known ??= new Set(files.map(identityOf));
      if (!imported || known.size === known.add(identityOf(imported)).size) continue;
      files.push(imported);
      importedAt.set(imported, path);
    }
  }
  return { named: resolver.finish({ incomplete }).named, files: files.sort() };
}
