import {
  type DefaultValue,
  type FixedEntity,
  logicalValue,
  type PrimitiveType,
  pythonString,
  SofaError,
} from "@sofa/cli/template";
import type { Module } from "./module.ts";
import { conversionOf } from "./options.ts";

const MICROS_A_DAY = 86_400_000_000n;

/**
 * A primitive or fixed value as a Python expression.
 *
 * @throws {SofaError} if the Python type has no such value.
 */
export function scalarLiteral(
  value: DefaultValue,
  type: PrimitiveType | FixedEntity,
  module: Pick<Module, "avro" | "options" | "type">,
): string {
  const call = (...parts: readonly (string | number)[]) =>
    `${module.type(type)}(${parts.join(", ")})`;
  const conversion = conversionOf(type, module.options);
  switch (conversion) {
    case undefined:
      if (type.kind === "float") return floating(Math.fround(value as number), call);
      if (type.kind === "double") return floating(value as number, call);
      if (typeof value === "boolean") return value ? "True" : "False";
      if (value instanceof Uint8Array) return bytesLiteral(value);
      return typeof value === "string" ? pythonString(value) : String(value);
    case "decimal":
    case "big-decimal": {
      const text = logicalValue(type, value) as string;
      return call(/^-?\d{1,100}$/.test(text) ? text : `"${text}"`);
    }
    case "uuid": {
      const text = logicalValue(type, value) as string;
      if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) return call(`"${text}"`);
      throw new SofaError(`expected a UUID, found ${JSON.stringify(text.slice(0, 60))}`);
    }
    case "duration":
      return call(...Object.entries(logicalValue(type, value)!).map((part) => part.join("=")));
    case "date":
      return call(...calendarOf(BigInt(value as number) * MICROS_A_DAY).slice(0, 3));
    default: {
      const micros = BigInt(value as bigint) * (conversion.endsWith("millis") ? 1000n : 1n);
      if (conversion.startsWith("timestamp")) {
        return call(...calendarOf(micros), `tzinfo=${module.avro}.UTC`);
      }
      if (conversion.startsWith("local")) return call(...calendarOf(micros));
      if (micros >= 0 && micros < MICROS_A_DAY) return call(...calendarOf(micros).slice(3));
      throw new SofaError(`${value} is no time of day`);
    }
  }
}

/** From the year to the minute, and then the second and microsecond where they are not zero. */
function calendarOf(micros: bigint): number[] {
  const fraction = (micros % 1_000_000n + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((micros - fraction) / 1000n));
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) throw new SofaError("it is not in the years 1 to 9999");
  const day = [year, date.getUTCMonth() + 1, date.getUTCDate()];
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), Number(fraction)];
  return [...day, ...time.slice(0, fraction ? 4 : time[2] ? 3 : 2)];
}

function floating(value: number, call: (text: string) => string): string {
  if (!Number.isFinite(value)) return call(value > 0 ? '"inf"' : value < 0 ? '"-inf"' : '"nan"');
  const digits = Object.is(value, -0) ? "-0" : String(value);
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

function bytesLiteral(bytes: Uint8Array): string {
  const spell = (byte: number) =>
    byte >= 32 && byte < 127 && byte !== 34 && byte !== 92
      ? String.fromCharCode(byte)
      : `\\x${byte.toString(16).padStart(2, "0")}`;
  return `b"${Array.from(bytes, spell).join("")}"`;
}
