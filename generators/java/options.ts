import { z } from "@sofa/cli";

/** The options of the `java` generator. */
export interface JavaOptions {
  /** What the classes hold: documents with everything inline, or the rows of tables. */
  readonly shape: "messages" | "entities";
  /** Whether the classes are `SpecificRecord`s, which need Apache Avro 1.12. */
  readonly avro: boolean;
}

/** Checks the config's `options`, and gives their defaults. */
export const options: z.ZodType<JavaOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  avro: z.boolean().default(false),
});
