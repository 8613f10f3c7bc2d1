// What `--check` makes of a run that was not carried out.

import { structuredPatch } from "diff";
import process from "node:process";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { bytesAt } from "../../runner/output/disk.ts";
import { isUnfinished } from "../../runner/output/transaction.ts";
import type { Outcome } from "../../runner/run.ts";
import { displayPath } from "../../schema/read_source.ts";
import { count, paintFor, say } from "../terminal.ts";

const MOST_DIFFS = 50;
const MOST_LINES = 200;
/** The time to find a diff grows with the square of this. */
const MOST_EDITS = 1_000;
const COLOURS = { "+": "green", "-": "red", "@": "cyan" } as const;

/** Whether the output is up to date, and how it is not. */
export interface Verdict {
  readonly errors: readonly Diagnostic[];
  /** The diffs of the first stale files, by absolute path. */
  readonly diffs: ReadonlyMap<string, string>;
  /** Prints the diffs, or that all is well. */
  show(): void;
}

interface Stale {
  readonly target: string;
  readonly before?: Uint8Array;
  readonly after?: string;
}

/** Judges what a run would do. A change to the manifest alone is no difference. */
export function judge({ changes, records, places, due, overdue }: Outcome): Verdict {
  const changed = changes.files.filter(({ file }) => file.status !== "unchanged");
  const { lock } = places;
  const stale: Stale[] = [
    ...(records.lock ? [{ target: lock, before: bytesAt(lock), after: records.lock }] : []),
    ...changed.map(({ target, before, file }) => ({ target, before, after: file.content })),
    ...changes.removals,
  ];
  const diffs = new Map(stale.slice(0, MOST_DIFFS).map((each) => [each.target, diffOf(each)]));

  const problems = overdue.map((id) => `The hook of ${quote(id)} has not succeeded yet`);
  if (isUnfinished(places)) problems.push("A run was interrupted, or is still writing");
  if (stale.length > 0) {
    const names = stale.slice(0, 3).map(({ target }) => displayPath(target)).join(", ");
    const are = stale.length === 1 ? "is" : "are";
    problems.push(`${count(stale.length, "file")} ${are} stale: ${names}${stale[3] ? ", …" : ""}`);
  }
  const hint = "Run SOFA without --check, and commit what changes." +
    (changed.length > 0 && due.length > 0 ? "\nNew text is shown as it is before hooks." : "");

  function show(): void {
    const paint = paintFor(process.stdout);
    if (problems.length === 0) say(`${count(changes.files.length, "file")} up to date`);
    for (const { target } of stale) {
      const lines = diffs.get(target)?.split("\n") ?? [`Also stale: ${displayPath(target)}`];
      for (const line of lines) {
        const colour = COLOURS[line[0] as keyof typeof COLOURS];
        say(colour ? paint(colour, printable(line)) : printable(line));
      }
    }
  }
  return { errors: problems.map((message) => diagnostic("error", message, { hint })), diffs, show };
}

function diffOf({ target, before, after }: Stale): string {
  const [old, next] = [new TextDecoder("utf-8", { ignoreBOM: true }).decode(before), after ?? ""]
    .map((text) => text.replaceAll("\r\n", "\n"));
  const patch = structuredPatch("", "", old, next, "", "", {
    context: 3,
    maxEditLength: MOST_EDITS,
  });
  const range = (start: number, lines: number) => `${lines === 0 ? start - 1 : start},${lines}`;
  const lines = patch?.hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]) ?? [`More than ${MOST_EDITS} lines differ.`];
  if (lines.length === 0 && before && after) lines.push("Only its line ends or its name differ.");
  const rest = lines.length - MOST_LINES;
  return [
    `--- ${before ? displayPath(target) : "/dev/null"}`,
    `+++ ${after === undefined ? "/dev/null" : displayPath(target)}`,
    ...lines.slice(0, MOST_LINES),
    ...(rest > 0 ? [`… and ${count(rest, "more line")}`] : []),
  ].join("\n");
}
