// From the plain JSON of a type that holds no others to Avro's binary encoding.

import { suggest } from "../../diagnostics/suggest.ts";
import type { EnumSchema, FixedSchema, PrimitiveType } from "../../schema/types.ts";
import type { Output } from "../binary/encoder.ts";
import { describe } from "../binary/runtime/cursor.ts";
import { invalid, refuse } from "../value_error.ts";
import { precisionOf } from "./precision.ts";
import { bytesFromJson, doubleFromJson, floatFromJson, longFromJson } from "./runtime/scalars.ts";
import { durationFromJson, timeFromJson, timestampFromJson } from "./runtime/time.ts";
import type { TextInput } from "./text_input.ts";

type ParseScalar = (input: TextInput, out: Output) => void;

const QUOTE = 34;

/** What reads the values of such a type. */
export function scalarParser(type: PrimitiveType | EnumSchema | FixedSchema): ParseScalar {
  const logical = type.kind !== "enum" && logicalParser(type);
  if (logical) return logical;
  switch (type.kind) {
    case "null":
      return (input, out) => out.null(input.scalar());
    case "boolean":
      return (input, out) => out.boolean(input.scalar());
    case "int":
      return (input, out) => out.int(input.smallInteger() ?? wholeNumber(input, "an int"));
    case "long":
      return (input, out) =>
        out.long(input.smallInteger() ?? longFromJson(out, wholeNumber(input, "a long")));
    case "float":
      return (input, out) =>
        out.float(floatFromJson(out, input.smallFraction() ?? nearestNumber(input)));
    case "double":
      return (input, out) =>
        out.double(doubleFromJson(out, input.smallFraction() ?? nearestNumber(input)));
    case "bytes":
      return (input, out) => out.bytes(bytesFromJson(out, input.scalar()));
    case "fixed":
      return (input, out) => {
        const bytes = bytesFromJson(out, input.scalar());
        if (bytes.length !== type.size) refuse(`${type.size} bytes in base64`, bytes);
        if (type.size === 0) out.empty++;
        out.copy(bytes);
      };
    case "string":
      return (input, out) =>
        input.peek() === QUOTE ? input.copyText(out) : input.mismatch("a string");
    case "enum": {
      const indexes = new Map<unknown, number>(type.symbols.map((symbol, at) => [symbol, at]));
      return (input, out) => {
        const symbol = input.scalar();
        out.branch(
          indexes.get(symbol) ?? noneOf(`a symbol of ${type.fullname}`, symbol, type.symbols),
        );
      };
    }
  }
}

/** Refuses a name that is none of the known ones. */
export function noneOf(wanted: string, found: unknown, known: readonly string[]): never {
  const hint = suggest(String(found), known) ?? "There is none.";
  invalid(`expected ${wanted}, found ${describe(found)}. ${hint}`);
}

function logicalParser(type: PrimitiveType | FixedSchema): ParseScalar | undefined {
  const { logicalType, precision = 0, scale = 0 } = type;
  const decimal = (input: TextInput) => input.numberText() ?? input.scalar();
  switch (logicalType) {
    case undefined:
      return undefined;
    case "decimal":
      return type.kind === "fixed"
        ? (input, out) => out.fixedDecimal(decimal(input), type.size, precision, scale)
        : (input, out) => out.decimal(decimal(input), precision, scale);
    case "big-decimal":
      return (input, out) => out.bigDecimal(decimal(input));
    case "uuid":
      return type.kind === "fixed" ? (input, out) => out.uuid(input.scalar()) : undefined;
    case "date":
      return (input, out) => out.date(input.scalar());
    case "duration":
      return (input, out) => out.duration(durationFromJson(out, input.scalar()));
    case "time-millis":
      return (input, out) => out.int(Number(timeFromJson(out, wholeNumber(input, "a time"), 3)));
    case "time-micros":
      return (input, out) => out.long(timeFromJson(out, wholeNumber(input, "a time"), 6));
    default: {
      const { digits, zone } = precisionOf(logicalType);
      return (input, out) => out.long(timestampFromJson(out, input.scalar(), digits, zone));
    }
  }
}

/** The next value. A number must be whole, in any spelling: `12`, `12.0` or `1.2e1`. */
function wholeNumber(input: TextInput, wanted: string): unknown {
  const text = input.numberText();
  if (text === undefined) return input.scalar();
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(
    text,
  )!;
  const digits = (whole + fraction).replace(/^0+/, "");
  if (digits === "") return 0;
  const length = digits.length - fraction.length + Number(exponent);
  const isWhole = length > 0 && !/[^0]/.test(digits.slice(length));
  if (isWhole && length < 20) {
    const value = BigInt(sign + digits.slice(0, length).padEnd(length, "0"));
    if (BigInt.asIntN(64, value) === value) return length < 16 ? Number(value) : value;
  }
  return badNumber(wanted, text, isWhole ? "too large" : "no whole number");
}

/** The next value. A number must not become infinite, or zero. */
function nearestNumber(input: TextInput): unknown {
  const text = input.numberText();
  if (text === undefined) return input.scalar();
  const value = Number(text);
  if (value === 0 ? !/^[-0.]*[1-9]/.test(text) : Number.isFinite(value)) return value;
  return badNumber("a number", text, value === 0 ? "too near to zero" : "too large");
}

function badNumber(wanted: string, text: string, cause: string): never {
  invalid(`expected ${wanted}, found ${describe(text).replaceAll('"', "")}, which is ${cause}`);
}
