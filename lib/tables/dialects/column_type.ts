import { isJson } from "../view/tables.ts";
import { nonNull } from "../../model/type_helpers.ts";
import type { Dialect } from "./dialect.ts";
import type { Type } from "../../model/types.ts";
import type { Logical, LogicalType } from "../../schema/types.ts";

/** What a column stores: its logical type, or else its Avro type. */
export type Storage =
  | LogicalType
  | "boolean"
  | "int"
  | "long"
  | "float"
  | "double"
  | "bytes"
  | "string"
  | "json";

/** The most digits that PostgreSQL lets a `numeric` declare. */
const MAX_PRECISION = 1000;

/**
 * Types in PostgreSQL and SQLite. Nanoseconds stay a number, since a timestamp would round them,
 * and JSON is not `jsonb`, which reorders maps and changes `-0.0`. SQLite would round a decimal.
 */
const TYPES: Record<Storage, readonly [postgresql: string, sqlite: string]> = {
  "boolean": ["boolean", "INTEGER"],
  "int": ["integer", "INTEGER"],
  "long": ["bigint", "INTEGER"],
  "float": ["real", "REAL"],
  "double": ["double precision", "REAL"],
  "bytes": ["bytea", "BLOB"],
  "string": ["text", "TEXT"],
  "json": ["json", "TEXT"],
  "decimal": ["numeric", "TEXT"],
  "big-decimal": ["numeric", "TEXT"],
  "uuid": ["uuid", "TEXT"],
  "date": ["date", "TEXT"],
  "time-millis": ["time(3)", "TEXT"],
  "time-micros": ["time(6)", "TEXT"],
  "timestamp-millis": ["timestamp(3) with time zone", "TEXT"],
  "timestamp-micros": ["timestamp(6) with time zone", "TEXT"],
  "timestamp-nanos": ["bigint", "INTEGER"],
  "local-timestamp-millis": ["timestamp(3)", "TEXT"],
  "local-timestamp-micros": ["timestamp(6)", "TEXT"],
  "local-timestamp-nanos": ["bigint", "INTEGER"],
  "duration": ["interval", "TEXT"],
};

/**
 * The SQL type of a column that holds values of an Avro type; by default in PostgreSQL.
 *
 * ```ts
 * import { sqlType } from "@sofa/cli";
 * import { equal } from "node:assert/strict";
 *
 * const price = { kind: "bytes", logicalType: "decimal", precision: 9, scale: 2, props: {} } as const;
 * equal(sqlType(price), "numeric(9, 2)");
 * equal(sqlType(price, "sqlite"), "TEXT");
 * ```
 */
export function sqlType(type: Type, dialect: Dialect = "postgresql"): string {
  const { precision, scale } = nonNull(type) as Logical;
  return storageType({ storage: storageOf(type), precision, scale }, dialect);
}

/** As {@link sqlType}, from what the lock file remembers of a type. */
export function storageType(
  { storage, precision, scale }: { storage: Storage; precision?: number; scale?: number },
  dialect: Dialect,
): string {
  if (dialect === "sqlite") return TYPES[storage][1];
  const isSized = storage === "decimal" && precision! <= MAX_PRECISION;
  return isSized ? `numeric(${precision}, ${scale ?? 0})` : TYPES[storage][0];
}

function storageOf(optional: Type): Storage {
  const type = nonNull(optional);
  if (isJson(type)) return "json";
  if (type.kind === "enum") return "string";
  return (type as Logical).logicalType ?? (type.kind === "fixed" ? "bytes" : type.kind as Storage);
}

/**
 * The type of a column in a Liquibase changelog for PostgreSQL.
 *
 * ```ts
 * import { liquibaseType } from "@sofa/cli";
 * import { equal } from "node:assert/strict";
 *
 * equal(liquibaseType({ kind: "long", props: {} }), "BIGINT");
 * ```
 */
export function liquibaseType(type: Type): string {
  return sqlType(type).toUpperCase();
}

/** Another name for {@link liquibaseType}. */
export const liquidBaseType: (type: Type) => string = liquibaseType;
