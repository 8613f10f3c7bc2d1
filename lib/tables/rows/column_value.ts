// Between the value of a field and the value of its column.

import { Buffer } from "node:buffer";
import type { SqlDialect } from "../dialects/dialect.ts";
import { dialectOf } from "../dialects/list.ts";
import { type Scalar, scalarOf, storageOf, underlyingOf } from "../view/storage.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { withoutNull } from "../../model/roles.ts";
import type { Column } from "../view/types.ts";
import type { Field, RecordEntity } from "../../model/types.ts";
import { fromAvroJson, toAvroJson } from "../../values/avro_json.ts";
import { conversionOf } from "../../values/logical.ts";
import type { FieldSchema, Logical, RecordSchema, Schema } from "../../schema/types.ts";
import { refuse, ValueError } from "../../values/value_error.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import { asInt, asNumber, asString, type RecordForm } from "../../values/values.ts";
import { ANY_RECORDS } from "./any_records.ts";
import { parseDate, parseDuration, parseTime, parseTimestamp } from "./parse_time.ts";

/** Turns a value into another form of it. Throws `ValueError`. */
export type Convert = (value: unknown) => unknown;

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

/** Checks a field's value, and gives it as a row holds it: in its one spelling, or as JSON text. */
export function toColumn(column: Column, field: FieldSchema, value: unknown): unknown {
  if (value === null && column.path.at(-1)!.nullable) return null;
  return column.json
    ? toAvroJson(withoutNull(field.type), value, ANY_RECORDS)
    : normal(scalarOf(column), value);
}

function normal(type: Scalar, value: unknown): unknown {
  const underlying = underlyingOf(type, value);
  return conversionOf(type)?.toValue(underlying) ?? underlying;
}

/** {@link toColumn} for values that were decoded, which need fewer checks. Absent if it needs none. */
export function decodedToColumn(column: Column, field: FieldSchema): Convert | undefined {
  if (column.json) {
    const type = withoutNull(field.type);
    const { nullable } = column.path.at(-1)!;
    return (value) =>
      value === null && nullable ? null : toAvroJson(type, value, UNDERLYING.records);
  }
  const type = scalarOf(column);
  if (storageOf(column.type) !== "decimal") return undefined;
  // Avro's bytes may have more digits than their schema allows.
  const { precision } = type as Logical;
  return (value) =>
    value === null || (value as string).length <= precision! ? value : normal(type, value);
}

/**
 * What gives a row's values as a dialect's drivers take them. With no dialect they stay as they are.
 * It refuses what the database would change, and with a dialect also what it cannot hold.
 */
export function toDatabase(column: Column, dialect?: SqlDialect): Convert {
  if (column.json) return (value) => value;
  const { length } = column;
  const [storage, type] = [storageOf(column.type), scalarOf(column)];
  const form = dialect?.form(storage);
  return (value) => {
    if (value === null) return value;
    if (length !== undefined) checkLength(value as string, length);
    if (!form) {
      dialectOf().refuseChanged?.(value, storage);
      return value;
    }
    const formed = form(value, type);
    if (typeof formed === "string" && formed.includes("\0")) {
      refuse("a string with no NUL character, which SQL text cannot hold", value);
    }
    return formed;
  };
}

/** Refuses a text over its column's length. A database would cut it, if only spaces are over. */
export function checkLength(text: string, most: number): void {
  if (text.length <= most) return;
  if (text.length <= 2 * most && [...text].length <= most) return;
  refuse(`a string of at most ${most} characters`, text);
}

/** A row's value as a literal. Throws a `ValueError` if its column cannot hold it. */
export function toLiteral(column: Column, given: unknown, dialect: SqlDialect): string {
  const value = toDatabase(column, dialect)(given);
  if (value === null) return "NULL";
  return typeof value === "string" ? dialect.text(value) : dialect.literal(value, scalarOf(column));
}

/** The value of a JSON column, from its text or from what a driver parsed. */
export function jsonFromDatabase(field: FieldSchema, value: unknown, records: RecordForm): unknown {
  const exact = (_key: string, each: unknown) => {
    if (Object.is(each, -0) || (Number.isInteger(each) && !Number.isSafeInteger(each))) {
      throw new ValueError("the driver may have changed a number here; select the column as text");
    }
    return each;
  };
  const text = typeof value === "string" ? value : JSON.stringify(value, exact);
  return fromAvroJson(withoutNull(field.type), text, records);
}

/** What gives a scalar's value, from a row of `toRows` or from what a driver gives for its column. */
export function fromDatabase(column: Column): Convert {
  const type = scalarOf(column);
  const storage = storageOf(column.type);
  if (type.kind === "string") return asString;
  if (storage === "int" || storage === "double") {
    const check = storage === "int" ? asInt : asNumber;
    return (value) => check(typeof value === "number" ? value : parsed(type, value));
  }
  return (value) => normal(type, parsed(type, value));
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
