// Writes many files as one step, so that a migration and its lock file never part.
//
// 1. `.sofa/<name>.staging` lists the files, and each is written beside its place under a hidden
//    name. Whatever goes wrong up to here is undone, by this run or else by the next.
// 2. The list is renamed to `.sofa/<name>.journal`. From here on, the step is finished instead.
// 3. Each file is renamed into its place, and the list is removed.

import type { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fail } from "../../diagnostics/sofa_error.ts";
import { displayPath } from "../../schema/read_source.ts";
import { bytesAt, diskError, hashOf, removeIfEmpty, wayTo } from "./disk.ts";
import type { Places } from "./places.ts";

const FORMAT = 1;
const MOST_LINKS = 40;

/** A file to write. */
export interface Write {
  readonly target: string;
  readonly content: string | Uint8Array;
  /** The content that it replaces. */
  readonly before?: Buffer;
}

/** Paths start at the base folder, which may be moved before the next run. */
interface Journal {
  readonly format: number;
  /** Tells this step's hidden files from those of other configs. */
  readonly token: string;
  /** The folders that it makes, outer ones first. */
  readonly folders: readonly string[];
  /** Each file's path, and the hash of what it replaces. */
  readonly files: readonly (readonly [path: string, before: string | null])[];
}

/** What to do on the way. */
interface Steps {
  /** Runs when nothing can fail for lack of space any more. */
  readonly whenStaged?: () => void;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Writes all the files, in order, or none. It must be this run's turn. */
export function commit(writes: readonly Write[], places: Places, steps: Steps = {}): void {
  const [staging, committed] = listsOf(places);
  const folders = absentFolders(writes.map(({ target }) => target));
  const isNew = new Set(folders);
  const targets = writes.map(({ target }) =>
    isNew.has(dirname(target)) ? target : behindLinks(target)
  );
  const journal: Journal = {
    format: FORMAT,
    token: Math.random().toString(36).slice(2, 10),
    folders: folders.map((folder) => wayTo(places.base, folder)),
    files: writes.map(({ before }, index) => [
      wayTo(places.base, targets[index]),
      before ? hashOf(before) : null,
    ]),
  };
  const staged = targets.map((target, index) => stagedPath(target, journal, index));

  let current = staging;
  try {
    fs.writeFileSync(staging, JSON.stringify(journal));
    for (current of folders) fs.mkdirSync(current, { recursive: true });
    for (const [index, { content, before }] of writes.entries()) {
      current = targets[index];
      fs.writeFileSync(staged[index], content);
      if (before) fs.chmodSync(staged[index], fs.statSync(current).mode & 0o7777);
      steps.onProgress?.(index + 1, writes.length);
    }
    steps.whenStaged?.();
    fs.renameSync(staging, current = committed);
  } catch (error) {
    undo(journal, places);
    throw "code" in Object(error) ? diskError("write", current, error) : error;
  }
  for (const [index, target] of targets.entries()) move(staged[index], target);
  fs.unlinkSync(committed);
}

/** Whether a step was begun and not ended: by a run that was killed, or is still at work. */
export function isUnfinished(places: Places): boolean {
  return listsOf(places).some((path) => fs.existsSync(path));
}

/** Undoes or finishes the step of a run that was killed. It must be this run's turn. */
export function recover(places: Places): void {
  const [staging, committed] = listsOf(places);
  // A list that is cut short was being written, and then nothing else was yet.
  if (fs.existsSync(staging)) undo(readJournal(staging), places);
  if (!fs.existsSync(committed)) return;

  const journal = readJournal(committed) ?? fail(`${displayPath(committed)} is damaged`, {
    hint: "It is from an interrupted run. Remove it, and check that the newest migrations " +
      "match the lock file.",
  });
  const left = journal.files.flatMap(([path, before], index) => {
    const target = resolve(places.base, path);
    const staged = stagedPath(target, journal, index);
    if (!fs.existsSync(staged)) return [];
    const now = bytesAt(target);
    return [{ target, staged, isTouched: now !== undefined && hashOf(now) !== before }];
  });
  // What someone has changed since is theirs. With another lock file, none of the rest is right.
  const isVoid = left.some(({ target, isTouched }) => isTouched && target === places.lock);
  for (const { target, staged, isTouched } of left) {
    if (isVoid || isTouched) fs.unlinkSync(staged);
    else move(staged, target);
  }
  fs.unlinkSync(committed);
}

function undo(journal: Journal | undefined, places: Places): void {
  journal?.files.forEach(([path], index) => {
    const staged = stagedPath(resolve(places.base, path), journal, index);
    if (fs.existsSync(staged)) fs.unlinkSync(staged);
  });
  for (const folder of journal?.folders.toReversed() ?? []) {
    removeIfEmpty(resolve(places.base, folder));
  }
  fs.rmSync(listsOf(places)[0], { force: true });
}

function move(staged: string, target: string): void {
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    throw diskError("replace", target, error);
  }
}

function listsOf({ own, name }: Places): [staging: string, committed: string] {
  return [join(own, `${name}.staging`), join(own, `${name}.journal`)];
}

/** Beside the target, since a rename cannot leave its file system. */
function stagedPath(target: string, { token }: Journal, index: number): string {
  return join(dirname(target), `.sofa-${token}-${index}.tmp`);
}

function readJournal(path: string): Journal | undefined {
  try {
    const journal = JSON.parse(fs.readFileSync(path, "utf8"));
    const isList = Array.isArray(journal.files) && Array.isArray(journal.folders);
    return journal.format === FORMAT && /^\w+$/.test(journal.token) && isList ? journal : undefined;
  } catch {
    return undefined;
  }
}

/** A link stays a link: the file that it leads to is replaced. */
function behindLinks(path: string): string {
  try {
    for (let hops = 0; hops < MOST_LINKS; hops++) {
      if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) break;
      path = resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path));
    }
    return path;
  } catch (error) {
    throw diskError("write", path, error);
  }
}

function absentFolders(targets: readonly string[]): string[] {
  const seen = new Set<string>();
  const absent: string[] = [];
  for (const target of targets) {
    for (let folder = dirname(target); !seen.has(folder); folder = dirname(folder)) {
      seen.add(folder);
      if (fs.existsSync(folder)) break;
      absent.push(folder);
    }
  }
  return absent.sort();
}
