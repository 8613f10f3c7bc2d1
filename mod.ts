/**
 * SOFA turns Apache Avro schemas into code, tables and text. This module has what scripts need to
 * run generators, and what templates need to be written. Run as a program, it is the command line.
 *
 * @module
 */

export { z } from "./lib/template/zod.ts";

export type { Diagnostic, Position } from "./lib/diagnostics/diagnostic.ts";
export { SofaError } from "./lib/diagnostics/sofa_error.ts";

export type {
  AvroNames,
  DefaultValue,
  Json,
  Logical,
  LogicalType,
  PrimitiveKind,
  PrimitiveType,
  Props,
} from "./lib/schema/types.ts";

export type * from "./lib/model/types.ts";
export { type FlatField, flattenFields, flattenRecords } from "./lib/model/flatten.ts";
export { flattenOwners } from "./lib/model/flatten_owners.ts";
export { loadModel, type LoadModelOptions } from "./lib/model/load_model.ts";
export * from "./lib/model/selection.ts";
export * from "./lib/model/traversal.ts";
export * from "./lib/model/type_helpers.ts";

export type * from "./lib/model/tables/types.ts";
export { primary } from "./lib/model/tables/primary.ts";
export { type RowModel, rowModel } from "./lib/model/tables/row_model.ts";
export { tables } from "./lib/model/tables/tables.ts";
export { liquibaseType, liquidBaseType, sqlType } from "./lib/database/column_type.ts";
export * from "./lib/database/migrations.ts";
export type * from "./lib/database/step.ts";
export type { Dialect } from "./lib/rows/dialect.ts";
export { fromRows } from "./lib/rows/from_rows.ts";
export type { Row, Rows } from "./lib/rows/root_tables.ts";
export { toRows } from "./lib/rows/to_rows.ts";

export * from "./lib/template/code.ts";
export * from "./lib/template/fb_type.ts";
export * from "./lib/template/find_generator.ts";
export * from "./lib/template/diagram.ts";
export * from "./lib/template/generator.ts";
export * from "./lib/model/words.ts";
export type * from "./lib/template/template.ts";

export * from "./lib/template/java/class.ts";
export * from "./lib/template/java/companion.ts";
export * from "./lib/template/java/connect_type.ts";
export * from "./lib/template/java/imports.ts";
export type { JavaMembers, JavaProperty, JavaUnion } from "./lib/template/java/members.ts";
export { javadoc, javaIdentifier, javaString } from "./lib/template/java/text.ts";
export { javaType } from "./lib/template/java/type.ts";

export * from "./lib/template/typescript/imports.ts";
export * from "./lib/template/typescript/logical_value.ts";
export * from "./lib/template/typescript/type.ts";

export * from "./lib/config/config.ts";
export * from "./lib/runner/generate.ts";
export type { RenderedFile } from "./lib/runner/render_plans.ts";
export type { GeneratedFile } from "./lib/runner/output/changes.ts";

// Not awaited: templates import this module while the command line runs.
if (import.meta.main) import("./lib/commands/main.ts").then(({ main }) => main());
