import { z } from "@sofa/cli/template";

/** The options of the `plantuml` generator. */
export interface PlantumlOptions {
  /** Draws only messages, or only tables. By default it draws both. */
  readonly shape?: "messages" | "entities";
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<PlantumlOptions> = z.strictObject({
  shape: z.enum(["messages", "entities"]).optional(),
});
