import { printable } from "../../diagnostics/format.ts";
import { run as runConfig } from "../../runner/run.ts";
import { displayPath } from "../../schema/read_source.ts";
import { defaultConfig } from "../default_config.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { showSummary } from "../generate/summary.ts";
import { holderOf } from "../past/ledger.ts";
import { realConfig } from "../past/project.ts";
import { operationOf } from "../past/repository.ts";
import { say, showDiagnostics } from "../terminal.ts";
import type { Move } from "./moves.ts";
import { findOnto, type Onto } from "./onto.ts";
import { type Rebase, rewrite } from "./rewrite.ts";

/** What `sofa rebase --help` prints. */
export const HELP = `Takes a git ref's lock file and migrations as released, and puts this branch's
migrations and FlatBuffers ids after them. Run it when a merge or a rebase has
stopped at the lock file. It changes files, and nothing in git.

Usage:
  sofa rebase --onto <git ref> [config]    By default sofa.yaml`;

/** `sofa rebase --onto <git ref> [config]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, { onto: "value" });
  if (!flags.onto) throw new UsageError("Name the released branch: sofa rebase --onto main");
  if (rest.length > 1) throw new UsageError("Name one config");
  const config = realConfig(rest[0] ?? defaultConfig(`sofa rebase --onto ${flags.onto}`));
  const onto = findOnto(flags.onto, config);

  let rebase: Rebase;
  await runConfig({
    config,
    rewrite: (prepared, places, report) => rebase = rewrite(onto, prepared, places, report),
    onWarning: (warning) => showDiagnostics([warning]),
    onWritten(outcome) {
      showSummary(outcome);
      say(printable(accountOf(rebase, onto).join("\n")));
    },
    onHook: (id, command) => say(`${id}: running ${command.trim()}`),
  });
  return 0;
}

function accountOf({ moves, renumberings }: Rebase, { ref, repository }: Onto): string[] {
  const lines = [
    ...moves.map((move) => lineOf(move, ref)),
    ...renumberings.map(({ generator, old, now }) =>
      `${generator}: ${holderOf(now)} moves from ${old.noun} ${old.number} to ${now.number}`
    ),
  ];
  const next = operationOf(repository);
  return [
    "",
    ...(lines.length > 0 ? lines : ["No migration or id had to move."]),
    ...(moves.length > 0
      ? [
        "A database that has run the old migrations must be made anew, or have them undone.",
        "Copies of their files are in .sofa/backup.",
      ]
      : []),
    ...(renumberings.length > 0
      ? ["Buffers with the old numbers would be misread: drop them."]
      : []),
    next ? `Next, add the files and run "git ${next} --continue".` : "Commit what has changed.",
  ];
}

function lineOf({ stray: { generator, target }, to, isEdited }: Move, ref: string): string {
  const fate = to
    ? `moves to ${displayPath(to)}${isEdited ? ", with what was added to it" : ""}`
    : `is not needed after the migrations of ${ref}`;
  return `${generator}: ${displayPath(target)} ${fate}`;
}
