import type { Versions } from "../../bindings/versions.ts";

/** What an action works with. */
export interface Call {
  readonly versions: Versions;
  readonly args: readonly string[];
  readonly flags: { readonly evolve?: boolean; readonly force?: boolean; readonly hex?: boolean };
}
