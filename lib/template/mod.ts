/**
 * The kit that generators are written with: the model's types, `code`, and helpers for tables and
 * for each language. It loads nothing of the runner or the command line.
 *
 * @module
 */

export { z } from "./zod.ts";

export type { Diagnostic, Effect, Impact, Position } from "../diagnostics/diagnostic.ts";
export { SofaError } from "../diagnostics/sofa_error.ts";

export type {
  AvroNames,
  DefaultValue,
  Json,
  Logical,
  LogicalType,
  PrimitiveKind,
  PrimitiveType,
  Props,
} from "../schema/types.ts";

export { compareDefinitions } from "../evolution/compare_definitions.ts";
export type { SchemaChange } from "../evolution/compare_versions.ts";
export type { Problem } from "../evolution/problems.ts";
export { promotes } from "../evolution/resolution.ts";
export { type FieldNames, matchFields } from "../evolution/match_fields.ts";
export { matchTypes, type TypeNames } from "../evolution/match_types.ts";

export type * from "../model/types.ts";
export { type FlatField, flattenFields, flattenRecords } from "../model/flatten.ts";
export { flattenOwners } from "../model/flatten_owners.ts";
export * from "../model/selection.ts";
export * from "../model/traversal.ts";
export * from "../model/type_helpers.ts";

export type * from "../tables/view/types.ts";
export { primary } from "../tables/view/primary.ts";
export { type RowModel, rowModel } from "../tables/view/row_model.ts";
export { tables } from "../tables/view/tables.ts";
export { columnType, liquibaseType, liquidBaseType, sqlType } from "../tables/dialects/sql_type.ts";
export * from "./migrations.ts";
export type * from "../tables/changes/step.ts";
export type { Migration, MigrationOptions, MigrationState } from "../tables/migrations/history.ts";
export * from "../tables/migrations/row_origins.ts";
export { type Dialect, dialects } from "../tables/dialects/list.ts";
export { fromRows } from "../tables/rows/from_rows.ts";
export type { Row, Rows } from "../tables/rows/root_tables.ts";
export { toRows } from "../tables/rows/to_rows.ts";
export type { Given, StoreSql, StoreStep } from "../tables/dialects/store_statements.ts";
export * from "../tables/stores/store_plan.ts";

export * from "./code.ts";
export * from "./default_literal.ts";
export * from "./imports.ts";
export { takesNoBytes } from "../model/width.ts";
export * from "./languages/flatbuffers/type.ts";
export * from "./find_generator.ts";
export * from "./diagram.ts";
export * from "./generator.ts";
export * from "../model/words.ts";
export type * from "./template.ts";

export * from "./languages/java/class.ts";
export * from "./languages/java/companion.ts";
export * from "./languages/java/connect_type.ts";
export * from "./languages/java/imports.ts";
export * from "./languages/java/mapper_support.ts";
export type { JavaMembers, JavaProperty, JavaUnion } from "./languages/java/members.ts";
export { javaRuntimeFile } from "./languages/java/runtime_file.ts";
export { javadoc, javaIdentifier, javaString } from "./languages/java/text.ts";
export { javaType } from "./languages/java/type.ts";

export * from "./languages/python/imports.ts";
export { pythonMembers } from "./languages/python/members.ts";
export { type PythonModule, pythonModules } from "./languages/python/modules.ts";
export * from "./languages/python/text.ts";
export * from "./languages/python/type.ts";

export { tsBinaryCodec } from "./languages/typescript/binary_codec.ts";
export { tsRowIds } from "./languages/typescript/row_ids.ts";
export * from "./languages/typescript/imports.ts";
export * from "./languages/typescript/logical_value.ts";
export * from "./languages/typescript/plain_json.ts";
export * from "./languages/typescript/type.ts";
