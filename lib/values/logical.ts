import type { Schema } from "../schema/types.ts";
import * as logical from "./binary/runtime/logical.ts";
import { invalid, refuse } from "./value_error.ts";
import type { RecordForm } from "./values.ts";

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
        toUnderlying: (value) =>
          logical.twosComplement(logical.unscale(JUDGE, value, type.precision!, type.scale!), size),
      };
    }
    case "big-decimal":
      return BIG_DECIMAL;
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

/** The text of a `decimal`, with exactly `scale` digits after the point. */
export function decimalOf(bytes: Uint8Array, scale: number): string {
  return logical.decimalText(JUDGE, bytes, scale);
}

const JUDGE: logical.Judge = { fail: invalid, refuse };

const BIG_DECIMAL: Conversion = {
  toValue: (bytes: Uint8Array) => logical.bigDecimalText(JUDGE, bytes),
  toUnderlying: (value) => logical.bigDecimalBytes(JUDGE, value),
};

const FIXED_UUID: Conversion = {
  toValue: logical.uuidText,
  toUnderlying: (value) => logical.uuidBytes(JUDGE, value),
};

const DATE: Conversion = {
  toValue: logical.dateText,
  toUnderlying: (value) => logical.dateDays(JUDGE, value),
};

const TIMESTAMP: Conversion = {
  toValue(milliseconds: bigint) {
    const date = new Date(Number(milliseconds));
    if (Number.isNaN(date.getTime())) refuse("a timestamp that a Date can hold", milliseconds);
    return date;
  },
  toUnderlying: (value) => BigInt(logical.timeOf(JUDGE, value)),
};

const DURATION: Conversion = {
  toValue: logical.durationOf,
  toUnderlying: (value) => logical.durationBytes(JUDGE, value),
};
