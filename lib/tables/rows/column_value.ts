// Between the value of a field and the value of its column.

import { Buffer } from "node:buffer";
import type { Dialect } from "../dialects/dialect.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { withoutNull } from "../../model/roles.ts";
import type { Column } from "../view/types.ts";
import type { Field, RecordEntity } from "../../model/types.ts";
import { checked, fromAvroJson, toAvroJson } from "../../values/avro_json.ts";
import { conversionOf } from "../../values/logical.ts";
import type {
  EnumSchema,
  FieldSchema,
  FixedSchema,
  PrimitiveType,
  RecordSchema,
  Schema,
} from "../../schema/types.ts";
import { refuse, ValueError } from "../../values/value_error.ts";
import { ANY_RECORDS } from "./any_records.ts";
import {
  dateText,
  type Duration,
  durationText,
  parseDate,
  parseDuration,
  parseTime,
  parseTimestamp,
  timestampText,
  timeText,
} from "./time_text.ts";

type Scalar = PrimitiveType | EnumSchema | FixedSchema;

const CANONICAL_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const BOOLEANS = new Map([["t", true], ["true", true], ["1", true]])
  .set("f", false).set("false", false).set("0", false);

/** The resolved schemas of the fields on a path from a record. */
export function fieldSchemas(record: RecordEntity, path: readonly Field[]): FieldSchema[] {
  let type: Schema = definitionOf(record);
  return path.map(({ name }) => {
    const field: FieldSchema = (type as RecordSchema).fields.find((each) => each.name === name)!;
    type = withoutNull(field.type);
    return field;
  });
}

/** The resolved schema of a column that holds no JSON. */
export function scalarOf({ type }: Column): Scalar {
  return ("schema" in type ? definitionOf(type) : type) as Scalar;
}

/** Checks a field's value, and gives it as a row holds it: in its one spelling, or as JSON text. */
export function toColumn(column: Column, field: FieldSchema, value: unknown): unknown {
  if (value === null && column.path.at(-1)!.nullable) return null;
  return column.json
    ? toAvroJson(withoutNull(field.type), value, ANY_RECORDS)
    : normal(scalarOf(column), value);
}

/** The value that Avro stores for a scalar. */
export function underlyingOf(type: Scalar, value: unknown): unknown {
  return checked(type, conversionOf(type)?.toUnderlying(value) ?? value);
}

function normal(type: Scalar, value: unknown): unknown {
  const underlying = underlyingOf(type, value);
  return conversionOf(type)?.toValue(underlying) ?? underlying;
}

/**
 * A row's value as a dialect's drivers take it. With no dialect it stays as it is. Refuses what the
 * database would change, and with a dialect also what it cannot hold.
 */
export function toDatabase(column: Column, value: unknown, dialect?: Dialect): unknown {
  if (value === null || column.json) return value;
  const type = scalarOf(column);
  const logicalType = type.kind === "enum" ? undefined : type.logicalType;
  if (dialect !== "sqlite") {
    const text = value as string;
    if (logicalType === "uuid" && !CANONICAL_UUID.test(text)) {
      const wouldChange = /^[\da-f]{32}$/i.test(text.replace(/[-{}]/g, ""));
      if (dialect || wouldChange) refuse("a UUID in lower case, as PostgreSQL keeps it", value);
    }
    if (logicalType === "big-decimal" && text.includes("E+")) {
      refuse("a decimal with no exponent, as PostgreSQL keeps it", value);
    }
  }
  if (!dialect) return value;

  const ticks = () => BigInt(underlyingOf(type, value) as bigint);
  switch (logicalType) {
    case "date":
      return dateText(Number(ticks()), dialect);
    case "time-millis":
    case "time-micros":
      return timeText(ticks(), digitsOf(logicalType));
    case "timestamp-millis":
    case "timestamp-micros":
      return timestampText(ticks(), digitsOf(logicalType), "Z", dialect);
    case "local-timestamp-millis":
    case "local-timestamp-micros":
      return timestampText(ticks(), digitsOf(logicalType), "", dialect);
    case "duration":
      return durationText(value as Duration);
  }
  if (typeof value === "string" && value.includes("\0")) {
    refuse("a string with no NUL character, which SQL text cannot hold", value);
  }
  // Drivers send String(-0), which is "0".
  if (dialect === "postgresql") return Object.is(value, -0) ? "-0" : value;
  if (Number.isNaN(value)) throw new ValueError("SQLite cannot hold NaN");
  if (Object.is(value, -0)) throw new ValueError("SQLite cannot hold -0");
  return typeof value === "boolean" ? Number(value) : value;
}

/** The value of a JSON column, from its text or from what a driver parsed. */
export function jsonFromDatabase(field: FieldSchema, value: unknown): unknown {
  const exact = (_key: string, each: unknown) => {
    if (Object.is(each, -0) || (Number.isInteger(each) && !Number.isSafeInteger(each))) {
      throw new ValueError("the driver may have changed a number here; select the column as text");
    }
    return each;
  };
  const text = typeof value === "string" ? value : JSON.stringify(value, exact);
  return fromAvroJson(withoutNull(field.type), text);
}

/** The value of a scalar, from a row of `toRows` or from what a driver gives for its column. */
export function fromDatabase(column: Column, value: unknown): unknown {
  const type = scalarOf(column);
  return normal(type, parsed(type, value));
}

function parsed(type: Scalar, value: unknown): unknown {
  const logicalType = type.kind === "enum" ? undefined : type.logicalType;
  if (logicalType === "date") return conversionOf(type)!.toValue(parseDate(value));
  if (logicalType === "duration") return parseDuration(value);
  if (logicalType?.includes("time") && typeof value === "string" && value.includes(":")) {
    const parse = logicalType.startsWith("time-") ? parseTime : parseTimestamp;
    const ticks = parse(value, digitsOf(logicalType));
    return conversionOf(type)?.toValue(ticks) ?? (type.kind === "int" ? Number(ticks) : ticks);
  }
  if (value instanceof Date && logicalType !== "timestamp-millis") {
    throw new ValueError("a Date cannot hold this value exactly; select the column as text");
  }
  if (conversionOf(type)) return value;

  const isWhole = typeof value === "bigint" || (typeof value === "string" && /^-?\d+$/.test(value));
  switch (type.kind) {
    case "boolean":
      return BOOLEANS.get(String(value)) ?? value;
    case "int":
      return isWhole ? Number(value) : value;
    case "long":
      return isWhole ? BigInt(value) : value;
    case "float":
    case "double":
      return isWhole ||
          (typeof value === "string" && /^(?:NaN|-?Infinity|-?\d[-+.e\d]*)$/.test(value))
        ? Number(value)
        : value;
    case "bytes":
    case "fixed":
      if (typeof value === "string" && /^\\x[\da-f]*$/.test(value)) {
        return new Uint8Array(Buffer.from(value.slice(2), "hex"));
      }
      // A driver's Buffer is not equal to a plain Uint8Array.
      return value instanceof Uint8Array ? new Uint8Array(value) : value;
    default:
      return value;
  }
}

function digitsOf(logicalType: string): number {
  return logicalType.endsWith("millis") ? 3 : logicalType.endsWith("micros") ? 6 : 9;
}
