/**
 * The `flatbuffers` generator: schemas for `flatc` whose ids stay stable, and Java converters.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import enumeration from "./enum.ts";
import { identifier, naming } from "./names.ts";
import { type FlatBuffersOptions, options } from "./options.ts";
import record from "./record.ts";
import { state } from "./state.ts";

export type { FlatBuffersOptions };

/**
 * Writes a `.fbs` file for each record and enum.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import flatbuffers from "@sofa/cli/generators/flatbuffers";
 * import { ok } from "node:assert/strict";
 *
 * const generators = [{ use: flatbuffers }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * ok(files.some(({ path }) => path === "generated/flatbuffers/shop/fb/Order.fbs"));
 * ```
 */
const flatbuffers: Generator<FlatBuffersOptions> = defineGenerator({
  name: "flatbuffers",
  options,
  naming,
  identifier,
  state,
  notice: true,
  templates: { record, enum: enumeration },
}) as Generator<FlatBuffersOptions>;
export default flatbuffers;
