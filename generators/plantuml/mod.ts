/**
 * The `plantuml` generator: diagrams of messages and of tables.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import { options, type PlantumlOptions } from "./options.ts";
import record from "./record.ts";
import schema from "./schema.ts";

export type { PlantumlOptions };

/** Writes a diagram for each record and table, and two of the whole. */
const plantuml: Generator<PlantumlOptions> = defineGenerator<PlantumlOptions>({
  name: "plantuml",
  options,
  naming: { filename: "{{fullname | replace({'/': '_', ':': '_'})}}.puml" },
  notice: true,
  templates: { record, schema },
});
export default plantuml;
