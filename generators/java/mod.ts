/**
 * The `java` generator: Java 17 classes for messages or for tables. They are plain, or on request
 * Avro's `SpecificRecord`s or JPA entities.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import enumeration from "./enum.ts";
import fixed from "./fixed.ts";
import { identifier, naming } from "./naming.ts";
import { type JavaOptions, options } from "./options.ts";
import record from "./record.ts";
import schema from "./schema.ts";

export type { JavaOptions };

/**
 * Writes a class for each record, enum and fixed type.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import java from "@sofa/cli/generators/java";
 * import { ok } from "node:assert/strict";
 *
 * const files = await render({ schemas: ["examples/shop/schemas"], generators: [{ use: java }] });
 * ok(files.some(({ path }) => path === "generated/java/shop/Order.java"));
 * ```
 */
const java: Generator<JavaOptions> = defineGenerator<JavaOptions>({
  name: "java",
  options,
  naming,
  identifier,
  notice: true,
  templates: { record, enum: enumeration, fixed, schema },
});
export default java;
