import type { Span } from "../diagnostics/diagnostic.ts";

/** A JSON value from a schema. An integer beyond 2^53 is a `bigint`, so that it stays exact. */
export type Json =
  | null
  | boolean
  | number
  | bigint
  | string
  | readonly Json[]
  | { readonly [key: string]: Json };

/** Custom properties: every attribute that Avro does not define for its place. */
export type Props = { readonly [key: string]: Json | undefined };

/**
 * Custom properties and `aliases` that are given from outside the schemas. A key is a type's full
 * name, or that with a dot and a field's name.
 */
export type GivenProps = { readonly [name: string]: Props | null };

/**
 * A field's default, checked against its type and complete. A `long` is a `bigint`, `bytes` and
 * `fixed` are a `Uint8Array`, a map is a `Map`, a record is an object with all its fields, and a
 * union of more than `null` and one type is `{ type, value }`. A logical type has its underlying
 * value.
 */
export type DefaultValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | readonly DefaultValue[]
  | ReadonlyMap<string, DefaultValue>
  | { readonly [field: string]: DefaultValue };

/** The names of Avro's primitive types. */
export type PrimitiveKind =
  | "null"
  | "boolean"
  | "int"
  | "long"
  | "float"
  | "double"
  | "bytes"
  | "string";

/** The logical types of Avro 1.12. */
export type LogicalType =
  | "decimal"
  | "big-decimal"
  | "uuid"
  | "date"
  | "time-millis"
  | "time-micros"
  | "timestamp-millis"
  | "timestamp-micros"
  | "timestamp-nanos"
  | "local-timestamp-millis"
  | "local-timestamp-micros"
  | "local-timestamp-nanos"
  | "duration";

/** What a primitive or fixed type stands for. */
export interface Logical {
  /** Absent also if it is unknown or does not fit the type; `props` then still has it. */
  readonly logicalType?: LogicalType;
  /** The number of digits of a `decimal`. */
  readonly precision?: number;
  /** How many digits of a `decimal` follow the point. */
  readonly scale?: number;
}

/** One of Avro's primitive types. */
export interface PrimitiveType extends Logical {
  /** Which one. */
  readonly kind: PrimitiveKind;
  /** Its custom properties. */
  readonly props: Props;
}

/** What a schema says of a named type, whatever a generator calls it. */
export interface AvroNames {
  /** The name without its namespace. */
  readonly name: string;
  /** The namespace; empty if there is none. */
  readonly namespace: string;
  /** The name with its namespace. */
  readonly fullname: string;
  /** Its documentation. */
  readonly doc?: string;
  /** Its earlier names, as full names. */
  readonly aliases: readonly string[];
  /** Its custom properties. */
  readonly props: Props;
}

/** A resolved Avro schema. A reference is the named schema itself, so the graph may have cycles. */
export type Schema = PrimitiveType | ArraySchema | MapSchema | UnionSchema | NamedSchema;

/** A schema that has a name. */
export type NamedSchema = RecordSchema | EnumSchema | FixedSchema;

/** An array. */
export interface ArraySchema {
  readonly kind: "array";
  readonly elementType: Schema;
  readonly props: Props;
}

/** A map with strings as keys. */
export interface MapSchema {
  readonly kind: "map";
  readonly elementType: Schema;
  readonly props: Props;
}

/** A union. */
export interface UnionSchema {
  readonly kind: "union";
  /** The branches in their order, `null` too. */
  readonly types: readonly Schema[];
}

/** What all named schemas have. */
export interface Definition extends AvroNames {
  /** Its name in the source. */
  readonly at: Span;
}

/** A record, or an error of a protocol. */
export interface RecordSchema extends Definition {
  readonly kind: "record";
  readonly isError: boolean;
  /** Whether it is defined outside any other type. */
  readonly topLevel: boolean;
  readonly fields: readonly FieldSchema[];
}

/** A field of a record. */
export interface FieldSchema {
  readonly name: string;
  readonly type: Schema;
  readonly doc?: string;
  readonly aliases: readonly string[];
  readonly order: "ascending" | "descending" | "ignore";
  /** `undefined` if it has none. */
  readonly default: DefaultValue | undefined;
  /** The default as the schema spells it. */
  readonly defaultJson: Json | undefined;
  readonly props: Props;
}

/** An enum. */
export interface EnumSchema extends Definition {
  readonly kind: "enum";
  readonly symbols: readonly string[];
  /** The symbol that a reader takes for one that it does not know. */
  readonly default?: string;
}

/** A fixed number of bytes. */
export interface FixedSchema extends Definition, Logical {
  readonly kind: "fixed";
  readonly size: number;
}
