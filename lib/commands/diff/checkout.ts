// Copies what a config reads of a commit into a temporary folder, where it loads like any project.

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, extname, join, parse, relative, resolve } from "node:path";
import { MARKER } from "../../bindings/location.ts";
import { diskError, isBelow } from "../../runner/output/disk.ts";
import { SCHEMA_FILE } from "../../schema/find_files.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { Report } from "../../diagnostics/report.ts";
import { type CommitFiles, DISK, type Files } from "../past/files.ts";
import { isIgnored } from "../past/repository.ts";

const GLOB = /[*?[{]/;
const IMPORT = /\bimport\s+(?:idl|protocol|schema)\s*"((?:[^"\\\n]|\\.)+)"/g;

/** A folder that mirrors the whole disk, so that `..` leads where it did. */
export class Checkout {
  readonly #root: string;
  readonly #files: CommitFiles;
  readonly #copied = new Set<string>();
  readonly #folders = new Set<string>();

  constructor(files: CommitFiles) {
    this.#files = files;
    try {
      this.#root = realpathSync(mkdtempSync(join(tmpdir(), "sofa-diff-")));
    } catch (error) {
      throw "code" in Object(error) ? diskError("write in", tmpdir(), error) : error;
    }
  }

  /** Where the copy of a path is. */
  placeOf(path: string): string {
    return join(this.#root, relative(parse(path).root, path));
  }

  /** The path that a place is the copy of, if it is one. */
  originOf(place: string): string | undefined {
    const { root } = parse(this.#files.repository.top);
    return isBelow(this.#root, place) ? join(root, relative(this.#root, place)) : undefined;
  }

  /** Makes the copy of a folder exist. */
  makeFolder(path: string): void {
    if (this.#folders.size === this.#folders.add(path).size) return;
    mkdirSync(this.placeOf(path), { recursive: true });
  }

  /** Copies files, and all that they import from beside them or from `importPaths`. */
  copy(paths: readonly string[], importPaths: readonly string[] = [], from: Files = this.#files) {
    const fresh = paths.filter((path) => this.#copied.size < this.#copied.add(path).size);
    const imports = from.read(fresh).flatMap((content, index) => {
      const folder = dirname(fresh[index]);
      try {
        this.makeFolder(folder);
        writeFileSync(this.placeOf(fresh[index]), content);
      } catch (error) {
        throw diskError("write", this.placeOf(fresh[index]), error);
      }
      if (/\.av(?:sc|pr|ro)$/i.test(fresh[index])) return [];
      const text = new Report().attempt(() => decodeText(content, "").text) ?? "";
      return [...text.matchAll(IMPORT)].map(([, path]) =>
        [folder, ...importPaths].map((start) => resolve(start, path.replace(/\\+/g, "/")))
      );
    });
    const sources = imports.flatMap((choices) => {
      const path = choices.find((it) => this.#files.has(it) || this.#isUntracked(it));
      return path === undefined ? [] : [path];
    });
    for (const [isTracked, own] of Map.groupBy(sources, (path) => this.#files.has(path))) {
      this.copy(own, importPaths, isTracked ? this.#files : DISK);
    }
  }

  /**
   * Copies what an entry of `schemas` may stand for. Says where it was found: git has no past of
   * what it ignores or what lies outside the repository, so today's files stand for those.
   */
  copySchemas(entry: string, importPaths: readonly string[]): "commit" | "disk" | undefined {
    const { top } = this.#files.repository;
    const inCommit = matching(this.#files, entry);
    const from = inCommit.paths.length > 0 ? this.#files : DISK;
    const { start, paths } = from === DISK ? matching(DISK, entry) : inCommit;
    if (paths.length === 0 || (from === DISK && !this.#isUntracked(paths[0]))) return undefined;
    this.copy(paths, importPaths, from);
    return from === DISK || (start !== top && !isBelow(top, start)) ? "disk" : "commit";
  }

  remove(): void {
    rmSync(this.#root, { recursive: true, force: true });
  }

  #isUntracked(path: string): boolean {
    return DISK.has(path) && isIgnored(this.#files.repository, path);
  }
}

/** The files that a path or glob may stand for, and perhaps some more: the loader decides. */
function matching(files: Files, entry: string): { start: string; paths: string[] } {
  if (files.has(entry)) return { start: entry, paths: [entry] };
  let start = entry;
  let all = files.list(start, true);
  while (all.length === 0 && GLOB.test(start)) all = files.list(start = dirname(start), true);
  const ending = extname(entry).toLowerCase();
  const isWanted = (path: string) =>
    SCHEMA_FILE.test(path) ||
    (start !== entry && (!/^\.\w+$/.test(ending) || path.toLowerCase().endsWith(ending)));
  return { start, paths: files.has(join(start, MARKER)) ? all : all.filter(isWanted) };
}
