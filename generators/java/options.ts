import { z } from "@sofa/cli/template";

/** The options of the `java` generator. */
export interface JavaOptions {
  /** What the classes hold: documents with everything inline, or the rows of tables. */
  readonly shape: "messages" | "entities";
  /** Whether the classes are `SpecificRecord`s, which need Apache Avro 1.12. */
  readonly avro: boolean;
  /** With `avro`, whether builders check and setters cut times, as those of avro-tools do. */
  readonly strict?: boolean;
  /**
   * With `avro`, which getters return an `Optional`: `true` adds `getOptionalId()` beside each, and
   * `nullable` or `all` changes the getters of those fields themselves.
   */
  readonly optionalGetters?: boolean | "nullable" | "all";
  /** Whether entities have the annotations of Jakarta Persistence. */
  readonly jpa: boolean;
  /** The id of the `java` generator whose messages the mappers split, if there are several. */
  readonly from?: string;
}

/** Checks the config's `options`, and gives their defaults. */
export const options: z.ZodType<JavaOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  avro: z.boolean().default(false),
  strict: z.boolean().optional(),
  optionalGetters: z.literal([false, true, "nullable", "all"]).optional(),
  jpa: z.boolean().default(false),
  from: z.string().optional(),
}).superRefine((given, { addIssue }) => {
  for (const key of ["jpa", "from"] as const) {
    if (!given[key] || given.shape === "entities") continue;
    addIssue({ code: "custom", path: [key], message: 'needs "shape: entities"' });
  }
  for (const key of ["strict", "optionalGetters"] as const) {
    if (!given[key] || given.avro) continue;
    addIssue({ code: "custom", path: [key], message: 'needs "avro: true"' });
  }
});
