import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.ts";
import type { PassedOver } from "./stores/store.ts";
import { listed } from "./subject_history.ts";

/** A subject, or a version of it, as a message names it. */
export function placeOf({ subject, version }: PassedOver): string {
  return version === undefined ? subject : `${subject} version ${version}`;
}

/** One warning for each reason, which names at most `most` of what was passed over for it. */
export function warningsOf(
  all: readonly PassedOver[],
  most = Infinity,
  hint?: string,
): Diagnostic[] {
  return [...Map.groupBy(all, ({ reason }) => reason)].map(([reason, same]) =>
    diagnostic("warning", `Passed over ${listed(same.map(placeOf), most)}: ${reason}`, { hint })
  );
}
