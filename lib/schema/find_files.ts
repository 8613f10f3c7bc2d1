import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";

/** A file, folder or glob, and where the user wrote it. */
export interface SchemaPath {
  readonly path: string;
  readonly at?: Span;
}

/** What a folder is searched for. A file that is named, or matches a glob, may have any name. */
const SCHEMA_FILE = /\.(?:avsc|avdl|avpr|avro)$/i;

/** The absolute paths of the files that `paths` stand for, sorted, and each once. */
export async function findFiles(
  paths: readonly SchemaPath[],
  base: string,
  report: Report,
): Promise<string[]> {
  const found = new Set<string>();
  for (const { path, at } of paths) {
    const full = resolve(base, path);
    const kind = kindOf(full);
    const isGlob = !kind && /[*?[{]/.test(path);
    let files: string[] = [];
    if (kind) files = kind === "folder" ? walk(full, new Set()) : [full];
    else if (isGlob) {
      const { globSync } = await import("tinyglobby");
      files = globSync(path, { cwd: base, absolute: true, expandDirectories: false });
    }
    for (const file of files) found.add(resolve(file));
    if (files.length > 0) continue;

    if (kind) {
      report.error(`The folder ${quote(path)} has no schema files`, {
        at,
        hint: "A folder is searched for .avsc, .avdl, .avpr and .avro files. " +
          "Name other files one by one, or with a glob.",
      });
    } else {
      const message = isGlob ? "No file matches" : "Cannot find the file or folder";
      report.error(`${message} ${quote(path)}`, { at, hint: hintFor(path, full, base) });
    }
  }
  return [...found].sort();
}

/** What is at a path, following links. */
export function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

function walk(folder: string, visited: Set<string>): string[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    // Hidden files are editors' locks and copies, not schemas.
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    const path = join(folder, entry.name);
    const isFolder = entry.isSymbolicLink() ? kindOf(path) === "folder" : entry.isDirectory();
    return isFolder ? walk(path, visited) : SCHEMA_FILE.test(entry.name) ? [path] : [];
  });
}

function hintFor(path: string, full: string, base: string): string {
  const siblings = kindOf(dirname(full)) === "folder" ? readdirSync(dirname(full)) : [];
  const near = nearest(basename(full), siblings);
  return near ? `Did you mean ${quote(join(dirname(path), near))}?` : `Paths start at ${base}.`;
}
