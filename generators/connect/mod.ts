/**
 * The `connect` generator: Kafka Connect schemas, structs and converters for the `java` generator's
 * classes.
 *
 * @module
 */

import { defineGenerator, type Generator, JavaCompanion, javaIdentifier } from "@sofa/cli/template";
import { type ConnectOptions, options } from "./options.ts";
import record from "./record.ts";
import schema from "./schema.ts";

export type { ConnectOptions };

/**
 * Writes a converter for each record, or in the entity shape for each table. With `sink`, it also
 * writes a sink connector for each root that has a key.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import connect from "@sofa/cli/generators/connect";
 * import { ok } from "node:assert/strict";
 *
 * const generators = [{ path: "java" }, { path: "serde" }, { use: connect }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * ok(files.some(({ path }) => path === "generated/connect/shop/connect/OrderConverter.java"));
 * ```
 */
const connect: Generator<ConnectOptions> = defineGenerator<ConnectOptions>({
  name: "connect",
  options,
  naming: JavaCompanion.naming("connect", "Converter"),
  identifier: javaIdentifier,
  notice: true,
  templates: { record, schema },
});
export default connect;
