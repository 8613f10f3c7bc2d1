import { invalid } from "../value_error.ts";
import { Reader } from "./runtime/reader.ts";

/** The reader that generated TypeScript carries, failing with a `ValueError`. */
export class Input extends Reader {
  override fail(reason: string): never {
    invalid(reason);
  }
}
