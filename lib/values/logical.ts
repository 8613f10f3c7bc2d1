import { Buffer } from "node:buffer";
import { bigDecimalBytes, bigDecimalOf, decimalBytes, decimalOf } from "./decimal.ts";
import type { Schema } from "../schema/types.ts";
import { refuse } from "./value_error.ts";
import { isObject, type RecordForm } from "./values.ts";

/** Between a logical type's two values. Both ways throw a `ValueError`, and never round. */
export interface Conversion {
  /** The JavaScript value of a valid underlying one: `"12.50"` for a decimal's bytes. */
  toValue(underlying: unknown): unknown;
  /** The underlying value, after checking the JavaScript one. */
  toUnderlying(value: unknown): unknown;
}

/** The JavaScript values that an encoding gives and takes. */
export interface Mapping {
  readonly records: RecordForm;
  readonly conversionOf: typeof conversionOf;
}

/** A type's conversion, or `undefined` if its JavaScript value is the underlying one. */
export function conversionOf(type: Schema): Conversion | undefined {
  if (!("logicalType" in type)) return undefined;
  switch (type.logicalType) {
    case "decimal": {
      const size = type.kind === "fixed" ? type.size : undefined;
      return {
        toValue: (bytes: Uint8Array) => decimalOf(bytes, type.scale!),
        toUnderlying: (value) => decimalBytes(value, type.precision!, type.scale!, size),
      };
    }
    case "big-decimal":
      return { toValue: bigDecimalOf, toUnderlying: bigDecimalBytes };
    case "uuid":
      return type.kind === "fixed" ? FIXED_UUID : undefined;
    case "date":
      return DATE;
    case "timestamp-millis":
      return TIMESTAMP;
    case "duration":
      return DURATION;
  }
}

const FIXED_UUID: Conversion = {
  toValue: (bytes: Uint8Array) =>
    Buffer.from(bytes).toString("hex").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
  toUnderlying(value) {
    const isUuid = typeof value === "string" &&
      /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value);
    if (!isUuid) refuse("a UUID as a string", value);
    return new Uint8Array(Buffer.from(value.replaceAll("-", ""), "hex"));
  },
};

const DAY = 86_400_000;

/** The calendar repeats every 400 years, which brings any `int` within the reach of `Date`. */
const DAYS_IN_400_YEARS = 146_097;

function dateOf(days: number): string {
  const cycles = Math.floor(days / DAYS_IN_400_YEARS);
  const near = new Date((days - cycles * DAYS_IN_400_YEARS) * DAY);
  const year = near.getUTCFullYear() + 400 * cycles;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") +
    near.toISOString().slice(4, 10);
}

const DATE: Conversion = {
  toValue: dateOf,
  toUnderlying(value) {
    const match = typeof value === "string" && /^([-+]?\d{4,7})-(\d\d)-(\d\d)$/.exec(value);
    if (match) {
      const [year, month, day] = match.slice(1).map(Number);
      const cycles = Math.floor((year - 2000) / 400);
      const days = Date.UTC(year - 400 * cycles, month - 1, day) / DAY + cycles * DAYS_IN_400_YEARS;
      if ((days | 0) === days && dateOf(days) === value) return days;
    }
    return refuse('a date as a string, such as "2026-01-31"', value);
  },
};

const TIMESTAMP: Conversion = {
  toValue(milliseconds: bigint) {
    const date = new Date(Number(milliseconds));
    if (Number.isNaN(date.getTime())) refuse("a timestamp that a Date can hold", milliseconds);
    return date;
  },
  toUnderlying(value) {
    if (!(value instanceof Date) || Number.isNaN(value.getTime())) refuse("a Date", value);
    return BigInt(value.getTime());
  },
};

const DURATION_PARTS = ["months", "days", "milliseconds"];

const DURATION: Conversion = {
  toValue(bytes: Uint8Array) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    return Object.fromEntries(DURATION_PARTS.map((part, n) => [part, view.getUint32(4 * n, true)]));
  },
  toUnderlying(value) {
    if (!isObject(value)) refuse("a duration as { months, days, milliseconds }", value);
    const view = new DataView(new ArrayBuffer(12));
    DURATION_PARTS.forEach((part, n) => {
      const count = value[part];
      if (typeof count !== "number" || count >>> 0 !== count) {
        refuse(`${part} as a whole number from 0 to 2^32 - 1`, count);
      }
      view.setUint32(4 * n, count, true);
    });
    return new Uint8Array(view.buffer);
  },
};
