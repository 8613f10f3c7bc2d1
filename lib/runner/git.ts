// Starts git. SOFA only ever reads a repository.

import type { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import process from "node:process";

/** How a call of git ended. */
export interface GitResult {
  /** The exit code; absent if git could not be started. */
  readonly status?: number;
  readonly stdout?: Buffer;
  /** What git, or the system, said of a failure. */
  readonly complaint: string;
}

/** Runs git in a folder. */
export function git(folder: string, args: readonly string[], input = ""): GitResult {
  // A git hook sets these for the top of the work tree, and from another folder they mislead.
  const { GIT_INDEX_FILE: _index, GIT_PREFIX: _prefix, ...env } = process.env;
  if (!env.GIT_WORK_TREE) delete env.GIT_DIR;
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd: folder,
    env: { ...env, LC_ALL: "C", GIT_OPTIONAL_LOCKS: "0", GIT_TERMINAL_PROMPT: "0" },
    input,
    maxBuffer: Infinity,
  });
  const complaint = (stderr?.toString() || error?.message || "").trim().replace(/^fatal: /, "");
  return { status: status ?? undefined, stdout, complaint };
}
