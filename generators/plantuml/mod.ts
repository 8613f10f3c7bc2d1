/**
 * The `plantuml` generator: diagrams of messages and of tables.
 *
 * @module
 */

import { defineGenerator, type Generator, z } from "@sofa/cli";
import record from "./record.ts";
import schema from "./schema.ts";

/** The options of the `plantuml` generator. */
export interface PlantumlOptions {
  /** Draws only messages, or only tables. By default it draws both. */
  readonly shape?: "messages" | "entities";
}

/** Writes a diagram for each record and table, and two of the whole. */
const plantuml: Generator<PlantumlOptions> = defineGenerator<PlantumlOptions>({
  name: "plantuml",
  options: z.strictObject({ shape: z.enum(["messages", "entities"]).optional() }),
  naming: { filename: "{{fullname}}.puml" },
  templates: { record, schema },
});
export default plantuml;
