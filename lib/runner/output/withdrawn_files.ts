// Files that were written once, and that their generator now takes back. No manifest lists them.

import { dirname } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { RenderedFile } from "../render/render_plans.ts";
import { textHashOf } from "./disk.ts";
import type { Found, Removal } from "./stale_files.ts";

/** Whether a rendered file only says that an earlier one is to go. */
export function isWithdrawn({ was, content }: RenderedFile): boolean {
  return was !== undefined && content === "";
}

/** The files that go as they are, and those that someone has changed, which need a backup. */
export function withdrawals(found: readonly Found[], report: Report) {
  const removals: Removal[] = [];
  const retired: Removal[] = [];
  for (const { file, key, target, before } of found) {
    if (!before || !isWithdrawn(file)) continue;
    const isChanged = textHashOf(before) !== textHashOf(file.was!);
    const { generator } = file;
    (isChanged ? retired : removals).push({
      key,
      target,
      generator,
      before,
      root: dirname(target),
    });
    if (!isChanged) continue;
    report.warn(`${displayPath(target)} is removed, and has text that SOFA did not write`, {
      hint: "A copy is in .sofa/backup. Carry over by hand what you still need.",
    });
  }
  return { removals, retired };
}
