/**
 * sout, a strict template language with no code in it.
 *
 * ```ts
 * import { SoutTemplate } from "@sofa/cli/sout";
 * import assert from "node:assert/strict";
 *
 * const template = new SoutTemplate("<people|Hello |<name>|, |! Welcome to <company>!>");
 * const model = { company: "Acme", people: [{ name: "Ann" }, { name: "Bo" }] };
 * assert.equal(template.render(model), "Hello Ann, Bo! Welcome to Acme!");
 * ```
 *
 * @module
 */
export type { SoutConfig, SoutContext, SoutOutput } from "./config.ts";
export { SoutError } from "./error.ts";
export { SoutTemplate } from "./template.ts";
