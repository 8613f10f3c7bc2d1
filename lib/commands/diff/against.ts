// What `--against` names.

import { basename, dirname, join, relative, resolve } from "node:path";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { namesIn } from "../../runner/output/disk.ts";
import { kindOf } from "../../schema/find_files.ts";
import { CommitFiles, DISK } from "../past/files.ts";
import { configAt, findConfig, type PastProject } from "../past/project.ts";
import { findCommit, findRepository, mergeBase } from "../past/repository.ts";
import { openRepository, refuseRef } from "../past/repository.ts";

/** The state to compare with. */
export interface Against {
  /** For a ref, the commit where this branch parted from it. */
  readonly commit?: string;
  /** Absent if the project is new since then. */
  readonly base?: PastProject;
  /** The project in the ref itself, if that has moved on. */
  readonly tip?: PastProject;
}

/** Finds the project of a config in a ref, or else in a folder. */
export function findAgainst(name: string, config: string): Against {
  const isFolder = kindOf(name) === "folder";
  const home = dirname(config);
  const repository = !isFolder
    ? openRepository(home, `Nor is ${quote(name)} a folder with an earlier copy of the project.`)
    : /^\.{0,2}(?:[\\/]|$)/.test(name)
    ? undefined
    : findRepository(home);
  const head = repository && findCommit(repository, name);
  if (!head) {
    if (isFolder) return { base: inFolder(name, config) };
    refuseRef(repository!, name, "git ref or folder");
  }

  const commit = mergeBase(repository, head, name);
  const files = new CommitFiles(repository, commit, name);
  const found = findConfig(files, config);
  const base = found === undefined ? undefined : { name, files, config: found };
  if (head === commit) return { commit, base };

  const latest = new CommitFiles(repository, head, name);
  const there = configAt(latest, config) ?? (found && findConfig(latest, config));
  return { commit, base, tip: there ? { name, files: latest, config: there } : undefined };
}

/** The folder stands for the config's folder, or for the working folder. */
function inFolder(name: string, config: string): PastProject | undefined {
  const folder = resolve(name);
  const found = [join(folder, relative(".", config)), join(folder, basename(config))]
    .map((path) => configAt(DISK, path)).find((path) => path && (path !== config || name === "."));
  if (found) return { name, files: DISK, config: found };
  if (namesIn(folder).length === 0) return undefined;
  fail(`The folder ${quote(name)} has no ${basename(config)}`, {
    hint: "Name the folder of an earlier copy of this project, or a git ref.",
  });
}
