// One run of a config, for scripts and the command line alike.

import type { Config } from "../config/config.ts";
import type { LoadedConfig } from "../config/config_source.ts";
import { loadConfig } from "./load/config.ts";
import { type Settings, withSettings } from "../config/values.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { Report } from "../diagnostics/report.ts";
import type { Hooks } from "./hooks/compile.ts";
import { keepIgnored } from "./ignored_props.ts";
import { type Changes, findChanges } from "./output/changes.ts";
import { bytesAt } from "./output/disk.ts";
import { nextLock, readLock } from "./output/lock_file.ts";
import { guardLock } from "./output/lock_guards.ts";
import { warnOfLostState } from "./output/lost_state.ts";
import { formatManifest, manifestText, parseManifest } from "./output/manifest.ts";
import { type Places, placesOf } from "./output/places.ts";
import { isUnfinished, recover } from "./output/transaction.ts";
import { isTaken, takeTurn } from "./output/turn.ts";
import { prepare, type Prepared } from "./prepare.ts";
import { type Output, renderPlans } from "./render/render_plans.ts";
import { type Records, writeFiles } from "./output/write_files.ts";
import { warnOfProperties } from "./table_warnings.ts";

/** What to run, and who is told how it goes. */
export interface Request {
  readonly config: Config | string;
  readonly basePath?: string;
  readonly lockFile?: string;
  /** The ids of the generators to run; by default all. */
  readonly only?: readonly string[];
  readonly settings?: Settings;
  /** Starts ids and migrations anew if the lock file is missing. */
  readonly newLock?: boolean;
  /** Takes the place of reading the lock file, rendering, and checking the one against the other. */
  readonly rewrite?: (prepared: Prepared, places: Places, report: Report) => Rewrite;
  /** Keeps hooks from printing to standard output. */
  readonly keepsStdout?: boolean;
  readonly onWarning: (warning: Diagnostic) => void;
  readonly onLoaded?: (config: LoadedConfig, places: Places) => void;
  readonly onPrepared?: (prepared: Prepared) => void;
  readonly onProgress?: (doing: string, done: number, total: number) => void;
  readonly onWait?: (pid: number) => void;
  /** Called when the files are in place, before the hooks. */
  readonly onWritten?: (outcome: Outcome) => void;
  readonly onHook?: (generator: string, command: string) => void;
}

/** Outputs that come from another history than the lock file's. */
export interface Rewrite {
  readonly outputs: readonly Output[];
  /** The lock file's new text, if it changes. */
  readonly lock?: string;
  /** Adds what the new history means for the files of the old one. */
  amend(changes: Changes): Changes;
}

/** What a run does, or would do. */
export interface Outcome {
  readonly places: Places;
  readonly outputs: readonly Output[];
  readonly changes: Changes;
  readonly records: Records;
  /** The hooks to run, by generator. */
  readonly due: readonly (readonly [id: string, hooks: Hooks])[];
  /** The generators among them whose hooks an earlier run left undone. */
  readonly overdue: readonly string[];
}

/** Renders, and looks at no generated file. */
export async function renderOnly(request: Request): Promise<Output[]> {
  const report = new Report();
  const { outputs } = await renderAll(request, await load(request, report), report);
  report.diagnostics.forEach((warning) => request.onWarning(warning));
  return outputs;
}

/** Finds what a run would do, and writes nothing. */
export async function preview(request: Request): Promise<Outcome> {
  const report = new Report();
  const outcome = await survey(request, await load(request, report), report);
  report.diagnostics.forEach((warning) => request.onWarning(warning));
  return outcome;
}

