// What each change does to Avro values, in words.

import type { SchemaChange } from "../../evolution/compare_versions.ts";
import { type Compatibility, demands, type Direction, type Finding } from "./finding.ts";

const ADD_A_FIELD = "Keep the type as it was, and add a new field.";
const RENAMED = 'If it was renamed, give the old name in "aliases".';

const ADVICE: Record<Direction, Record<SchemaChange["kind"], string>> = {
  backward: {
    added: `Give the field a default. ${RENAMED}`,
    removed: `Keep the record, or accept the loss with --compatibility none. ${RENAMED}`,
    renamed: 'Give the old full name in "aliases".',
    retyped: ADD_A_FIELD,
    default: "Keep the default.",
  },
  forward: {
    added: "Update the readers first.",
    removed: "Give the field a default, and remove it once every reader has that version.",
    renamed: "Old readers know no new alias. Keep the name, or update the readers first.",
    retyped: `${ADD_A_FIELD} Or update the readers first.`,
    default: "Keep the default.",
  },
};
const SYMBOLS = 'Keep every symbol, or give the reader\'s enum a "default".';

/**
 * The findings of a change for both directions. What Avro tolerates passes, except that a type for
 * which `isNeeded` holds must not go: nothing would read the messages that were written with it.
 */
export function valueFindings(
  change: SchemaChange,
  compatibility: Compatibility,
  isNeeded: (type: string) => boolean,
): Finding[] {
  const { kind, type, field } = change;
  const isOrphaned = kind === "removed" && field === undefined && isNeeded(type);
  return (["backward", "forward"] as const).flatMap((direction): Finding[] => {
    const place = { store: "values", direction, type, field };
    const problems = change[direction];
    if (problems.length === 0) {
      return [{ ...place, message: fineIn(direction, change), verdict: "ok" }];
    }
    return problems.map(({ effect, reason, tolerated }) => {
      const breaks = demands(compatibility, direction) && (!tolerated || isOrphaned);
      const advice = change.from?.startsWith("enum {") ? SYMBOLS : ADVICE[direction][kind];
      const hint = breaks ? advice : undefined;
      return { ...place, effect, message: reason, hint, verdict: breaks ? "break" : "ok" };
    });
  });
}

function fineIn(direction: Direction, { kind, field }: SchemaChange): string {
  const isBackward = direction === "backward";
  if (kind === "added" && field === undefined) {
    return isBackward ? "it has no old values" : "old readers do not know it";
  }
  if (kind === "added") return isBackward ? "old values get its default" : "old readers skip it";
  if (kind === "removed" && !isBackward) {
    return field === undefined ? "it has no new values" : "old readers take its default";
  }
  if (kind === "default") {
    return isBackward
      ? "only values that lack the field read differently"
      : "old readers keep their own default";
  }
  return isBackward ? "old values are read" : "old readers read new values";
}
