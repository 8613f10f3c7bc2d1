import { type $Type as Shell, build$ } from "dax";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { fail, messageOf } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Changes } from "../output/changes.ts";
import { bytesAt, textHashOf } from "../output/disk.ts";
import { formatManifest } from "../output/manifest.ts";
import type { Places } from "../output/places.ts";
import { commit } from "../output/transaction.ts";
import { type Turn, TURNS } from "../output/turn.ts";
import { userError } from "../user_error.ts";
import { replacing } from "../output/write_files.ts";
import type { Lists } from "./command.ts";
import type { Hooks, Step } from "./compile.ts";
import { withSingleRedirects } from "./redirects.ts";

const AGAIN = "The files are written. The hook runs again with the next run.";
const STDERR = {
  writeSync(bytes: Uint8Array): number {
    process.stderr.write(bytes.slice());
    return bytes.length;
  },
};

type Stdout = "inherit" | "piped" | typeof STDERR;

/** Where hooks run, and who hears of them. */
export interface HookSetting {
  readonly places: Places;
  readonly turn: Turn;
  /** Keeps them from printing to standard output. */
  readonly keepsStdout?: boolean;
  readonly onHook?: (generator: string, command: string) => void;
}

/** Runs generators' hooks up to the first that fails, and notes in the manifest what they left. */
export async function runHooks(
  due: readonly (readonly [id: string, hooks: Hooks])[],
  { files, manifest }: Changes,
  { places, turn, keepsStdout, onHook }: HookSetting,
): Promise<void> {
  // A function may read what a command prints, which dax cannot do once that is sent elsewhere.
  const shellFor = (step: Step) =>
    shellIn(places.base, turn, !keepsStdout ? "inherit" : "call" in step ? "piped" : STDERR);
  const hashAt = (key: string) => {
    const bytes = bytesAt(resolve(places.base, key));
    return bytes && textHashOf(bytes);
  };
  // A hook may format other generators' files too. One that a user has changed stays the user's.
  const rendered = new Set(files.map(({ key }) => key));
  const ours = [...manifest.files]
    .filter(([key, { settled }]) => rendered.has(key) || hashAt(key) === settled);

  try {
    for (const [id, { steps }] of due) {
      const changed = [...manifest.due.get(id)!]
        .filter((key) => existsSync(resolve(places.base, key)));
      const own = files.filter(({ file }) => file.generator === id).map(({ key }) => key);
      // A migration is rendered by one run only, whose hook may have failed.
      const lists = { files: asArguments([...own, ...changed]), changed: asArguments(changed) };
      for (const step of steps) {
        onHook?.(id, "text" in step ? step.text : "a function");
        await runStep(step, id, lists, shellFor(step));
      }
      manifest.due.delete(id);
    }
  } finally {
    for (const [key, entry] of ours) {
      manifest.files.set(key, { ...entry, settled: hashAt(key) ?? entry.settled });
    }
    commit([replacing(places.manifest, formatManifest(manifest))], places);
  }
}

function shellIn(folder: string, { lineage }: Turn, stdout: Stdout): Shell {
  return build$({
    commandBuilder: (builder) =>
      // dax's own touch empties the file.
      builder.unregisterCommand("touch").cwd(folder).env(TURNS, lineage).stdout(stdout),
  });
}

/** Programs take a leading `-` for a flag, and many a leading `@` for a file of arguments. */
function asArguments(paths: readonly string[]): string[] {
  return [...new Set(paths)].sort().map((path) => /^[-@+]/.test(path) ? `./${path}` : path);
}

async function runStep(step: Step, id: string, lists: Lists, $: Shell): Promise<void> {
  const { at } = step;
  const subject = `The hook of ${quote(id)}`;
  if ("call" in step) {
    try {
      await step.call({ $, ...lists });
      return;
    } catch (error) {
      throw userError(error, `${subject} failed`, { at, hint: AGAIN });
    }
  }

  for (const line of step.lines(lists)) {
    let code: number;
    try {
      ({ code } = await $.raw`${withSingleRedirects(line)}`.noThrow());
    } catch (error) {
      fail(`${subject} cannot run: ${messageOf(error).split("\n")[0]}`, {
        at,
        hint: 'Hooks run in a small shell that has no "if" or "for". Call a script for those.',
      });
    }
    if (code !== 0) {
      fail(`${subject} failed with exit code ${code}: ${quote(step.text)}`, { at, hint: AGAIN });
    }
  }
}
