// Where a project is in another state, and what it had released there.

import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join, parse, resolve } from "node:path";
import type { States } from "../../runner/render/render_plans.ts";
import { isBelow, textHashOf, wayTo } from "../../runner/output/disk.ts";
import { parseLock } from "../../runner/output/lock_file.ts";
import { migrationKey, migrationsIn } from "../../runner/output/migration_files.ts";
import type { Prepared } from "../../runner/prepare.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { type CommitFiles, DISK, type Files } from "./files.ts";

const ENDINGS = [".yaml", ".yml", ".json", ".jsonc", ".ts", ".mts", ".js", ".mjs"];

/** A project in another state. */
export interface PastProject {
  /** The ref or folder, as the user named it. */
  readonly name: string;
  readonly files: Files;
  /** The path of its config among the files. */
  readonly config: string;
}

/** A config's absolute path as git sees it, with no link among its folders. */
export function realConfig(config: string): string {
  const folder = dirname(resolve(config));
  return join(existsSync(folder) ? realpathSync(folder) : folder, basename(config));
}

/** The config at a path, or one of its name in another format. */
export function configAt(files: Files, path: string): string | undefined {
  const { dir, name } = parse(path);
  return [path, ...ENDINGS.map((ending) => join(dir, name + ending))].find((it) => files.has(it));
}

/**
 * Where a commit has a config: in its place, or else in the one that it has moved from. That is a
 * config which today's tree lacks, and which has the same text, name or folder, or a lock file.
 */
export function findConfig(files: CommitFiles, config: string): string | undefined {
  if (files.has(config)) return config;
  const all = files.list(files.repository.top).filter((path) => ENDINGS.includes(extname(path)));
  const same = configAt(files, config);
  const likeness = (path: string) =>
    4 * Number(path === same) + 2 * Number(parse(path).name === parse(config).name) +
    Number(dirname(path) === dirname(config)) + Number(files.has(lockOf(path)));
  const gone = all.filter((path) => !DISK.has(path));
  const own = textHashOf(DISK.read([config])[0]);
  const ranked = files.read(gone).flatMap((text, index) => {
    const rank = likeness(gone[index]) + 4 * Number(textHashOf(text) === own);
    const isConfig = /\bschemas["']?\s*:/.test(text.toString()) && text.includes("generators");
    return isConfig && rank > 0 ? [{ path: gone[index], rank }] : [];
  });
  return ranked.sort((a, b) => b.rank - a.rank)[0]?.path;
}

/** The lock file of a config. */
export function lockOf(config: string): string {
  return join(dirname(config), `${parse(config).name}.lock`);
}

/** The states in a project's lock file; none if it has none. */
export function statesOf({ files, config }: PastProject): States {
  const lock = lockOf(config);
  if (!files.has(lock)) return new Map();
  return parseLock(decodeText(files.read([lock])[0], files.show(lock)));
}

/** The file of a migration that a project has released. */
export interface ReleasedFile {
  readonly path: string;
  /** Where it would be in today's project, if its folder were the same. */
  readonly here: string;
}

/** The files of the final migrations in a project's states, in it or in today's output folders. */
export function releasedFiles(
  { files, config }: PastProject,
  states: States,
  { config: { base }, plans }: Prepared,
): ReleasedFile[] {
  const keys = new Set(
    [...states.values()].flatMap((state) => migrationsIn(state) ?? [])
      .filter(({ draft }) => !draft).map(({ name }) => migrationKey(name)),
  );
  if (keys.size === 0) return [];
  const there = dirname(config);
  const folders = plans.filter(({ generator }) => generator.definition.state)
    .map(({ shared }) => resolve(there, wayTo(base, resolve(base, shared.folder))));
  const outside = folders.filter((folder) => folder !== there && !isBelow(there, folder));
  const paths = [there, ...outside].flatMap((folder) => files.list(folder))
    .filter((path) => keys.has(migrationKey(path)));
  // One elsewhere is a build's copy or another project's, unless its folder has moved since.
  const isInPlace = (path: string) => folders.some((folder) => isBelow(folder, path));
  const inPlace = new Set(paths.filter(isInPlace).map((path) => basename(path)));
  return [...new Set(paths)].filter((path) => isInPlace(path) || !inPlace.has(basename(path))).map((
    path,
  ) => ({ path, here: resolve(base, wayTo(there, path)) }));
}
