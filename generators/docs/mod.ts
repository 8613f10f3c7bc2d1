/**
 * The `docs` generator: linked Markdown pages, with Mermaid diagrams of messages and of tables.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import enumeration from "./enum.ts";
import fixed from "./fixed.ts";
import { type DocsOptions, options } from "./options.ts";
import record from "./record.ts";
import schema from "./schema.ts";

export type { DocsOptions };

/** Writes a page for each entity, and a front page. */
const docs: Generator<DocsOptions> = defineGenerator<DocsOptions>({
  name: "docs",
  options,
  naming: { filename: "{{fullname | replace({'/': '_', ':': '_'})}}.md" },
  notice: true,
  templates: { record, enum: enumeration, fixed, schema },
});
export default docs;
