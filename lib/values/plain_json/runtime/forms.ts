// Between the values of generated classes and parsed plain JSON. A writer does the checking, so
// that a value has JSON just when it has bytes.

import type { Step } from "../../binary/runtime/cursor.ts";
import {
  bigDecimalBytes,
  bigDecimalText,
  dateDays,
  dateText,
  decimalText,
  type Duration,
  durationBytes,
  durationOf,
  scaled,
  timeOf,
  twosComplement,
  unscale,
  uuidBytes,
  uuidText,
} from "../../binary/runtime/logical.ts";
import { oneOf, type Symbols, type Writer } from "../../binary/runtime/writer.ts";
import {
  bytesFromJson,
  bytesToJson,
  doubleFromJson,
  doubleToJson,
  floatFromJson,
  floatToJson,
  longFromJson,
  longToJson,
} from "./scalars.ts";
import {
  durationFromJson,
  durationToJson,
  timeFromJson,
  timestampFromJson,
  timestampToJson,
  timeToJson,
} from "./time.ts";

/** Checks a value, and gives it in another form. */
export type Convert = (out: Writer, given: unknown, at?: Step) => unknown;

/** How the values of one type become JSON, and come back. */
export interface JsonForm {
  readonly print: Convert;
  readonly parse: Convert;
}

/** What holds a whole number in JavaScript. */
type Holder = "int" | "bigint" | "number" | "Date";

function wholeOf(out: Writer, value: unknown, holder: Holder, at?: Step): bigint | number {
  if (holder === "Date") return timeOf(out, value, at);
  out[holder === "bigint" ? "long" : holder === "number" ? "safeLong" : "int"](value, at);
  return value as bigint | number;
}

function held(out: Writer, whole: bigint, holder: Holder, json: unknown, at?: Step): unknown {
  if (holder === "bigint") return whole;
  const number = Number(whole);
  if (holder === "Date") {
    if (Math.abs(number) > 8.64e15) out.refuse("a timestamp that a Date can hold", json, at);
    return new Date(number);
  }
  if (holder === "int" ? (number | 0) === number : Number.isSafeInteger(number)) return number;
  return out.refuse(`a value that ${holder === "int" ? "an int" : "a number"} can hold`, json, at);
}

/** The form of a type whose values are their own JSON. */
function asItIs(check: (out: Writer, given: unknown, at?: Step) => void): JsonForm {
  const convert: Convert = (out, given, at) => {
    check(out, given, at);
    return given === 0 ? 0 : given;
  };
  return { print: convert, parse: convert };
}

/** The form of a logical type that is a string in JavaScript too. It gets its one spelling. */
function respelled(convert: Convert): JsonForm {
  return { print: convert, parse: convert };
}

function bytesOf(out: Writer, value: unknown, size: number | undefined, at?: Step): Uint8Array {
  if (size !== undefined) out.fixed(value, size, at);
  return value instanceof Uint8Array ? value : out.refuse("a Uint8Array", value, at);
}

/** `JSON.parse` makes an infinity of a number that is too large. */
function finite(out: Writer, json: unknown, at?: Step): unknown {
  if (typeof json === "number" && !Number.isFinite(json)) out.refuse("a finite number", json, at);
  return json;
}

/** Checks that this is an object with properties, and no array, `Map` or the like. */
export function membersOf(
  out: Writer,
  json: unknown,
  wanted: string,
  at?: Step,
): Record<string, unknown> {
  if (Object.prototype.toString.call(json) !== "[object Object]") out.refuse(wanted, json, at);
  return json as Record<string, unknown>;
}

function eachItem(out: Writer, items: unknown, convert: Convert, at?: Step): unknown[] {
  out.array(items, at);
  try {
    const converted = Array.from(items as unknown[], (item, index) => convert(out, item, index));
    out.leave();
    return converted;
  } catch (error) {
    throw out.within(at, error);
  }
}

function eachEntry(
  out: Writer,
  entries: Iterable<[string, unknown]>,
  convert: Convert,
  at?: Step,
): [string, unknown][] {
  try {
    const converted = Array.from(entries, ([key, item]): [string, unknown] => {
      out.key(key);
      return [key, convert(out, item, key)];
    });
    out.leave();
    return converted;
  } catch (error) {
    throw out.withinMap(at, error);
  }
}

