/**
 * The `python` generator: a package of typed classes, with Avro codecs that need no library.
 *
 * @module
 */

import { defineGenerator, type Generator } from "@sofa/cli/template";
import { options, type PythonOptions } from "./options.ts";
import schema from "./schema.ts";

export type { PythonOptions };

/**
 * Writes a package for Python 3.10 and later, with a module for each namespace.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import python from "@sofa/cli/generators/python";
 * import { ok } from "node:assert/strict";
 *
 * const files = await render({ schemas: ["examples/shop/schemas"], generators: [{ use: python }] });
 * ok(files.some(({ path }) => path === "generated/python/shop/__init__.py"));
 * ```
 */
const python: Generator<PythonOptions> = defineGenerator<PythonOptions>({
  name: "python",
  options,
  notice: true,
  templates: { schema },
});
export default python;
