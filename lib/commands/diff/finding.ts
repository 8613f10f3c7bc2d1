import type { Effect } from "../../diagnostics/diagnostic.ts";

/** In which directions Avro values must stay readable. */
export const COMPATIBILITIES = ["backward", "forward", "full", "none"] as const;

/** One of {@link COMPATIBILITIES}. */
export type Compatibility = typeof COMPATIBILITIES[number];

/** Whether new code reads old values, or old code new ones. */
export type Direction = "backward" | "forward";

/** Whether a compatibility covers a direction. */
export function demands(compatibility: Compatibility, direction: Direction): boolean {
  return compatibility === direction || compatibility === "full";
}

/** One thing that a change does to one store. Its keys are those of `--json`. */
export interface Finding {
  /** `values` for Avro values, `tables`, `flatbuffers`, `serde`, or `lock` for what is released. */
  readonly store: string;
  /** The id of the generator that has the store. */
  readonly generator?: string;
  readonly direction?: Direction;
  /** The full name of the type. What concerns the project as a whole has none. */
  readonly type?: string;
  readonly field?: string;
  /** Absent if no data comes to harm. */
  readonly effect?: Effect;
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** Only `break` fails the command. An `allowed` loss is one that a migration was let make. */
  readonly verdict: "ok" | "allowed" | "break";
}
