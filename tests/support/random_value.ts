// Seeded random values of a resolved schema, as JavaScript holds them. Records are plain objects.

import type { RecordSchema, Schema } from "../../lib/schema/types.ts";
import type { Random } from "./random.ts";

/** What a random value may hold, for targets that cannot hold everything. */
export interface ValueOptions {
  /** From this depth on, a value is as small as it can be. */
  depth?: number;
  /** The most items of an array or map. */
  items?: number;
  /** Whether strings and map keys may hold U+0000. */
  nul?: boolean;
  /** Whether floats may be NaN or infinite. */
  nonFinite?: boolean;
  /** Whether floats may be -0. */
  negativeZero?: boolean;
  /** The first and last year of dates and timestamps. By default all that the type can hold. */
  years?: readonly [number, number];
  /** With "number", a long is a safe integer. */
  long?: "bigint" | "number";
  /** With `false`, a logical type has a value of its underlying type. */
  logicalTypes?: boolean;
}

const DAY = 86_400_000;
const FLOATS = [0, 1, -1.5, 0.1, 3.4028234663852886e38, 1.401298464324817e-45];
const DOUBLES = [...FLOATS, Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, 2 ** 53];
const TICKS_PER_MILLISECOND = { millis: 1n, micros: 1000n, nanos: 1_000_000n };

