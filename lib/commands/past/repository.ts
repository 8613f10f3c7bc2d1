// What `diff` and `rebase` ask of git. Nothing here changes a repository.

import type { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { git } from "../../runner/git.ts";
import { wayTo } from "../../runner/output/disk.ts";
import { mayStart } from "../../runner/runtime.ts";

const DEEPEN =
  'Fetch the history: git fetch --unshallow origin "+refs/heads/*:refs/remotes/origin/*"\n' +
  'In GitHub Actions, give the checkout "fetch-depth: 0".';
const OPERATIONS = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  "MERGE_HEAD": "merge",
  "CHERRY_PICK_HEAD": "cherry-pick",
};

/** A git work tree. */
export interface Repository {
  /** Its absolute top folder. */
  readonly top: string;
  readonly isShallow: boolean;
}

/** The work tree that a folder is in. `hint` says what to do if there is none. */
export function openRepository(folder: string, hint: string): Repository {
  if (!mayStart("git")) fail("SOFA may not start git", { hint: "Give Deno --allow-run=git." });
  const { status, stdout, complaint } = git(folder, [
    "rev-parse",
    "--is-shallow-repository",
    "--show-cdup",
  ]);
  if (status === undefined) {
    fail("Cannot start git", { hint: "Install it, and put it on the PATH." });
  }
  if (status !== 0) {
    if (!/not a git repository/i.test(complaint)) fail(`git failed: ${complaint}`);
    fail(`The folder ${folder} is not in a git repository`, { hint });
  }
  const [shallow, up = ""] = stdout!.toString().split("\n");
  return { top: resolve(folder, up), isShallow: shallow === "true" };
}

/** The work tree that a folder is in, if git is there and knows one. */
export function findRepository(folder: string): Repository | undefined {
  const isInside = mayStart("git") && git(folder, ["rev-parse", "--git-dir"]).status === 0;
  return isInside ? openRepository(folder, "") : undefined;
}

/** What git prints for a command that must succeed. */
export function ask({ top }: Repository, args: readonly string[], input?: string): Buffer {
  const { status, stdout, complaint } = git(top, args, input);
  return status === 0 ? stdout! : fail(`git ${args[0]} failed: ${complaint}`);
}

/** The commit that a ref names. It goes to git as input, so none is taken for an option. */
export function findCommit(repository: Repository, ref: string): string | undefined {
  if (!ref || /[\n\0]/.test(ref)) return undefined;
  const { stdout } = git(repository.top, ["cat-file", "--batch-check"], `${ref}^{commit}\n`);
  return /^([\da-f]+) commit /.exec(stdout?.toString() ?? "")?.[1];
}

/** Fails for a ref that git does not know. */
export function refuseRef(repository: Repository, ref: string, what = "git ref"): never {
  const remote = findCommit(repository, `origin/${ref}`) && quote(`origin/${ref}`);
  const where = repository.isShallow ? " in this shallow clone" : "";
  fail(`Cannot find the ${what} ${quote(ref)}${where}`, {
    hint: repository.isShallow
      ? `${DEEPEN} Then name the remote's branch, such as origin/main.`
      : remote
      ? `Did you mean ${remote}?`
      : '"git branch --all" lists the branches, and "git fetch" gets those of the remote.',
  });
}

/** The last commit that a commit shares with the work tree, which may be amid a merge. */
export function mergeBase(repository: Repository, commit: string, ref: string): string {
  const heads = ["HEAD", "MERGE_HEAD"].flatMap((name) => findCommit(repository, name) ?? []);
  const { status, stdout } = git(repository.top, ["merge-base", commit, ...heads]);
  if (status === 0) return stdout!.toString().trim();
  if (repository.isShallow) {
    fail(`This clone is shallow, and lacks the commit where it parted from ${quote(ref)}`, {
      hint: DEEPEN,
    });
  }
  return fail(`This branch has no commit in common with ${quote(ref)}`, {
    hint: "Name the branch that it started from.",
  });
}

/** The content of each object that is named as git names them, in one call. */
export function readObjects(
  repository: Repository,
  names: readonly string[],
): (Buffer | undefined)[] {
  if (names.length === 0) return [];
  const output = ask(repository, ["cat-file", "--batch", "--buffer"], `${names.join("\n")}\n`);
  let offset = 0;
  return names.map(() => {
    const start = output.indexOf(10, offset) + 1;
    const [, kind, size] =
      /^[\da-f]+ (\w+) (\d+)\n$/.exec(output.toString("utf8", offset, start)) ??
        [];
    offset = size ? start + Number(size) + 1 : start;
    return kind === "blob" ? output.subarray(start, offset - 1) : undefined;
  });
}

/** The command of git's that has stopped and waits for `--continue`, if any. */
export function operationOf(repository: Repository): string | undefined {
  const folder = ask(repository, ["rev-parse", "--absolute-git-dir"]).toString().replace(/\n$/, "");
  return Object.entries(OPERATIONS).find(([mark]) => existsSync(resolve(folder, mark)))?.[1];
}

/** Whether git is told to ignore a path. */
export function isIgnored({ top }: Repository, path: string): boolean {
  return git(top, ["check-ignore", "-z", "--stdin"], `./${wayTo(top, path)}\0`).status === 0;
}
