// A run must not go on from a lock file that the files around it contradict.

import { basename, dirname } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Output, States } from "../render/render_plans.ts";
import { mayStart } from "../runtime.ts";
import type { Changes } from "./changes.ts";
import { REBASE } from "./lock_file.ts";
import type { Manifest } from "./manifest.ts";
import { findStrays, migrationFiles, retirementOf, type Stray } from "./migration_files.ts";
import type { Places } from "./places.ts";
import type { Removal } from "./stale_files.ts";

interface Setting {
  readonly earlier: Manifest;
  readonly changes: Changes;
  readonly places: Places;
  readonly newLock?: boolean;
}

/**
 * Throws if the lock file is lost, or does not know a migration. With `newLock`, gives the
 * migrations of the lost history instead.
 */
export async function guardLock(
  outputs: readonly Output[],
  previous: States,
  setting: Setting,
  report: Report,
): Promise<Removal[]> {
  const { changes, places, newLock } = setting;
  const stateful = outputs.filter(({ state }) => state !== undefined);
  if (stateful.length === 0) return [];
  const lock = displayPath(places.lock);
  const leaving = new Set(changes.removals.map(({ target }) => target));
  const strays = findStrays(stateful, previous, places.base)
    .filter(({ target }) => !leaving.has(target));

  if (kindOf(places.lock)) {
    if (newLock) {
      report.warn(`--new-lock changes nothing, since ${lock} exists`, {
        hint: "To start anew, remove that file first.",
      });
    }
    for (const stray of strays) refuseStray(stray, previous, lock, report);
  } else if (newLock) {
    if (strays.length > 0) {
      const names = strays.map(({ target }) => displayPath(target)).join(", ");
      report.warn(`The new lock file leaves out ${names}`, {
        hint: "They move to .sofa/backup. A database that has run them must be made anew.",
      });
    }
    return strays.map((stray) => retirementOf(stray, places.base));
  } else {
    const sign = signOfLock(stateful, strays, setting) ?? await signInGit(places.lock);
    if (sign) {
      report.error(`The lock file ${lock} is missing, although ${sign}`, {
        hint: "Without it, ids and migrations would start anew, and old data would be misread.\n" +
          `Restore it: git checkout HEAD -- ${lock}. If you renamed the config, rename it too.\n` +
          "If no stored data matters, start anew with --new-lock.",
      });
    }
  }
  report.check();
  return [];
}

function refuseStray({ target, generator }: Stray, previous: States, lock: string, report: Report) {
  report.error(`${displayPath(target)} is a migration that ${lock} does not know`, {
    hint: previous.has(generator)
      ? `If a merge has left it: ${REBASE}\n` +
        "If the lock file went backwards, restore it. If no database has run the file, remove it."
      : `The lock file has nothing under ${quote(generator)}. If that generator had another id, ` +
        "change the key in the lock file. Else restore the lock file, or remove the migration.",
  });
}

function signOfLock(
  stateful: readonly Output[],
  strays: readonly Stray[],
  { earlier, changes }: Setting,
): string | undefined {
  const paths = new Set(stateful.flatMap(migrationFiles).map(({ path }) => path));
  const migration = strays[0] ??
    changes.files.find(({ file, before }) => before && paths.has(file.path));
  if (migration) return `the migration ${displayPath(migration.target)} exists`;
  const ids = new Set(stateful.map(({ plan }) => plan.generator.id));
  const ran = [...earlier.files.values()].find(({ generator }) => ids.has(generator));
  return ran && `the manifest shows that ${quote(ran.generator)} has run`;
}

async function signInGit(lock: string): Promise<string | undefined> {
  if (!mayStart("git")) return undefined;
  const { git } = await import("../git.ts");
  let folder = dirname(lock);
  let path = basename(lock);
  for (; !kindOf(folder); folder = dirname(folder)) path = `${basename(folder)}/${path}`;
  try {
    const { status } = git(folder, ["cat-file", "-e", `HEAD:./${path}`]);
    return status === 0 ? "git's HEAD has it" : undefined;
  } catch {
    // Deno may withhold more that a program needs to start, such as the environment.
    return undefined;
  }
}
