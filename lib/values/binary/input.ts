import { invalid } from "../value_error.ts";
import { Reader } from "./runtime/reader.ts";

/** The reader that generated TypeScript carries, failing with a `ValueError`. */
export class Input extends Reader {
  override fail(reason: string): never {
    invalid(reason);
  }

  /** Goes back, to read something again. */
  rewind(position: number): void {
    this.position = position;
    this.windowEnd = 0;
  }
}
