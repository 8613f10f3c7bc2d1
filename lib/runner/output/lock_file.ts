// The lock file keeps each generator's state. It is in git, and cannot be made again.

import { readFileSync } from "node:fs";
import type { Source } from "../../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath, refuseUnreadable } from "../../schema/read_source.ts";
import { firstOutOfOrder } from "../../tables/migrations/numbers.ts";
import type { Output, States } from "../render/render_plans.ts";
import { migrationsIn } from "./migration_files.ts";

const FORMAT = 1;
const RESTORE = "Restore it from version control. Without it, ids and migrations would start anew.";

/** How to put a branch's migrations and ids after those of another. */
export const REBASE = 'Run "sofa rebase --onto main", naming the branch that is released first.';

/** The states in a lock file; none if it is absent. Throws if they cannot be trusted. */
export function readLock(path: string): States {
  if (!kindOf(path)) return new Map();
  const source = sourceOf(path);
  const states = parseLock(source);
  for (const [id, state] of states) {
    const migrations = migrationsIn(state) ?? [];
    const twin = firstOutOfOrder(migrations);
    if (twin < 1) continue;
    const { name } = migrations[twin];
    fail(`The lock file ${source.path} has two migrations of ${quote(id)} with one number`, {
      at: { source, offset: source.text.indexOf(name), length: name.length },
      hint: `A merge has kept both sides. ${REBASE}`,
    });
  }
  return states;
}

/** The states in a lock file's text. Throws if it cannot be read. */
export function parseLock(source: Source): States {
  const conflict = /^(?:<{7}|={7}|>{7})/m.exec(source.text);
  if (conflict) {
    fail(`The lock file ${source.path} has a merge conflict`, {
      at: { source, offset: conflict.index, length: 7 },
      hint: `Resolve the conflicts in the schemas and the config, if there are any. ${REBASE}`,
    });
  }

  let lock: { format?: unknown; generators?: unknown } | null;
  try {
    lock = JSON.parse(source.text);
  } catch (error) {
    fail(`The lock file ${source.path} is damaged: ${messageOf(error)}`, { hint: RESTORE });
  }
  const { format, generators } = lock ?? {};
  if (typeof format === "number" && format > FORMAT) {
    fail(`The lock file ${source.path} has format ${format}, which a newer SOFA wrote`, {
      hint: `Update SOFA. This version reads format ${FORMAT}.`,
    });
  }
  if (format !== FORMAT || !generators || Object.getPrototypeOf(generators) !== Object.prototype) {
    fail(`${source.path} is not a lock file of SOFA's: it lacks "format" or "generators"`, {
      hint: `${RESTORE}\nIf it is another tool's, rename the config: the lock is named after it.`,
    });
  }
  return new Map(Object.entries(generators));
}

/**
 * The lock file's text after these outputs, or `undefined` if it stays as it is. The state of a
 * generator that did not run, or returned none, is kept.
 */
export function nextLock(previous: States, outputs: readonly Output[]): string | undefined {
  const changed = outputs
    .map(({ plan, state }) => [plan.generator.id, state] as const)
    .filter(([id, state]) =>
      state !== undefined && JSON.stringify(state) !== JSON.stringify(previous.get(id))
    );
  return changed.length > 0 ? formatLock(new Map([...previous, ...changed])) : undefined;
}

/** The text of a lock file with these states. */
export function formatLock(states: States): string {
  const generators = Object.fromEntries([...states].sort(([a], [b]) => a < b ? -1 : 1));
  return `${JSON.stringify({ format: FORMAT, generators }, null, 2)}\n`;
}

/** The limit for a schema's size does not hold here: what one run wrote, the next must read. */
function sourceOf(path: string): Source {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    refuseUnreadable(path, error);
  }
  return decodeText(bytes, displayPath(path));
}
