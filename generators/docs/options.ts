import { z } from "@sofa/cli/template";

/** The options of the `docs` generator. */
export interface DocsOptions {
  /** The heading of the front page. */
  readonly title: string;
  /** Draws only messages, or only tables. By default it draws both. */
  readonly shape?: "messages" | "entities";
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<DocsOptions> = z.strictObject({
  title: z.string().default("Schemas"),
  shape: z.enum(["messages", "entities"]).optional(),
});
