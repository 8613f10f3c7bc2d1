/**
 * The `typescript` generator: exact types, and classes with Avro codecs that need no library.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import enumeration from "./enum.ts";
import fixed from "./fixed.ts";
import { identifier, naming } from "./naming.ts";
import { options, type TypeScriptOptions } from "./options.ts";
import record from "./record.ts";
import schema from "./schema.ts";

export type { TypeScriptOptions };

/**
 * Writes a module for each named type, and a `mod.ts` that exports them all.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import typescript from "@sofa/cli/generators/typescript";
 * import { ok } from "node:assert/strict";
 *
 * const generators = [{ use: typescript }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * ok(files.some(({ path }) => path === "generated/typescript/shop/Order.ts"));
 * ```
 */
const typescript: Generator<TypeScriptOptions> = defineGenerator<TypeScriptOptions>({
  name: "typescript",
  options,
  naming,
  identifier,
  notice: true,
  templates: { record, enum: enumeration, fixed, schema },
});
export default typescript;
