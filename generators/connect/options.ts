import { z } from "@sofa/cli/template";

/** The options of the `connect` generator. */
export interface ConnectOptions {
  /** What a struct holds: a document with everything inline, or the row of a table. */
  readonly shape: "messages" | "entities";
  /** The id of the `serde` generator to build on, or of one below that, where several fit. */
  readonly from?: string;
  /** Whether each root with a key gets a sink connector. That needs a `jdbc` generator. */
  readonly sink?: boolean;
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<ConnectOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).default("messages"),
  from: z.string().optional(),
  sink: z.boolean().default(false),
}).refine(({ shape, sink }) => !sink || shape === "messages", {
  path: ["sink"],
  message: 'A sink stores whole messages, so it needs "shape: messages"',
});
