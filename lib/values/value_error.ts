import { quote } from "../diagnostics/suggest.ts";
import { MAX_VALUE_DEPTH } from "../schema/limits.ts";
import { describe } from "./binary/runtime/cursor.ts";

/** A value that breaks its schema. It gains its path on the way out of the value. */
export class ValueError extends Error {
  override readonly name = "ValueError";
  /** Where in the value, such as `items[2].price`; empty for the value as a whole. */
  path = "";

  constructor(readonly reason: string) {
    super(reason);
  }
}

/** Puts a step before the path of a {@link ValueError}, and returns any error to be thrown on. */
function within(error: unknown, step: string): unknown {
  if (!(error instanceof ValueError)) return error;
  error.path = step + (error.path === "" || error.path.startsWith("[") ? "" : ".") + error.path;
  error.message = `${error.path}: ${error.reason}`;
  return error;
}

/** An error, as having happened in a record's field. */
export function inField(error: unknown, name: string): unknown {
  return within(error, name);
}

/** An error, as having happened in an item of an array or a map. */
export function inItem(error: unknown, key: number | string): unknown {
  return within(error, `[${typeof key === "string" ? quote(key) : key}]`);
}

/** Refuses a value that is not what its type wants. */
export function refuse(wanted: string, value: unknown): never {
  const found = typeof value === "string" ? quote(value) : describe(value);
  throw new ValueError(`expected ${wanted}, found ${found}`);
}

/** Fails with a {@link ValueError}. */
export function invalid(reason: string): never {
  throw new ValueError(reason);
}

/** The depth inside a record, array or map. It also stops a value that contains itself. */
export function deeper(depth: number): number {
  if (depth < MAX_VALUE_DEPTH) return depth + 1;
  throw new ValueError(`this is beyond the limit of ${MAX_VALUE_DEPTH} levels in a value`);
}
