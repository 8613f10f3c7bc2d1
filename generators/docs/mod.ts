/**
 * The `docs` generator: linked Markdown pages, with Mermaid diagrams of messages and of tables.
 *
 * @module
 */

import { defineGenerator, type Generator, z } from "@sofa/cli";
import enumeration from "./enum.ts";
import fixed from "./fixed.ts";
import record from "./record.ts";
import schema from "./schema.ts";

/** The options of the `docs` generator. */
export interface DocsOptions {
  /** The heading of the front page. */
  readonly title: string;
  /** Draws only messages, or only tables. By default it draws both. */
  readonly shape?: "messages" | "entities";
}

/** Writes a page for each entity, and a front page. */
const docs: Generator<DocsOptions> = defineGenerator<DocsOptions>({
  name: "docs",
  options: z.strictObject({
    title: z.string().default("Schemas"),
    shape: z.enum(["messages", "entities"]).optional(),
  }),
  naming: { filename: "{{fullname}}.md" },
  templates: { record, enum: enumeration, fixed, schema },
});
export default docs;
