/**
 * Avro container files and files of plain JSON, as streams of records. Start at
 * {@link readRecords} and {@link writeRecords}. {@link load} stores such files in a database,
 * and {@link dump} gives the messages back.
 *
 * @module
 */

export type { GenericRecord } from "../bindings/generic_record.ts";
export type { Field, Schema } from "../bindings/schema.ts";
export type { SpecificClass, SpecificRecord } from "../bindings/specific_class.ts";
export { SofaError } from "../diagnostics/sofa_error.ts";
export type { DataSource } from "./files/byte_source.ts";
export type { Codec } from "./files/codecs.ts";
export { dump } from "./dump.ts";
export { load, type Loaded, type LoadOptions } from "./load.ts";
export type { TablesOptions } from "./messages/options.ts";
export { readRecords, type Records } from "./read_records.ts";
export { type WriteOptions, writeRecords } from "./write_records.ts";