/** A value of `schema`, often an extreme one. Throws if the schema has no finite value. */
export function randomValue(random: Random, schema: Schema, options: ValueOptions = {}) {
  const { depth: deepest = 5, items = 3, nul = true, nonFinite = true, years } = options;
  const { negativeZero = true, long = "bigint", logicalTypes = true } = options;
  const height = heights([schema]);
  if (height(schema) === Infinity) throw new Error("The schema has no finite value");
  const longMax = long === "number" ? 2n ** 53n - 1n : 2n ** 63n - 1n;
  const longMin = long === "number" ? -longMax : -longMax - 1n;

  /** An end of the range, or next to a power of two, or any number of any width. */
  function integer(min: bigint, max: bigint) {
    if (random.bool(0.15)) return random.pick([min, max]);
    const width = random.int(0, (max - min).toString(2).length);
    const size = random.bool(0.3)
      ? 2n ** BigInt(width) + BigInt(random.int(-1, 1))
      : BigInt.asUintN(width, BigInt(`0x0${hex(Math.ceil(width / 4))}`));
    const value = random.bool() ? size : -size;
    return value >= min && value <= max ? value : min + size % (max - min + 1n);
  }

  function aLong(min = longMin, max = longMax) {
    const value = integer(min > longMin ? min : longMin, max < longMax ? max : longMax);
    return long === "number" ? Number(value) : value;
  }

  function hex(length: number) {
    return random.array(length, length, () => random.int(0, 15).toString(16)).join("");
  }

  function float(extremes: number[], exponent: number) {
    const special = [...negativeZero ? [-0] : [], ...nonFinite ? [NaN, Infinity, -Infinity] : []];
    if (random.bool(0.3)) return random.pick([...extremes, ...special]);
    return (random.next() - 0.5) * 10 ** random.int(-exponent, exponent);
  }

  function text() {
    const value = random.bool(0.3)
      ? random.text(40, [..."abc xyz"])
      : random.text(random.bool(0.1) ? 150 : 12);
    return nul ? value : value.replaceAll("\0", "");
  }

  function decimal(precision: number, scale: number) {
    const most = 10n ** BigInt(precision) - 1n;
    const unscaled = integer(-most, most);
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
    const plain = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    return unscaled < 0n ? `-${plain}` : plain;
  }

  /** The milliseconds of `years`, or all that a `Date` can hold. */
  function instants() {
    const start = (year: number) => BigInt(new Date(0).setUTCFullYear(year));
    const most = 8_640_000_000_000_000n;
    return years ? [start(years[0]), start(years[1] + 1) - 1n] : [-most, most];
  }

  function logical({ logicalType, precision, scale }) {
    const [first, last] = instants();
    switch (logicalType) {
      case "decimal":
        return decimal(precision, scale);
      case "big-decimal":
        return decimal(random.int(1, 40), random.int(0, 12));
      case "uuid":
        return [8, 4, 4, 4, 12].map(hex).join("-");
      case "date":
        return new Date(Number(integer(first, last))).toISOString().split("T")[0];
      case "timestamp-millis":
        return new Date(Number(integer(first, last)));
      case "time-millis":
        return Number(integer(0n, BigInt(DAY - 1)));
      case "time-micros":
        return aLong(0n, BigInt(DAY * 1000 - 1));
      case "duration": {
        const part = () => Number(integer(0n, 2n ** 32n - 1n));
        return { months: part(), days: part(), milliseconds: part() };
      }
      default: {
        const ticks = TICKS_PER_MILLISECOND[logicalType.split("-").at(-1)];
        return years ? aLong(first * ticks, (last + 1n) * ticks - 1n) : aLong();
      }
    }
  }

  function value(type: Schema, depth: number) {
    if (logicalTypes && type.logicalType) return logical(type);
    const many = (make) =>
      depth >= deepest || height(type.elementType) === Infinity ? [] : random.array(0, items, make);
    switch (type.kind) {
      case "null":
        return null;
      case "boolean":
        return random.bool();
      case "int":
        return Number(integer(-(2n ** 31n), 2n ** 31n - 1n));
      case "long":
        return aLong();
      case "float":
        return Math.fround(float(FLOATS, 30));
      case "double":
        return float(DOUBLES, 200);
      case "bytes":
        return random.bytes(random.bool(0.1) ? 200 : 12);
      case "string":
        return text();
      case "enum":
        return random.pick(type.symbols);
      case "fixed":
        return Uint8Array.from({ length: type.size }, () => random.int(0, 255));
      case "array":
        return many(() => value(type.elementType, depth + 1));
      case "map": {
        const key = () => random.bool(0.1) ? random.pick(["__proto__", "", "1"]) : text();
        return new Map(many(() => [key(), value(type.elementType, depth + 1)]));
      }
      case "record":
        return Object.fromEntries(
          type.fields.map(({ name, type }) => [name, value(type, depth + 1)]),
        );
      case "union": {
        const fits = (branch) =>
          depth < deepest ? height(branch) < Infinity : height(branch) === height(type);
        const branch = random.pick(type.types.filter(fits));
        const inner = value(branch, depth);
        const isWide = type.types.filter(({ kind }) => kind !== "null").length > 1;
        if (!isWide || branch.kind === "null") return inner;
        return { type: branch.fullname ?? branch.kind, value: inner };
      }
    }
  }

  return value(schema, 0);
}

/** Whether a schema has a value of finite size. A record that must hold itself has none. */
export function hasValue(schema: Schema) {
  return heights([schema])(schema) < Infinity;
}

/** For each type within `roots`, how deep the records of its smallest value nest. */
export function heights(roots: Iterable<Schema>) {
  const all = new Set(roots);
  for (const type of all) {
    const parts = type.fields?.map((field) => field.type) ?? type.types ?? [type.elementType];
    for (const part of parts) if (part) all.add(part);
  }
  const known = new Map<Schema, number>();
  const height = (type: Schema): number => {
    if (type.kind === "union") return Math.min(...type.types.map(height));
    if (type.kind === "enum" && type.symbols.length === 0) return Infinity;
    return type.kind === "record" ? known.get(type) ?? Infinity : 0;
  };
  const records = [...all].filter(({ kind }) => kind === "record").reverse() as RecordSchema[];
  for (let changed = true; changed;) {
    changed = false;
    for (const record of records) {
      const found = 1 + Math.max(0, ...record.fields.map(({ type }) => height(type)));
      if (found >= height(record)) continue;
      known.set(record, found);
      changed = true;
    }
  }
  return height;
}
