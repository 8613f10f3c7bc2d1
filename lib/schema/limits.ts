import type { Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";

/** The largest schema file, in bytes. Of a container file, only the header counts. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** The most levels of nesting in one file. */
export const MAX_NESTING = 256;

/** The most levels in one value. */
export const MAX_VALUE_DEPTH = 1000;

/** The most values that one default may take from the defaults of the fields that it leaves out. */
export const MAX_IMPLIED_VALUES = 1_000_000;

/** Refuses what stands `depth` levels deep in a file, if that is too deep. */
export function checkNesting(depth: number, at: Span): void {
  if (depth <= MAX_NESTING) return;
  fail(`This is beyond the limit of ${MAX_NESTING} levels of nesting in one file`, {
    at,
    hint: "Define inner parts on their own, and refer to them by name.",
  });
}
