import type { Versions } from "../../bindings/versions.ts";

/** What an action works with. */
export interface Call {
  readonly versions: Versions;
  readonly args: readonly string[];
  readonly flags: {
    readonly evolve?: boolean;
    readonly force?: boolean;
    readonly lenient?: boolean;
    readonly hex?: boolean;
    readonly plain?: boolean;
    readonly subject?: string;
    readonly record?: string;
  };
  /** Opens one other subject of the same registry. */
  readonly open: (subject: string) => Promise<Versions>;
}
