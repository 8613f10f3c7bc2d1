/**
 * The `serde` generator: Kafka Serdes for the `java` generator's classes, in Avro or FlatBuffers.
 *
 * @module
 */

import { defineGenerator, type Generator, JavaCompanion, javaIdentifier } from "@sofa/cli/template";
import { options, type SerdeOptions } from "./options.ts";
import record from "./record.ts";
import { type History, state } from "./state.ts";

export type { SerdeOptions };

/**
 * Writes a Serde for each record, or in the entity shape for each table.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import serde from "@sofa/cli/generators/serde";
 * import { ok } from "node:assert/strict";
 *
 * const generators = [{ path: "java" }, { use: serde }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * ok(files.some(({ path }) => path === "generated/serde/shop/serde/OrderSerde.java"));
 * ```
 */
const serde: Generator<SerdeOptions> = defineGenerator<SerdeOptions, History | undefined>({
  name: "serde",
  options,
  naming: JavaCompanion.naming("serde", "Serde"),
  identifier: javaIdentifier,
  state,
  notice: true,
  templates: { record },
}) as Generator<SerdeOptions>;
export default serde;
