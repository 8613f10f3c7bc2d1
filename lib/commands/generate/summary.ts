// What a run did or would do, for people and for programs.

import { resolve } from "node:path";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import type { Outcome } from "../../runner/run.ts";
import { outputDevice } from "../../runner/runtime.ts";
import { displayPath } from "../../schema/read_source.ts";
import { count, paintFor, say } from "../terminal.ts";

const JSON_FORMAT = 1;

/** How the run of one config ended. */
export interface Result {
  readonly config: string;
  readonly ok: boolean;
  /** Absent if it failed before the files. */
  readonly outcome?: Outcome;
  /** What `--check` found, by absolute path. */
  readonly diffs?: ReadonlyMap<string, string>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Prints a line for each generator. */
export function showSummary(
  { outputs, changes, records, places }: Outcome,
  written = "written",
): void {
  const paint = paintFor(outputDevice());
  const changed = Map.groupBy(
    changes.files.filter(({ file }) => file.status !== "unchanged"),
    ({ file }) => file.generator,
  );
  const removals = Map.groupBy(
    [...changes.removals, ...changes.retired ?? []],
    ({ generator }) => generator,
  );
  const removed = written.replace("written", "removed");
  const line = (id: string, origin: string, result: string) =>
    say(`${paint("bold", printable(id))} ${paint("dim", `(${origin})`)}: ${printable(result)}`);

  for (const { plan: { generator: { id, origin }, shared }, files } of outputs) {
    const parts = [
      `${count(files.length, "file")} in ${displayPath(resolve(places.base, shared.folder))}`,
      `${changed.get(id)?.length ?? 0} ${written}`,
      ...(removals.has(id) ? [`${removals.get(id)!.length} ${removed}`] : []),
    ];
    line(id, origin, parts.join(", "));
    removals.delete(id);
  }
  for (const [id, { length }] of removals) {
    line(id, "no longer in the config", `${count(length, "file")} ${removed}`);
  }
  if (records.lock) say(`${displayPath(places.lock)} ${written}`);
  for (const { message, hint } of notesOf(outputs)) {
    say(`${paint("cyan", "note:")} ${printable(hint ? `${message}\n  ${hint}` : message)}`);
  }
}

/** Two generators of the same tables have the same to say. */
function notesOf(outputs: Outcome["outputs"]) {
  return [
    ...new Map(outputs.flatMap(({ notes = [] }) => notes).map((it) => [it.message, it])).values(),
  ];
}

/** Prints what `--dry-run` found. */
export function showPlan(outcome: Outcome): void {
  const { changes, due } = outcome;
  const item = (verb: string, text: string) => say(`would ${verb} ${printable(text)}`);
  for (const { target } of changes.removals) item("remove", displayPath(target));
  for (const { target } of changes.retired ?? []) item("back up and remove", displayPath(target));
  for (const { file: { status }, target, isForeign } of changes.files) {
    if (status === "unchanged") continue;
    const verb = status === "created" ? "create" : "update";
    item(isForeign ? `back up and ${verb}` : verb, displayPath(target));
  }
  for (const [, { steps }] of due) {
    for (const step of steps) item("run", "text" in step ? step.text.trim() : "a function");
  }
  showSummary(outcome, "to be written");
}

/** What `--json` prints. */
export function jsonOf(results: readonly Result[]): object {
  const configs = results.map(({ config, ok, outcome, diffs, diagnostics }) => {
    const entry = (target: string, generator: string | undefined, status: string) => (
      { path: displayPath(target), generator, status, diff: diffs?.get(target) }
    );
    const { files = [], removals = [], retired = [] } = outcome?.changes ?? {};
    return {
      config,
      ok,
      files: [
        ...files.map(({ target, file }) => entry(target, file.generator, file.status)),
        ...[...removals, ...retired].map(({ target, generator }) =>
          entry(target, generator, "removed")
        ),
      ],
      lock: outcome?.records.lock && entry(outcome.places.lock, undefined, "updated"),
      diagnostics,
      notes: outcome && notesOf(outcome.outputs).length > 0 ? notesOf(outcome.outputs) : undefined,
    };
  });
  return { format: JSON_FORMAT, ok: results.every(({ ok }) => ok), configs };
}
