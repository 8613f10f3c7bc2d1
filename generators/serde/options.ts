import { z } from "@sofa/cli/template";

/** The options of the `serde` generator. */
export interface SerdeOptions {
  /** What a topic holds: documents with everything inline, or the rows of a table. */
  readonly shape: "messages" | "entities";
  /** The bytes on the topic: Avro's single-object encoding, or a FlatBuffer. */
  readonly format: "avro" | "flatbuffers";
  /** The id of the `java` or `flatbuffers` generator to build on, where several fit. */
  readonly from?: string;
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<SerdeOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  format: z.enum(["avro", "flatbuffers"]).default("avro"),
  from: z.string().optional(),
});