/** Brings the generated files up to date, and runs the hooks that are due. */
export async function run(request: Request): Promise<Outcome> {
  let report = new Report();
  const loaded = await load(request, report);
  const { places } = loaded;
  const memory = () => `${bytesAt(places.lock)}\0${bytesAt(places.manifest)}`;
  const isBusy = () => isTaken(places) || isUnfinished(places);

  // To take the turn is to write, which a run that fails or has nothing to do must not.
  const remembered = memory();
  let outcome = isBusy() ? undefined : await survey(request, loaded, report);
  const turn = !outcome || hasWork(outcome) || isBusy()
    ? await takeTurn(places, request.onWait)
    : undefined;
  try {
    if (turn) recover(places);
    if (!outcome || (turn && memory() !== remembered)) {
      // Another run came between, perhaps with newer schemas than those read here.
      report = new Report();
      outcome = await survey(request, await load(request, report), report);
    }
    if (hasWork(outcome)) {
      const onProgress = request.onProgress?.bind(undefined, "Writing");
      writeFiles(outcome.changes, outcome.records, places, report, onProgress);
    }
    report.diagnostics.forEach((warning) => request.onWarning(warning));
    request.onWritten?.(outcome);
    if (turn && outcome.due.length > 0) {
      const { runHooks } = await import("./hooks/run.ts");
      await runHooks(outcome.due, outcome.changes, { ...request, places, turn });
    }
    return outcome;
  } finally {
    turn?.end();
  }
}

interface Loaded {
  readonly config: LoadedConfig;
  readonly places: Places;
}

async function load(request: Request, report: Report): Promise<Loaded> {
  const read = await loadConfig(request.config, report, request.basePath);
  const config = request.settings ? withSettings(read, request.settings, report) : read;
  const file = typeof request.config === "string" ? request.config : undefined;
  const places = placesOf(config, file, request.lockFile);
  request.onLoaded?.(config, places);
  return { config, places };
}

async function renderAll(request: Request, { config, places }: Loaded, report: Report) {
  const previous = report.attempt(() => readLock(places.lock));
  const prepared = await prepare(config, report);
  request.onPrepared?.(prepared);
  keepIgnored(prepared, previous!);
  const outputs = renderPlans(prepared, previous!, report, request);
  warnOfProperties(outputs, report);
  return { prepared, outputs, previous: previous!, lock: nextLock(previous!, outputs) };
}

async function rewriteAll(request: Request, { config, places }: Loaded, report: Report) {
  const prepared = await prepare(config, report);
  return { prepared, ...request.rewrite!(prepared, places, report) };
}

async function survey(request: Request, loaded: Loaded, report: Report): Promise<Outcome> {
  const { places } = loaded;
  const rendered = await (request.rewrite ? rewriteAll : renderAll)(request, loaded, report);
  const { prepared, outputs, lock } = rendered;
  const text = manifestText(places.manifest);
  // After a merge, the markers in the manifest are no news.
  const whole = request.rewrite ? text.replace(/^([<|=>])\1{6}.*$/gm, "") : text;
  const earlier = parseManifest(whole, places.manifest, report);
  const isPartial = request.only !== undefined;
  let changes = findChanges(prepared, outputs, earlier, { places, isPartial }, report);
  if ("amend" in rendered) changes = rendered.amend(changes);
  else {
    const { previous } = rendered;
    const { newLock } = request;
    const retired = await guardLock(
      outputs,
      previous,
      { earlier, changes, places, newLock },
      report,
    );
    changes = { ...changes, retired: [...changes.retired ?? [], ...retired] };
    if (!newLock) {
      warnOfLostState(outputs, { previous, lock: places.lock }, { earlier, changes }, report);
    }
  }

  const next = formatManifest(changes.manifest);
  const isNeeded = text !== "" || changes.manifest.files.size + changes.manifest.due.size > 0;
  const records = { lock, manifest: isNeeded && next !== text ? next : undefined };
  const due = outputs.map(({ plan }) => plan.generator.id)
    .filter((id) => changes.manifest.due.has(id) && prepared.hooks.has(id))
    .map((id) => [id, prepared.hooks.get(id)!] as const);
  const overdue = due.map(([id]) => id).filter((id) => earlier.due.has(id));
  return { places, outputs, changes, records, due, overdue };
}

function hasWork({ changes, records, due }: Outcome): boolean {
  return Boolean(records.lock ?? records.manifest) ||
    due.length + changes.removals.length + (changes.retired?.length ?? 0) > 0 ||
    changes.files.some(({ file }) => file.status !== "unchanged");
}
