/**
 * The `java` generator: plain Java 17 classes with no runtime dependency.
 *
 * @module
 */

import { defineGenerator, type Generator, z } from "@sofa/cli";
import enumeration from "./enum.ts";
import fixed from "./fixed.ts";
import { identifier, naming } from "./naming.ts";
import record from "./record.ts";

/** The options of the `java` generator. */
export interface JavaOptions {
  /** What the classes hold: `messages` are documents with everything inline. */
  readonly shape: "messages";
}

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
  options: z.strictObject({ shape: z.enum(["messages"]).default("messages") }),
  naming,
  identifier,
  templates: { record, enum: enumeration, fixed },
});
export default java;
