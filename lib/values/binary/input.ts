import { invalid, ValueError } from "../value_error.ts";
import { Reader } from "./runtime/reader.ts";

/** Why a value has too many items of no width. */
export function tooManyEmptyItems(): ValueError {
  return new ValueError("this is beyond the limit of a million items of no width in a value");
}

/** The reader that generated TypeScript carries, failing with a `ValueError`. */
export class Input extends Reader {
  override fail(reason: string): never {
    invalid(reason);
  }
}
