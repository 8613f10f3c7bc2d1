// A runtime loads a module only once, so each run is a new process. That also lets the watcher
// outlive whatever a template does.

import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fail } from "../../diagnostics/sofa_error.ts";
import { sofaCommand } from "../../runner/runtime.ts";
import { displayPath } from "../../schema/read_source.ts";
import { note } from "../terminal.ts";
import { differences, Inputs, type Snapshot } from "./inputs.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const POLL_MS = 150;
/** How long the inputs must rest, so that a checkout or a "save all" is one run. */
const SETTLE_MS = 50;
const WRONG_USAGE = 2;

/** Runs the command line with these arguments, and again whenever an input changes. */
export async function watch(
  args: readonly string[],
  configs: readonly string[],
  isQuiet = false,
): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "sofa-watch-"));
  const notes = join(folder, "notes");
  const inputs = new Inputs(configs);
  let child: ChildProcess | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      child?.kill(signal);
      rmSync(folder, { recursive: true, force: true });
      process.exit(128 + constants.signals[signal]);
    });
  }

  function runOnce(): Promise<number | Error | null> {
    writeFileSync(notes, "");
    const [program, ...rest] = sofaCommand(args);
    const env = { ...process.env, SOFA_WATCH_NOTES: notes };
    return new Promise((resolve) => {
      child = spawn(program, rest, { stdio: "inherit", env })
        .on("error", resolve).on("exit", resolve);
    });
  }

  try {
    let before = await inputs.look();
    for (let isFirst = true;; isFirst = false) {
      const started = Date.now();
      const end = await runOnce();
      child = undefined;
      if (end instanceof Error) fail(`Cannot start a run: ${end.message}`);
      if (isFirst && end === WRONG_USAGE) return end;
      const lines = readFileSync(notes, "utf8").split("\n").slice(0, -1);
      for (const line of lines) inputs.learn(JSON.parse(line));

      // What was saved during the run counts, but not a file that is merely new to the watcher.
      const after = await inputs.look();
      let changed = differences(before, after).filter((path) =>
        !inputs.isLock(path) && (before.has(path) || after.get(path)!.changedAt >= started)
      );
      if (changed.length === 0) {
        if (!isQuiet) note("Watching for changes. Ctrl+C ends it.");
        changed = await nextChange(inputs, after);
      }
      before = await atRest(inputs);
      const more = changed.length > 1 ? ` and ${changed.length - 1} more` : "";
      if (!isQuiet) note(`\n${displayPath(changed[0])}${more} changed`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function nextChange(inputs: Inputs, since: Snapshot): Promise<string[]> {
  for (let cost = 0;;) {
    // With very many files, looking takes a tenth of the time at most.
    await pause(Math.max(POLL_MS, 9 * cost));
    const started = performance.now();
    const changed = differences(since, await inputs.look());
    if (changed.length > 0) return changed;
    cost = performance.now() - started;
  }
}

async function atRest(inputs: Inputs): Promise<Snapshot> {
  for (let before = await inputs.look();;) {
    await pause(SETTLE_MS);
    const after = await inputs.look();
    if (differences(before, after).length === 0) return after;
    before = after;
  }
}

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
