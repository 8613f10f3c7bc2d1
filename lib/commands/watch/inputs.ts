// The files that a run depends on. They are polled: that costs little, and works the same with
// every editor's way of saving, in containers, and for folders that do not exist yet.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { isCatalog } from "../../bindings/location.ts";
import { Report } from "../../diagnostics/report.ts";
import { hashOf } from "../../runner/output/disk.ts";
import { findFiles } from "../../schema/find_files.ts";
import { MAX_FILE_BYTES } from "../../schema/limits.ts";
import { idlImportsOf, importsOf, isModule } from "./imports.ts";
import type { ConfigPaths, Note } from "./notes.ts";

/** A file as it was seen. */
export interface Seen {
  /** Changes whenever the content may have. */
  readonly stamp: string;
  readonly changedAt: number;
  readonly hash: string;
  readonly imports: readonly string[];
}

/** The inputs that exist, by absolute path. */
export type Snapshot = ReadonlyMap<string, Seen>;

/** What is known so far of the inputs of some configs. */
export class Inputs {
  readonly #files: Set<string>;
  readonly #configs = new Map<string, ConfigPaths>();
  #last: Snapshot = new Map();

  constructor(configs: readonly string[]) {
    this.#files = new Set(configs.map((config) => resolve(config)));
  }

  /** Adds what a run found. A run that fails early finds little, so nothing is forgotten. */
  learn(note: Note): void {
    if ("files" in note) note.files.forEach((file) => this.#files.add(file));
    else this.#configs.set(note.config, note);
  }

  /** Whether runs write this input themselves. */
  isLock(path: string): boolean {
    return [...this.#configs.values()].some(({ lock }) => lock === path);
  }

  /** Looks at all inputs, and reads those that may have changed. */
  async look(): Promise<Snapshot> {
    const paths = new Set(this.#files);
    for (const config of this.#configs.values()) {
      for (const path of await pathsOf(config)) paths.add(path);
    }
    const snapshot = new Map<string, Seen>();
    for (const path of paths) {
      const seen = see(path, this.#last.get(path));
      if (!seen) continue;
      snapshot.set(path, seen);
      for (const imported of seen.imports) paths.add(imported);
    }
    return this.#last = snapshot;
  }
}

/** The paths whose content differs between two snapshots. */
export function differences(before: Snapshot, after: Snapshot): string[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path)?.hash !== after.get(path)?.hash);
}

async function pathsOf(
  { base, lock, schemas, plugins, generators }: ConfigPaths,
): Promise<string[]> {
  const full = (path: string) => resolve(base, path.replaceAll("\\", "/"));
  const searchOf = (path: string) => ({ path: isCatalog(path, base) ? `${path}/*/*` : path });
  // A folder may go while it is searched. The next look sees what became of it.
  const found = await findFiles(schemas.map(searchOf), base, new Report())
    .catch(() => []);
  return [lock, ...found, ...plugins.map(full), ...generators.map(full).flatMap(templatesIn)];
}

function templatesIn(folder: string): string[] {
  const isTemplate = (name: string) => isModule(name) || name.endsWith(".sout");
  try {
    return readdirSync(folder).filter((name) => isTemplate(name) && !name.startsWith("."))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function see(path: string, last: Seen | undefined): Seen | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    if (stamp === last?.stamp) return last;
    // Of a container of data, only the header is an input.
    const bytes = stats.size <= MAX_FILE_BYTES ? readFileSync(path) : stamp;
    const find = isModule(path) ? importsOf : /\.avdl$/i.test(path) ? idlImportsOf : undefined;
    const imports = find?.(path, bytes.toString()) ?? [];
    return { stamp, changedAt: stats.ctimeMs, hash: hashOf(bytes), imports };
  } catch {
    return undefined;
  }
}
