// The lock file keeps each generator's state. It is in git, and cannot be made again.

import { readFileSync } from "node:fs";
import type { Source } from "../../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../../diagnostics/sofa_error.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath, refuseUnreadable } from "../../schema/read_source.ts";
import type { Output, States } from "../render/render_plans.ts";

const FORMAT = 1;
const RESTORE = "Restore it from version control. Without it, ids and migrations would start anew.";

/** The states in a lock file; none if it is absent. Throws if they cannot be trusted. */
export function readLock(path: string): States {
  if (!kindOf(path)) return new Map();
  const source = sourceOf(path);
  const conflict = /^(?:<{7}|={7}|>{7})/m.exec(source.text);
  if (conflict) {
    fail(`The lock file ${source.path} has a merge conflict`, {
      at: { source, offset: conflict.index, length: 7 },
      hint: "Take the version of the branch that you merge into, delete the migrations that " +
        "only your branch has, and run again.",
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
  if (changed.length === 0) return undefined;
  const states = [...new Map([...previous, ...changed])].sort(([a], [b]) => a < b ? -1 : 1);
  return `${JSON.stringify({ format: FORMAT, generators: Object.fromEntries(states) }, null, 2)}\n`;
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
