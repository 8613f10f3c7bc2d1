// Between what Avro stores for a scalar, and its cell.

import {
  bigDecimalBytes,
  bigDecimalText,
  dateDays,
  dateText,
  decimalText,
  durationBytes,
  durationFromJson,
  durationOf,
  fromHex,
  type Judge,
  longFromJson,
  type Reader,
  timeFromJson,
  timestampFromJson,
  timestampToJson,
  timeToJson,
  toHex,
  twosComplement,
  unscale,
  uuidBytes,
  uuidText,
  type Writer,
} from "./avro.ts";
import type { Cell, DialectName, PlanColumn, PlanType } from "./plan.ts";

/** What Avro stores for a scalar. An enum is its symbol. */
export type Stored = boolean | number | bigint | string | Uint8Array;

export function readStored(input: Reader, { kind, size, symbols }: PlanType): Stored {
  if (kind === "fixed") return input.fixed(size!);
  if (kind === "enum") return symbols![input.int()]!;
  return input[kind as "boolean" | "int" | "long" | "float" | "double" | "bytes" | "string"]();
}

export function writeStored(out: Writer, { kind, size, symbols }: PlanType, value: unknown): void {
  if (kind === "fixed") out.fixed(value, size!);
  else if (kind !== "enum") out[kind as "int"](value);
  else if (symbols!.includes(value as string)) out.int(symbols!.indexOf(value as string));
  else out.refuse("a symbol of its enum", value);
}

/** A key's value as it goes into the id of a row. */
export function textInId({ logical }: PlanType, value: Stored, cell: Cell): string {
  if (logical === "uuid") return String(cell).toLowerCase();
  if (logical === "decimal") return String(cell);
  return value instanceof Uint8Array ? toHex(value) : String(value);
}

/** The cell for a value. Refuses one that the database would not give back. */
export function toCell(
  judge: Judge,
  column: PlanColumn,
  value: Stored,
  dialect: DialectName,
): Cell {
  const { type, length = Infinity } = column;
  const cell = plainCell(judge, type, value);
  if (typeof value === "string") {
    if (value.includes("\0")) {
      judge.refuse("a string with no NUL character, which SQL text cannot hold", value);
    }
    if (value.length > length && [...value].length > length) {
      judge.refuse(`a string of at most ${length} characters`, value);
    }
  }
  if (dialect === "postgresql") return forPostgresql(judge, type, cell);
  if (Number.isNaN(cell)) judge.fail("SQLite cannot hold NaN");
  return Object.is(cell, -0) ? judge.fail("SQLite cannot hold -0") : cell;
}

function plainCell(judge: Judge, { kind, logical, scale }: PlanType, value: Stored): Cell {
  switch (logical) {
    case "decimal":
      return decimalText(judge, value as Uint8Array, scale!);
    case "big-decimal":
      return bigDecimalText(judge, value as Uint8Array);
    case "uuid":
      return typeof value === "string" ? value : uuidText(value as Uint8Array);
    case "date":
      return dateText(value as number);
    case "time-millis":
    case "time-micros": {
      const text = timeToJson(value as bigint, digitsIn(logical));
      return String(text).includes(":") ? text : judge.refuse("a time within a day", value);
    }
    case "timestamp-millis":
    case "timestamp-micros":
    case "local-timestamp-millis":
    case "local-timestamp-micros":
      if (Math.abs(Number(value) / 86_400 / 10 ** digitsIn(logical)) >= 2 ** 31) {
        judge.refuse("a timestamp within five million years", value);
      }
      return timestampToJson(value as bigint, digitsIn(logical), logical[0] === "l" ? "" : "Z");
    case "duration": {
      const { months, days, milliseconds } = durationOf(value as Uint8Array);
      return `P${months}M${days}DT${milliseconds / 1000}S`;
    }
  }
  if (kind === "int" || kind === "long") return String(value);
  return typeof value === "boolean" ? String(Number(value)) : value as Cell;
}

function forPostgresql(judge: Judge, { logical = "" }: PlanType, cell: Cell): Cell {
  if (typeof cell !== "string") return cell;
  if (logical === "uuid" && !/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(cell)) {
    judge.refuse("a UUID in lower case, as PostgreSQL keeps it", cell);
  }
  if (logical === "big-decimal" && cell.includes("E+")) {
    judge.refuse("a decimal with no exponent, as PostgreSQL keeps it", cell);
  }
  if (!/^date$|timestamp-m/.test(logical)) return cell;
  const year = parseInt(cell);
  const rest = cell.slice(cell.indexOf("-", 1));
  const isEarly = year < -4713 || (year === -4713 && rest < "-11-24");
  if (isEarly || year > (logical === "date" ? 5_874_897 : 294_276)) {
    judge.refuse("a date that PostgreSQL can hold", cell);
  }
  // PostgreSQL has no signed years: it counts them BC.
  return String(year > 0 ? year : 1 - year).padStart(4, "0") + rest + (year > 0 ? "" : " BC");
}

/** The way back. PostgreSQL gives bytes, and the bits of a double, in hex. */
export function fromCell(judge: Judge, type: PlanType, cell: Cell): unknown {
  const { kind, logical } = type;
  if (cell === null) judge.fail("its column is NULL");
  switch (logical) {
    case "decimal":
      return twosComplement(unscale(judge, cell, type.precision!, type.scale!), type.size);
    case "big-decimal":
      return bigDecimalBytes(judge, cell);
    case "uuid":
      return kind === "string" ? cell : uuidBytes(judge, cell);
    case "date":
      return dateDays(judge, withSignedYear(String(cell)));
    case "time-millis":
    case "time-micros":
      return Number(timeFromJson(judge, cell, digitsIn(logical)));
    case "timestamp-millis":
    case "timestamp-micros":
    case "local-timestamp-millis":
    case "local-timestamp-micros": {
      const text = withSignedYear(String(cell)).replace(/Z$/, "");
      return timestampFromJson(judge, text, digitsIn(logical), "");
    }
    case "duration":
      return durationBytes(judge, durationFromJson(judge, cell));
  }
  if (kind === "boolean") return truthOf(judge, cell);
  if (kind === "int") return Number(longFromJson(judge, cell));
  if (kind === "long") return longFromJson(judge, cell);
  if (typeof cell !== "string" || kind === "string" || kind === "enum") return cell;
  const bytes = /^[\da-f]*$/.test(cell) ? fromHex(cell) : judge.refuse(`a ${kind} column`, cell);
  return kind === "bytes" || kind === "fixed" ? bytes : new DataView(bytes.buffer).getFloat64(0);
}

export function truthOf(judge: Judge, cell: Cell | undefined): boolean {
  return cell === "1" || (cell !== "0" && judge.refuse("a boolean", cell));
}

function withSignedYear(text: string): string {
  return text.replace(/^(\d+)(-.*?)( BC)?$/, (_, digits, rest, bc) => {
    const year = bc ? 1 - Number(digits) : Number(digits);
    const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
    return sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") + rest;
  });
}

function digitsIn(logical: string): number {
  return logical.endsWith("millis") ? 3 : 6;
}
