// Names, values and comments in SQL. For PostgreSQL none of them holds `${`, which Liquibase and
// Flyway would replace, and no value spans lines, whose ends git may change.

import { Buffer } from "node:buffer";
import type { Column } from "../view/types.ts";
import { scalarOf, toColumn, toDatabase } from "../rows/column_value.ts";
import { toAvroJson } from "../../values/avro_json.ts";
import type { FieldSchema } from "../../schema/types.ts";
import type { Dialect } from "../dialects/dialect.ts";

const UNSAFE = /[\\\p{Cc}\p{Zl}\p{Zp}\ufffe\uffff]|\$(?=\{)/gu;

const hex = (character: string) => character.charCodeAt(0).toString(16).padStart(4, "0");

/** A quoted identifier. */
export function identifier(name: string, dialect: Dialect): string {
  const quoted = `"${name.replaceAll('"', '""')}"`;
  if (dialect === "sqlite" || quoted.search(UNSAFE) < 0) return quoted;
  return `U&${quoted.replace(UNSAFE, (character) => `\\${hex(character)}`)}`;
}

/** Quoted identifiers in brackets. */
export function identifiers(names: readonly string[], dialect: Dialect): string {
  return `(${names.map((name) => identifier(name, dialect)).join(", ")})`;
}

/** A string literal. */
export function textLiteral(text: string, dialect: Dialect): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  if (dialect === "sqlite") {
    const joined = quoted.replace(/\p{Cc}/gu, (found) => `' || char(${found.charCodeAt(0)}) || '`);
    return joined === quoted ? quoted : `(${joined})`;
  }
  const escape = (found: string) => ({ "\\": "\\\\", "\n": "\\n" })[found] ?? `\\u${hex(found)}`;
  return quoted.search(UNSAFE) < 0 ? quoted : `E${quoted.replace(UNSAFE, escape)}`;
}

/** A field's value as a literal for its column. Throws a `ValueError` if that cannot hold it. */
export function literal(column: Column, field: FieldSchema, given: unknown, dialect: Dialect) {
  const value = toDatabase(column, toColumn(column, field, given), dialect);
  if (value === null) return "NULL";
  if (typeof value === "string") return textLiteral(value, dialect);
  if (value instanceof Uint8Array) {
    const digits = Buffer.from(value).toString("hex");
    return dialect === "sqlite" ? `X'${digits}'` : textLiteral(`\\x${digits}`, dialect);
  }
  if (typeof value !== "number") return String(value);
  if (dialect === "sqlite") return String(value).replace("Infinity", "9e999");
  return Number.isFinite(value) ? toAvroJson(scalarOf(column), value) : `'${value}'`;
}

/** A boolean literal. */
export function booleanLiteral(value: boolean, dialect: Dialect): string {
  return String(dialect === "sqlite" ? Number(value) : value);
}

/** A text as `--` comments, a line for each of its own. */
export function commentLines(text: string | undefined): string[] {
  const lines = text?.split(/\r\n|[\n\r\u0085\u2028\u2029]/) ?? [];
  return lines.map((line) => `-- ${line.replace(/\p{Cc}/gu, " ")}`.trimEnd());
}
