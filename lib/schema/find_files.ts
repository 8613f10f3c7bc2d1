import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import { refuseUnreadable, resolveUserPath } from "./read_source.ts";

/** A file, folder or glob, and where the user wrote it. */
export interface SchemaPath {
  readonly path: string;
  readonly at?: Span;
}

/** What a folder is searched for. A file that is named, or matches a glob, may have any name. */
export const SCHEMA_FILE = /\.(?:avsc|avdl|avpr|avro)$/i;

/**
 * The absolute paths of the files that `paths` stand for, sorted, and each once. A path that starts
 * with `!` leaves files out, wherever it stands in the list.
 */
export async function findFiles(
  paths: readonly SchemaPath[],
  base: string,
  report: Report,
): Promise<string[]> {
  const leavesOut = ({ path }: SchemaPath) =>
    path.startsWith("!") && !kindOf(resolveUserPath(base, path));
  const found = new Set<string>();
  let isComplete = true;
  for (const path of paths.filter((path) => !leavesOut(path))) {
    const files = await filesOf(path, base).catch((error) => report.absorb(error));
    isComplete &&= files !== undefined;
    for (const file of files ?? []) found.add(file);
  }
  const all = [...found].sort();
  for (const { path, at } of paths.filter(leavesOut)) {
    const full = resolveUserPath(base, path.slice(1));
    const matches = new Set(kindOf(full) ? [full] : [false, true].flatMap(await matcherOf(full)));
    const left = path === "!" ? [] : all.filter((file) => isAtOrBelow(file, matches));
    for (const file of left) found.delete(file);
    if (left.length > 0 || !isComplete) continue;
    report.warn(`${quote(path)} leaves no schema file out`, {
      at,
      hint: kindOf(full) ? "No other entry finds a file there." : hintFor(full, base, "!"),
    });
  }
  return all.filter((file) => found.has(file));
}

function isAtOrBelow(path: string, places: ReadonlySet<string>): boolean {
  return places.has(path) || (path !== dirname(path) && isAtOrBelow(dirname(path), places));
}

/** What is at a path, following links. */
export function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

async function filesOf({ path, at }: SchemaPath, base: string): Promise<string[]> {
  const full = resolveUserPath(base, path);
  const kind = kindOf(full);
  if (kind === "file") return [full];
  const isGlob = !kind && /[*?[{]/.test(path);
  const files = kind ? walk(full, at) : isGlob ? await glob(full, at) : [];
  if (files.length > 0) return files;

  if (kind) {
    fail(`The folder ${quote(path)} has no schema files`, {
      at,
      hint: "A folder is searched for .avsc, .avdl, .avpr and .avro files. " +
        "Name other files one by one, or with a glob.",
    });
  }
  const message = isGlob ? "No file matches" : "Cannot find the file or folder";
  fail(`${message} ${quote(path)}`, { at, hint: hintFor(full, base) });
}

function walk(folder: string, at: Span | undefined, visited = new Set<string>()): string[] {
  let entries: Dirent[];
  try {
    if (visited.size === visited.add(realpathSync(folder)).size) return [];
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    refuseUnreadable(folder, error, at);
  }
  const prefix = join(folder, sep);
  return entries.flatMap((entry) => {
    // Hidden files are editors' locks and copies, not schemas.
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    const path = prefix + entry.name;
    const isFolder = entry.isSymbolicLink() ? kindOf(path) === "folder" : entry.isDirectory();
    return isFolder ? walk(path, at, visited) : SCHEMA_FILE.test(entry.name) ? path : [];
  });
}

/** The files that a glob matches, or else those in the folders that it matches. */
async function glob(full: string, at: Span | undefined): Promise<string[]> {
  const matches = await matcherOf(full);
  const files = matches(false);
  return files.length > 0 ? files : matches(true).flatMap((folder) => walk(folder, at));
}

/** Lists the files, or else the folders, that a glob matches. */
async function matcherOf(full: string): Promise<(onlyDirectories: boolean) => string[]> {
  const { globSync } = await import("tinyglobby");
  // A folder that exists is meant as it is, whatever brackets its name holds.
  let cwd = dirname(full);
  while (kindOf(cwd) !== "folder" && cwd !== dirname(cwd)) cwd = dirname(cwd);
  const pattern = relative(cwd, full).replaceAll(sep, "/");
  return (onlyDirectories) =>
    globSync(pattern, {
      cwd,
      onlyDirectories,
      caseSensitiveMatch: false,
      expandDirectories: false,
      ignore: pattern.includes("node_modules") ? [] : ["**/node_modules/**"],
    }).map((path) => resolve(cwd, path));
}

function hintFor(full: string, base: string, mark = ""): string {
  let siblings: string[] = [];
  try {
    siblings = readdirSync(dirname(full));
  } catch {
    // Then there is nothing to suggest.
  }
  const near = nearest(basename(full), siblings);
  if (!near) return `Paths start at ${base}.`;
  return `Did you mean ${quote(mark + relative(base, join(dirname(full), near)))}?`;
}
