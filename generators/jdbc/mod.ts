/**
 * The `jdbc` generator: stores that save, find and delete the `java` generator's messages in
 * PostgreSQL or SQLite, with plain JDBC.
 *
 * @module
 */

import { defineGenerator, type Generator, JavaCompanion, javaIdentifier } from "@sofa/cli/template";
import { type JdbcOptions, options } from "./options.ts";
import record from "./record.ts";

export type { JdbcOptions };

/**
 * Writes a store for each root.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import jdbc from "@sofa/cli/generators/jdbc";
 * import { ok } from "node:assert/strict";
 *
 * const generators = [{ path: "java" }, { use: jdbc }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * ok(files.some(({ path }) => path === "generated/jdbc/shop/jdbc/OrderStore.java"));
 * ```
 */
const jdbc: Generator<JdbcOptions> = defineGenerator<JdbcOptions>({
  name: "jdbc",
  options,
  naming: ({ options: _, ...context }) =>
    JavaCompanion.naming("jdbc", "Store")({ ...context, options: {} }),
  identifier: javaIdentifier,
  notice: true,
  templates: { record },
});
export default jdbc;
