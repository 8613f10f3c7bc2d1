// The lock file as this branch has had it. A merge leaves it in one of several places.

import { Report } from "../../diagnostics/report.ts";
import { git } from "../../runner/git.ts";
import { bytesAt, wayTo } from "../../runner/output/disk.ts";
import { parseLock } from "../../runner/output/lock_file.ts";
import { migrationsIn } from "../../runner/output/migration_files.ts";
import type { States } from "../../runner/render/render_plans.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { firstOutOfOrder } from "../../tables/migrations/numbers.ts";
import { readObjects, type Repository } from "../past/repository.ts";

/** A rebase applies its commit after those in HEAD, so HEAD comes first. */
const SIDES = [
  "HEAD",
  ":2",
  ":3",
  "REBASE_HEAD",
  "CHERRY_PICK_HEAD",
  "MERGE_HEAD",
  "HEAD^",
  "HEAD^2",
];

/** The versions of a lock file that can be read. */
export interface OwnLocks {
  /** The one on disk. */
  readonly working?: States;
  /** That and those in git, older work first. */
  readonly all: readonly States[];
  /** The one of the latest commit that added or removed a text, and the one before that. */
  search(text: string): States[];
}

/** Reads the versions of a lock file, by its absolute path. */
export function ownLocks(repository: Repository, lock: string): OwnLocks {
  const path = wayTo(repository.top, lock);
  const inGit = (sides: readonly string[]) =>
    readObjects(repository, sides.map((side) => `${side}:${path}`)).map(statesIn);
  const working = statesIn(bytesAt(lock));
  const [head, ...rest] = inGit(SIDES);
  function search(text: string): States[] {
    const log = ["log", "--all", "--reflog", "-1", "--format=%H", `-S${text}`];
    const { stdout } = git(repository.top, [...log, "--", `:(literal)${path}`]);
    const commit = /^[\da-f]{40,}$/m.exec(stdout?.toString() ?? "")?.[0];
    return commit ? inGit([commit, `${commit}^`]).filter((it) => it !== undefined) : [];
  }
  return { working, all: [head, working, ...rest].filter((it) => it !== undefined), search };
}

function statesIn(bytes: Uint8Array | undefined): States | undefined {
  const states = bytes && new Report().attempt(() => parseLock(decodeText(bytes, "")));
  const isInOrder = (state: unknown) => firstOutOfOrder(migrationsIn(state)) < 0;
  return states && [...states.values()].every(isInOrder) ? states : undefined;
}
