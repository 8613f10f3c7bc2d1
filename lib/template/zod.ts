// zod's `z` under a declaration of our own. A plain re-export would make zod's two thousand
// declarations part of SOFA's documented API, and `deno doc --lint` would fail on them.

import { z as zod } from "zod";

/** @ignore */
export type Zod = typeof zod;
/** @ignore */
export type Shape<Output = unknown> = zod.ZodType<Output>;
/** @ignore */
export type InputOf<S> = zod.input<S>;
/** @ignore */
export type OutputOf<S> = zod.output<S>;

/**
 * zod, for the options of generators.
 *
 * ```ts
 * import { z } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const options = z.strictObject({ indent: z.int().default(2) });
 * const parsed: z.infer<typeof options> = options.parse({});
 * strictEqual(parsed.indent, 2);
 * ```
 */
export const z: Zod = zod;

/** zod's types for schemas and their values. */
export declare namespace z {
  /** A schema that gives this type. */
  export type ZodType<Output = unknown> = Shape<Output>;
  /** What a schema gives. */
  export type infer<S> = OutputOf<S>;
  /** What a schema gives. */
  export type output<S> = OutputOf<S>;
  /** What a schema takes. */
  export type input<S> = InputOf<S>;
}