/** The forms of the types that hold no others. Those named `raw` are for underlying values. */
export const jsonScalars = {
  null: (): JsonForm => asItIs((out, given, at) => out.null(given, at)),
  boolean: (): JsonForm => asItIs((out, given, at) => out.boolean(given, at)),
  int: (): JsonForm => asItIs((out, given, at) => out.int(given, at)),
  string: (): JsonForm => asItIs((out, given, at) => out.string(given, at)),
  long: (holder: Holder): JsonForm => ({
    print: (out, value, at) => longToJson(wholeOf(out, value, holder, at) || 0),
    parse: (out, json, at) => held(out, longFromJson(out, json, at), holder, json, at),
  }),
  float: (): JsonForm => ({
    print(out, value, at) {
      out.float(value, at);
      return floatToJson(value as number);
    },
    parse: (out, json, at) => floatFromJson(out, finite(out, json, at), at),
  }),
  double: (): JsonForm => ({
    print(out, value, at) {
      out.double(value, at);
      return doubleToJson(value as number);
    },
    parse: (out, json, at) => doubleFromJson(out, finite(out, json, at), at),
  }),
  bytes: (size?: number): JsonForm => ({
    print: (out, value, at) => bytesToJson(bytesOf(out, value, size, at)),
    parse(out, json, at) {
      const bytes = bytesFromJson(out, json, at);
      if (size === undefined || bytes.length === size) return bytes;
      return out.refuse(`${size} bytes in base64`, bytes, at);
    },
  }),
  decimal: (precision: number, scale: number): JsonForm =>
    respelled((out, given, at) => scaled(unscale(out, given, precision, scale, at), scale)),
  rawDecimal: (precision: number, scale: number, size?: number): JsonForm => ({
    print: (out, value, at) => decimalText(out, bytesOf(out, value, size, at), scale, at),
    parse: (out, json, at) => twosComplement(unscale(out, json, precision, scale, at), size),
  }),
  bigDecimal: (): JsonForm =>
    respelled((out, given, at) => bigDecimalText(out, bigDecimalBytes(out, given, at), at)),
  rawBigDecimal: (): JsonForm => ({
    print: (out, value, at) => bigDecimalText(out, bytesOf(out, value, undefined, at), at),
    parse: bigDecimalBytes,
  }),
  uuid: (): JsonForm => respelled((out, given, at) => uuidText(uuidBytes(out, given, at))),
  rawUuid: (): JsonForm => ({
    print: (out, value, at) => uuidText(bytesOf(out, value, 16, at)),
    parse: uuidBytes,
  }),
  date: (): JsonForm => asItIs(dateDays),
  rawDate: (): JsonForm => ({
    print: (out, value, at) => dateText(Number(wholeOf(out, value, "int", at))),
    parse: dateDays,
  }),
  duration: (): JsonForm => ({
    print(out, value, at) {
      out.duration(value, at);
      return durationToJson(value as Duration);
    },
    parse: durationFromJson,
  }),
  rawDuration: (): JsonForm => ({
    print: (out, value, at) => durationToJson(durationOf(bytesOf(out, value, 12, at))),
    parse: (out, json, at) => durationBytes(out, durationFromJson(out, json, at), at),
  }),
  time: (digits: number, holder: Holder): JsonForm => ({
    print: (out, value, at) => timeToJson(wholeOf(out, value, holder, at), digits),
    parse: (out, json, at) => held(out, timeFromJson(out, json, digits, at), holder, json, at),
  }),
  timestamp: (digits: number, zone: "Z" | "", holder: Holder): JsonForm => ({
    print: (out, value, at) => timestampToJson(wholeOf(out, value, holder, at), digits, zone),
    parse: (out, json, at) =>
      held(out, timestampFromJson(out, json, digits, zone, at), holder, json, at),
  }),
};

/** The forms of all types but records. */
export const json = {
  ...jsonScalars,
  symbol: (type: Symbols): JsonForm => asItIs((out, given, at) => out.symbol(given, type, at)),
  array: ({ print, parse }: JsonForm): JsonForm => ({
    print: (out, value, at) => eachItem(out, value, print, at),
    parse: (out, given, at) => eachItem(out, given, parse, at),
  }),
  map: ({ print, parse }: JsonForm): JsonForm => ({
    print(out, value, at) {
      out.map(value, at);
      return Object.fromEntries(eachEntry(out, value as Map<string, unknown>, print, at));
    },
    parse(out, given, at) {
      const entries = Object.entries(membersOf(out, given, "an object", at));
      out.enter(at);
      return new Map(eachEntry(out, entries, parse, at));
    },
  }),
  optional: ({ print, parse }: JsonForm): JsonForm => ({
    print: (out, value, at) => value === null ? null : print(out, value, at),
    parse: (out, given, at) => given === null ? null : parse(out, given, at),
  }),
  /** A union of `{ type, value }`, with each branch's name and form. */
  tagged(...branches: (readonly [string, JsonForm])[]): JsonForm {
    const forms = new Map<unknown, JsonForm>(branches);
    const names = branches.map(([name]) => name);
    const convert = (way: keyof JsonForm): Convert => (out, given, at) => {
      const { type, value, ...others } = Object(given);
      const form = forms.get(type) ?? out.noBranch(given, names, at);
      const [other] = way === "parse" ? Object.keys(others) : [];
      if (other !== undefined) out.refuse(`a key that is ${oneOf(["type", "value"])}`, other, at);
      return { type, value: form[way](out, value, at) };
    };
    return { print: convert("print"), parse: convert("parse") };
  },
};
