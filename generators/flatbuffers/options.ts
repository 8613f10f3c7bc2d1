import { z } from "@sofa/cli/template";

/** The options of the `flatbuffers` generator. */
export interface FlatBuffersOptions {
  /** What the tables hold: `messages` with everything inline, or `entities`, one row each. */
  readonly shape: "messages" | "entities";
  /** Also write Java converters between the `java` generator's classes and the buffers. */
  readonly converters: boolean;
  /** The id of that `java` generator, where several have this shape. */
  readonly from?: string;
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<FlatBuffersOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  converters: z.boolean().default(false),
  from: z.string().optional(),
});
