/**
 * A catalog of Avro schemas in versions, and bindings that store objects as values which stay
 * readable when their schema changes. Start at {@link openCatalog}.
 *
 * @module
 */

export { SofaError } from "../diagnostics/sofa_error.ts";
export type { Incompatibility } from "../evolution/compatibility.ts";
export type { Binding } from "./binding.ts";
export { openCatalog } from "./catalog.ts";
export {
  IncompatibleSchemaError,
  InvalidValueError,
  SchemaNotAllowedError,
  UndefinedSchemaError,
} from "./errors.ts";
export { GenericRecord } from "./generic_record.ts";
export type { CatalogOptions } from "./options.ts";
export type { JsonRecord, RawRecord } from "./representations.ts";
export { type Field, parseSchema, parseSchemas, type Schema } from "./schema.ts";
export type { SpecificClass, SpecificRecord } from "./specific_class.ts";
export type { PassedOver } from "./stores/store.ts";
export type { AddedSchema, AddOptions, Catalog, Many, SchemaVersion } from "./types.ts";
