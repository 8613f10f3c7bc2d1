// The files of another state of a project: a commit's, or a folder's. All paths are absolute.
// Those of a commit are where a checkout of it would put them.

import type { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fail } from "../../diagnostics/sofa_error.ts";
import { bytesAt, isBelow, namesIn, wayTo } from "../../runner/output/disk.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import { ask, findCommit, readObjects, type Repository } from "./repository.ts";

const [LINK, SUBMODULE] = ["120000", "160000"];
const MOST_LINKS = 8;
const MOST_DEPTH = 32;

/** Some files that can be listed and read. */
export interface Files {
  has(path: string): boolean;
  /** The files at or below a path. Links and submodules below it count only if it is `deep`. */
  list(path: string, deep?: boolean): string[];
  /** The content of each file. */
  read(paths: readonly string[]): Buffer[];
  /** A path as messages show it, such as `main:schemas/order.avsc`. */
  show(path: string): string;
}

/** The files on disk, but for hidden ones and packages. */
export const DISK: Files = {
  has: (path) => kindOf(path) === "file",
  list: (path) => walk(path, 0),
  read: (paths) => paths.map((path) => bytesAt(path)!),
  show: displayPath,
};

function walk(path: string, depth: number): string[] {
  if (DISK.has(path)) return [path];
  return namesIn(path).filter((name) => !/^(?:\.|node_modules$)/.test(name) && depth < MOST_DEPTH)
    .flatMap((name) => walk(join(path, name), depth + 1));
}

interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly repository: Repository;
}

/** A file, and its object; or else the file on disk that stands for it. */
type Found = readonly [path: string, content: Entry | string];

/** The files of a commit. What lies outside the repository is read from the disk. */
export class CommitFiles implements Files {
  readonly #entries = new Map<string, Entry>();
  readonly #ref: string;
  readonly repository: Repository;

  constructor(repository: Repository, commit: string, ref: string) {
    this.repository = repository;
    this.#ref = ref;
    this.#add(repository, commit);
  }

  has(path: string): boolean {
    return this.#file(path) !== undefined;
  }

  list(path: string, deep = false): string[] {
    return this.#find(path, deep).map(([path]) => path);
  }

  read(paths: readonly string[]): Buffer[] {
    const contents = paths.map((path) => this.#file(path)!);
    const entries = contents.filter((content) => typeof content !== "string");
    const bytes = new Map<Entry, Buffer | undefined>();
    for (const [repository, own] of Map.groupBy(entries, ({ repository }) => repository)) {
      readObjects(repository, own.map(({ id }) => id)).forEach((it, at) => bytes.set(own[at], it));
    }
    return contents.map((content, index) =>
      (typeof content === "string" ? bytesAt(content) : bytes.get(content)) ??
        fail(`git lacks the content of ${this.show(paths[index])}`, { hint: "Fetch it again." })
    );
  }

  show(path: string): string {
    return `${this.#ref}:${wayTo(this.repository.top, path)}`;
  }

  #add(repository: Repository, commit: string): void {
    const top = join(repository.top, sep);
    const listing = ask(repository, ["ls-tree", "-r", "-z", "--full-tree", commit]).toString();
    for (const [, mode, id, path] of listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g)) {
      // Only a forged tree has such a path.
      if (/(?:^|[\\/])\.\.(?:[\\/]|$)/.test(path)) continue;
      this.#entries.set(top + path.replaceAll("/", sep), { mode, id, repository });
    }
  }

  #file(path: string): Found[1] | undefined {
    const entry = this.#entries.get(path);
    if (entry && isPlain(entry)) return entry;
    return this.#find(path, undefined).find(([found]) => found === path)?.[1];
  }

  /** With no word on `deep`, it does not look below the path. */
  #find(path: string, deep: boolean | undefined, links = 0): Found[] {
    const { top } = this.repository;
    if (path !== top && !isBelow(top, path)) {
      const paths = deep === undefined ? [path].filter(DISK.has) : DISK.list(path);
      return paths.map((path) => [path, path]);
    }
    for (let at = path; at !== top; at = dirname(at)) {
      const entry = this.#entries.get(at);
      if (!entry) continue;
      if (isPlain(entry)) return at === path ? [[path, entry]] : [];
      if (entry.mode === SUBMODULE) {
        this.#mount(at, entry);
        return this.#find(path, deep, links);
      }
      const link = readObjects(entry.repository, [entry.id])[0]?.toString() ?? "";
      const target = resolve(dirname(at), link, relative(at, path));
      if (links === MOST_LINKS || isBelow(target, at)) return [];
      return this.#find(target, deep, links + 1)
        .map(([found, content]) => [path + found.slice(target.length), content]);
    }
    if (deep === undefined) return [];
    const prefix = join(path, sep);
    return [...this.#entries].filter(([name]) => name.startsWith(prefix)).flatMap((found) => {
      const [name, entry] = found;
      const isThere = entry.mode === LINK || existsSync(join(name, ".git"));
      return isPlain(entry) ? [found] : deep && isThere ? this.#find(name, deep, links) : [];
    });
  }

  #mount(top: string, { id }: Entry): void {
    const repository = { top, isShallow: false };
    if (!existsSync(join(top, ".git")) || !findCommit(repository, id)) {
      fail(`The submodule ${displayPath(top)} lacks the commit ${id}, which ${this.#ref} uses`, {
        hint: 'Run "git submodule update --init", and fetch its history.',
      });
    }
    this.#entries.delete(top);
    this.#add(repository, id);
  }
}

function isPlain({ mode }: Entry): boolean {
  return mode !== LINK && mode !== SUBMODULE;
}
