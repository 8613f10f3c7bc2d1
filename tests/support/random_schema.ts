// Seeded random schemas that are valid, and that always have a value of finite size.

import type { Random } from "./random.ts";

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"];

const LOGICAL = [
  ["bytes", "decimal"],
  ["fixed", "decimal"],
  ["bytes", "big-decimal"],
  ["string", "uuid"],
  ["fixed", "uuid"],
  ["int", "date"],
  ["int", "time-millis"],
  ["long", "time-micros"],
  ["long", "timestamp-millis"],
  ["long", "timestamp-micros"],
  ["long", "timestamp-nanos"],
  ["long", "local-timestamp-millis"],
  ["long", "local-timestamp-micros"],
  ["long", "local-timestamp-nanos"],
  ["fixed", "duration"],
];

const WORDS = ["name", "count", "price", "note", "state", "item", "createdAt", "unit_cost"];

/** What a random schema may hold. */
export interface SchemaOptions {
  /** Of every named type. Give each schema its own, to load many together. */
  namespace?: string;
  /** The name of the outermost record. */
  name?: string;
  /** How deep types may nest. */
  depth?: number;
  /** The most fields of a record. */
  fields?: number;
  /** Whether a record may hold itself, or a record around it. */
  recursion?: boolean;
  /** Whether some fields have a default. */
  defaults?: boolean;
  /** Kinds and logical types to leave out: `["map", "big-decimal"]`. */
  without?: readonly string[];
}

/** A record, as the JSON value of an .avsc file. Each name is defined before it is used. */
export function randomSchema(random: Random, options: SchemaOptions = {}) {
  const { namespace = "sample", name = "Root", depth = 3, fields = 6, without = [] } = options;
  const { recursion = true, defaults = true } = options;
  const allowed = (...names: string[]) => names.every((name) => !without.includes(name));
  const finished: string[] = [];
  const open: string[] = [];
  let count = 0;

  function record(name: string, depth: number) {
    open.push(name);
    const list = random.array(depth === 0 || random.bool(0.95) ? 1 : 0, fields, (index) => {
      const type = anyType(depth, false);
      const value = defaults && random.bool(0.2) ? defaultOf(type) : undefined;
      const name = `${random.pick(WORDS)}${index}`;
      return { name, type, ...(value === undefined ? {} : { default: value }) };
    });
    finished.push(open.pop()!);
    return { type: "record", name, fields: list };
  }

  function named(type: string, rest: object) {
    const name = `${type[0].toUpperCase()}${type.slice(1)}${++count}`;
    finished.push(name);
    return { type, name, ...rest };
  }

  function logical() {
    const choices = LOGICAL.filter((pair) => allowed(...pair));
    if (choices.length === 0) return primitive();
    const [type, logicalType] = random.pick(choices);
    if (logicalType !== "decimal") {
      const size = logicalType === "uuid" ? 16 : 12;
      return type === "fixed" ? named(type, { size, logicalType }) : { type, logicalType };
    }
    const size = random.int(1, 16);
    const precision = random.int(1, Math.floor((8 * size - 1) * Math.log10(2)));
    const decimal = { logicalType, precision, scale: random.int(0, precision) };
    return type === "fixed" ? named(type, { size, ...decimal }) : { type, ...decimal };
  }

  function primitive() {
    return random.pick(PRIMITIVES.filter((kind) => allowed(kind)));
  }

  function union(depth: number) {
    const types = random.bool(0.6) ? ["null"] : [];
    for (let left = random.bool(0.6) ? 1 : random.int(2, 4); left > 0; left--) {
      const known = finished.length;
      const type = anyType(depth, types.length > 0, "union");
      if (types.every((other) => branchName(other) !== branchName(type))) types.push(type);
      else finished.length = known;
    }
    return random.bool(0.7) ? types : types.sort(nullLast);
  }

  /** `escapable` says that a value can do without this type, so that it may recurse. */
  function anyType(depth: number, escapable: boolean, except?: string) {
    const simple = ["primitive", "primitive", "primitive", "logical", "logical", "enum", "fixed"];
    const nested = depth > 0 ? ["record", "array", "array", "map", "union", "union", "union"] : [];
    const kinds = [...simple, "reference", ...nested];
    switch (random.pick(kinds.filter((kind) => kind !== except && allowed(kind)))) {
      case "logical":
        return logical();
      case "enum":
        return named("enum", { symbols: random.array(1, 5, (index) => `SYMBOL_${index}`) });
      case "fixed":
        return named("fixed", { size: random.int(1, 20) });
      case "reference": {
        const names = recursion && escapable ? [...finished, ...open, ...open] : finished;
        return names.length > 0 ? random.pick(names) : primitive();
      }
      case "record":
        return record(`Record${++count}`, depth - 1);
      case "array":
        return { type: "array", items: anyType(depth - 1, true) };
      case "map":
        return { type: "map", values: anyType(depth - 1, true) };
      case "union":
        return union(depth - 1);
      default:
        return primitive();
    }
  }

  /** Only `null` moves to the end: another branch may define a name that later ones use. */
  function nullLast(a, b) {
    return Number(a === "null") - Number(b === "null");
  }

  function defaultOf(type) {
    if (Array.isArray(type)) return defaultOf(type[0]);
    if (type.logicalType) return undefined;
    const values = {
      null: () => null,
      boolean: () => random.bool(),
      int: () => random.int(-(2 ** 31), 2 ** 31 - 1),
      long: () => random.int(-(2 ** 40), 2 ** 40),
      float: () => random.int(-999, 999) / 8,
      double: () => random.int(-999, 999) / 10,
      bytes: () => String.fromCharCode(...random.bytes(4)),
      string: () => random.text(5).replaceAll("\0", ""),
      enum: () => random.pick(type.symbols),
      fixed: () => "\u00ff".repeat(type.size),
      array: () => [],
      map: () => ({}),
    };
    return values[type.type ?? type]?.();
  }

  return { ...record(name, depth), namespace };
}

function branchName(type) {
  return type.name ?? type.type ?? type;
}
