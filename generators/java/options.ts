import { z } from "@sofa/cli/template";

/** The options of the `java` generator. */
export interface JavaOptions {
  /** What the classes hold: documents with everything inline, or the rows of tables. */
  readonly shape: "messages" | "entities";
  /** Whether the classes are `SpecificRecord`s, which need Apache Avro 1.12. */
  readonly avro: boolean;
  /** Whether entities have the annotations of Jakarta Persistence. */
  readonly jpa: boolean;
  /** The id of the `java` generator whose messages the mappers split, if there are several. */
  readonly from?: string;
}

/** Checks the config's `options`, and gives their defaults. */
export const options: z.ZodType<JavaOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  avro: z.boolean().default(false),
  jpa: z.boolean().default(false),
  from: z.string().optional(),
}).superRefine((given, { addIssue }) => {
  for (const key of ["jpa", "from"] as const) {
    if (!given[key] || given.shape === "entities") continue;
    addIssue({ code: "custom", path: [key], message: 'needs "shape: entities"' });
  }
});
