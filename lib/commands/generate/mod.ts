import { resolve } from "node:path";
import process from "node:process";
import type { Settings } from "../../config/values.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { isSofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { type Outcome, preview, type Request, run } from "../../runner/run.ts";
import { defaultConfig } from "../default_config.ts";
import { type Given, parseFlags, UsageError } from "../flags.ts";
import { jsonOf, type Result, showPlan, showSummary } from "./summary.ts";
import { clearProgress, note, say, showDiagnostics, showProgress } from "../terminal.ts";
import type { Notes } from "../watch/notes.ts";

const FLAGS = {
  "check": "switch",
  "dry-run": "switch",
  "only": "values",
  "set": "values",
  "new-lock": "switch",
  "watch": "switch",
  "quiet": "switch",
  "json": "switch",
  "help": "switch",
  "version": "switch",
} as const;

/** What the command line asks of each config. */
interface Job {
  readonly flags: Given<typeof FLAGS>;
  readonly settings: Settings;
  readonly only?: readonly string[];
  /** Is told the ids of a config's generators before any of them runs. */
  readonly onIds: (ids: readonly string[]) => void;
  /** Tells the process that watches which files matter. */
  readonly takeNotes?: (notes: Notes) => void;
}

/** `sofa [config...]`: runs each config's generators, and says what they wrote. */
export async function generateCommand(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, FLAGS);
  if (flags.check && flags["dry-run"]) throw new UsageError("Give --check or --dry-run, not both");
  const settings = (flags.set ?? []).map(settingOf);
  const configs = rest.length > 0 ? [...new Set(rest)] : [defaultConfig()];
  const notesFile = process.env.SOFA_WATCH_NOTES;
  // A hook may start SOFA too, and that run is not the watched one.
  delete process.env.SOFA_WATCH_NOTES;
  if (flags.watch && !notesFile) {
    return await (await import("../watch/watch.ts")).watch(args, configs, flags.quiet);
  }
  const takeNotes = notesFile
    ? (await import("../watch/notes.ts")).noteTaker(notesFile)
    : undefined;
  // What templates and hooks log must not get into the JSON.
  if (flags.json) console.log = console.info = console.debug = console.error;

  const only = flags.only?.flatMap((ids) => ids.split(","));
  const known = new Set<string>();
  const results: Result[] = [];
  for (const [index, config] of configs.entries()) {
    const onIds = (ids: readonly string[]) => {
      for (const id of ids) known.add(id);
      const knowsAll = index === configs.length - 1 && results.every(({ outcome }) => outcome);
      if (knowsAll) refuseUnknown(only ?? [], known);
    };
    if (configs.length > 1 && !flags.quiet && !flags.json) say(`${index ? "\n" : ""}${config}`);
    results.push(await runConfig(config, { flags, settings, only, onIds, takeNotes }));
  }
  if (flags.json) say(JSON.stringify(jsonOf(results)));
  return results.every(({ ok }) => ok) ? 0 : 1;
}

async function runConfig(config: string, job: Job): Promise<Result> {
  const { flags, settings, only, onIds, takeNotes } = job;
  const talks = !flags.quiet && !flags.json;
  const diagnostics: Diagnostic[] = [];
  let outcome: Outcome | undefined;
  let diffs: ReadonlyMap<string, string> | undefined;
  function report(problems: readonly Diagnostic[]): void {
    for (const problem of problems) diagnostics.push(problem);
    if (!flags.json) showDiagnostics(problems);
  }

  const request: Request = {
    config,
    settings,
    only,
    newLock: flags["new-lock"],
    keepsStdout: flags.json,
    onWarning: (warning) => report([warning]),
    onLoaded: (loaded, { lock }) => takeNotes?.({ config: resolve(config), loaded, lock }),
    onPrepared({ plans, schemaFiles }) {
      takeNotes?.({ files: schemaFiles });
      onIds(plans.map(({ generator }) => generator.id));
    },
    onProgress: talks ? showProgress : undefined,
    onWait: (pid) => flags.quiet || note(`Waiting for another run of ${config} (process ${pid})`),
    onWritten(written) {
      outcome = written;
      if (talks) showSummary(written);
    },
    onHook: (id, command) => talks && say(`${id}: running ${command.trim()}`),
  };

  try {
    if (!flags.check && !flags["dry-run"]) await run(request);
    else {
      outcome = await preview(request);
      if (flags.check) {
        const verdict = (await import("./stale_output.ts")).judge(outcome);
        diffs = verdict.diffs;
        if (talks) verdict.show();
        report(verdict.errors);
      } else if (talks) showPlan(outcome);
    }
  } catch (error) {
    if (!isSofaError(error)) throw error;
    report(error.diagnostics);
    takeNotes?.({ files: error.diagnostics.flatMap(filesOf) });
  } finally {
    clearProgress();
  }
  const ok = diagnostics.every(({ severity }) => severity !== "error");
  return { config, ok, outcome, diffs, diagnostics };
}

function filesOf({ positions }: Diagnostic): string[] {
  return positions.map(({ file }) => resolve(file));
}

function settingOf(text: string): Settings[number] {
  const end = text.indexOf("=");
  if (end < 1) throw new UsageError(`--set needs key=value, but got ${quote(text)}`);
  return [text.slice(0, end), text.slice(end + 1)];
}

function refuseUnknown(only: readonly string[], known: ReadonlySet<string>): void {
  const unknown = only.find((id) => !known.has(id));
  if (unknown === undefined) return;
  throw new UsageError(`No generator has the id ${quote(unknown)}`, suggest(unknown, known));
}
