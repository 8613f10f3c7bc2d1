/**
 * SOFA turns Apache Avro schemas into code, tables and text. This module has what scripts need to
 * run generators, and all of `@sofa/cli/template`. Run as a program, it is the command line.
 *
 * @module
 */

export * from "./lib/template/mod.ts";

export type { GivenProps } from "./lib/schema/types.ts";
export { loadModel, type LoadModelOptions } from "./lib/model/load_model.ts";
export * from "./lib/config/config.ts";
export * from "./lib/runner/generate.ts";
export type { RenderedFile } from "./lib/runner/render/render_plans.ts";
export type { GeneratedFile } from "./lib/runner/output/change.ts";

// Not awaited: templates import this module while the command line runs.
if (import.meta.main) import("./lib/commands/main.ts").then(({ main }) => main());
