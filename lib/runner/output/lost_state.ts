import type { Report } from "../../diagnostics/report.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Output, States } from "../render/render_plans.ts";
import type { Changes } from "./changes.ts";
import type { Manifest } from "./manifest.ts";

/** Warns of each generator that starts with no state, although it seems to have run before. */
export function warnOfLostState(
  outputs: readonly Output[],
  { previous, lock }: { previous: States; lock: string },
  { earlier, changes }: { earlier: Manifest; changes: Changes },
  report: Report,
): void {
  const fresh = outputs
    .filter(({ plan, state }) => state !== undefined && !previous.has(plan.generator.id))
    .map(({ plan }) => plan.generator.id);
  if (fresh.length === 0) return;

  const hadFiles = new Set(
    changes.files.filter(({ before }) => before).map(({ file }) => file.generator),
  );
  const remains = new Set([...changes.manifest.files.values()].map(({ generator }) => generator));
  const left = [...earlier.files.values()].map(({ generator }) => generator)
    .find((id) => previous.has(id) && !remains.has(id));
  for (const id of fresh) {
    const start = `"${id}" starts its ids or migrations anew, since ${displayPath(lock)} has none`;
    const undo = "delete the migrations of this run, and run again.";
    if (left) {
      report.warn(`${start} under that id`, {
        hint: `If it was "${left}" before, restore the lock file, change that key in it, ${undo}`,
      });
    } else if (hadFiles.has(id)) {
      report.warn(`${start}, although its files exist`, {
        hint:
          `If the lock file was lost, or the config renamed, put it back under this name, ${undo}`,
      });
    }
  }
}
