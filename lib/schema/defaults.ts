import type { Diagnostic, Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import { decimalAdvice, doubtDecimal, doubtNull } from "./doubtful_defaults.ts";
import { describe, type JsonNode, type NumberNode } from "./json_node.ts";
import { MAX_IMPLIED_VALUES, MAX_VALUE_DEPTH } from "./limits.ts";
import { branchNameOf } from "./names.ts";
import type {
  DefaultValue,
  EnumSchema,
  FieldSchema,
  RecordSchema,
  Schema,
  UnionSchema,
} from "./types.ts";

/** Why a JSON value is no value of a type. Not thrown: a union tries its branches in turn. */
class Mismatch {
  /** The hint is put off, since most mismatches are never shown. */
  constructor(readonly at: Span, readonly cause: string, readonly hint: () => string | undefined) {}
}

type Outcome = DefaultValue | Mismatch;

/** A field's default, with the levels and the number of values in it once it is written out. */
interface Measured {
  readonly value: Outcome;
  readonly height: number;
  readonly size: number;
}

const TOO_DEEP = `it is beyond the limit of ${MAX_VALUE_DEPTH} levels in a value`;
const TOO_LARGE = "it is beyond the limit of a million values taken from other defaults";
const endHint = () => "End the recursion with null or an empty list.";

/** Checks defaults against their types. A record's default may lean on its fields' defaults. */
export class Defaults {
  /** Warnings of the defaults that are valid, but surely not meant. */
  readonly doubts: Diagnostic[] = [];
  readonly #written: ReadonlyMap<FieldSchema, JsonNode>;
  readonly #fields = new Map<FieldSchema, Measured>();
  /** Unions of records that hold unions of records would otherwise be tried exponentially often. */
  readonly #unions = new Map<JsonNode, Map<Schema, Outcome>>();
  readonly #symbols = new Map<EnumSchema, ReadonlySet<unknown>>();
  #depth = 0;
  #deepest = 0;
  #size = 0;
  #implied = 0;

  constructor(written: ReadonlyMap<FieldSchema, JsonNode>) {
    this.#written = written;
  }

  /** The value of a field's default. */
  of(field: FieldSchema): DefaultValue {
    this.#implied = 0;
    const value = this.#read(this.#written.get(field)!, field.type);
    if (!(value instanceof Mismatch)) return value;
    const { at, cause, hint } = value;
    return fail(`Invalid default of the field ${quote(field.name)}: ${cause}`, {
      at,
      hint: hint(),
    });
  }

  /** The value of a field that the object at `at` leaves out. */
  #leftOut(field: FieldSchema, at: Span): Outcome {
    const { value, height, size } = this.#fields.get(field) ?? this.#measure(field);
    if (value instanceof Mismatch) return value;
    // The value is shared here, but whoever writes it out pays for all of it.
    this.#deepest = Math.max(this.#deepest, this.#depth + height);
    this.#size += size;
    this.#implied += size;
    if (this.#depth + height > MAX_VALUE_DEPTH) return new Mismatch(at, TOO_DEEP, endHint);
    return this.#implied > MAX_IMPLIED_VALUES ? new Mismatch(at, TOO_LARGE, endHint) : value;
  }

  #measure(field: FieldSchema): Measured {
    const node = this.#written.get(field)!;
    const circular = new Mismatch(node, "it contains itself", endHint);
    this.#fields.set(field, { value: circular, height: 0, size: 0 });
    const outer = [this.#deepest, this.#size, this.#implied];
    [this.#deepest, this.#size, this.#implied] = [this.#depth, 0, 0];
    const value = this.#read(node, field.type);
    const measured = { value, height: this.#deepest - this.#depth, size: this.#size };
    [this.#deepest, this.#size, this.#implied] = outer;
    this.#fields.set(field, measured);
    return measured;
  }

  #read(node: JsonNode, type: Schema): Outcome {
    if (this.#depth === MAX_VALUE_DEPTH) return new Mismatch(node, TOO_DEEP, endHint);
    this.#size++;
    this.#deepest = Math.max(this.#deepest, ++this.#depth);
    const value = this.#readKind(node, type);
    this.#depth--;
    return value !== undefined ? value : mismatch(node, type);
  }

  #readKind(node: JsonNode, type: Schema): Outcome | undefined {
    switch (type.kind) {
      case "array": {
        if (node.kind !== "array") return undefined;
        const items = node.items.map((item) => this.#read(item, type.elementType));
        return items.find((item) => item instanceof Mismatch) ?? items as DefaultValue[];
      }
      case "map": {
        if (node.kind !== "object") return undefined;
        const entries = new Map<string, DefaultValue>();
        for (const { key, value } of node.entries) {
          const item = this.#read(value, type.elementType);
          if (item instanceof Mismatch) return item;
          entries.set(key, item);
        }
        return entries;
      }
      case "record":
        return this.#readRecord(node, type);
      case "enum": {
        if (!this.#symbols.has(type)) this.#symbols.set(type, new Set(type.symbols));
        const isSymbol = node.kind === "string" && this.#symbols.get(type)!.has(node.value);
        return isSymbol ? node.value : undefined;
      }
      case "union": {
        if (node.kind === "constant" && node.value === null && type.types.some(isNull)) return null;
        if ("value" in node) return this.#readUnion(node, type);
        const tried = this.#unions.get(node) ?? new Map<Schema, Outcome>();
        this.#unions.set(node, tried);
        if (!tried.has(type)) tried.set(type, this.#readUnion(node, type));
        return tried.get(type);
      }
      default: {
        const value = "value" in node ? scalar(node.value, type) : undefined;
        if (value instanceof Uint8Array && node.kind === "string" && isDecimal(type)) {
          const doubt = doubtDecimal(node, value, type);
          if (doubt) this.doubts.push(doubt);
        }
        return value;
      }
    }
  }

  #readRecord(node: JsonNode, record: RecordSchema): Outcome | undefined {
    if (node.kind !== "object") return undefined;
    const values: [string, DefaultValue][] = [];
    const members = new Map(node.entries.map(({ key, value }) => [key, value]));
    for (const field of record.fields) {
      const given = members.get(field.name);
      if (!given && !this.#written.has(field)) {
        const hint = () => "Add it here, or give that field a default of its own.";
        return new Mismatch(node, `it lacks ${quote(field.name)} of ${record.fullname}`, hint);
      }
      const value = given ? this.#read(given, field.type) : this.#leftOut(field, node);
      if (value instanceof Mismatch) return value;
      values.push([field.name, value]);
    }
    return Object.fromEntries(values);
  }

  #readUnion(node: JsonNode, union: UnionSchema): Outcome {
    const others = union.types.filter(({ kind }) => kind !== "null");
    let failure: Mismatch | undefined;
    for (const branch of union.types) {
      const value = this.#read(node, branch);
      if (value instanceof Mismatch) {
        if (branch.kind !== "null" && others.length === 1) failure = value;
        continue;
      }
      const isWord = node.kind === "string" && node.value === "null" && branch.kind !== "enum";
      if (isWord && union.types.some(isNull)) this.doubts.push(doubtNull(node));
      if (branch.kind === "null" || others.length === 1) return value;
      return { type: branchNameOf(branch), value };
    }
    return failure ?? mismatch(node, union);
  }
}

function isNull({ kind }: Schema): boolean {
  return kind === "null";
}

function isDecimal(type: Schema): boolean {
  return "logicalType" in type && type.logicalType === "decimal";
}

/** The number in a default such as `"1.5"`, which Avro 1.11 takes for a `float` or a `double`. */
export function numberInQuotes(node: JsonNode, type: Schema): NumberNode | undefined {
  if (node.kind !== "string" || (type.kind !== "float" && type.kind !== "double")) return undefined;
  const [, number] =
    /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[fd]?$/i.exec(node.value.trim()) ?? [];
  return number ? { ...node, kind: "number", value: Number(number) } : undefined;
}

type Scalar = string | number | bigint | boolean | null;

function scalar(value: Scalar, type: Schema): DefaultValue | undefined {
  const whole = typeof value === "bigint" || Number.isInteger(value)
    ? BigInt(value as number | bigint)
    : undefined;
  switch (type.kind) {
    case "null":
      return value === null ? null : undefined;
    case "boolean":
      return typeof value === "boolean" ? value : undefined;
    case "string":
      return typeof value === "string" ? value : undefined;
    case "int":
      return whole !== undefined && BigInt.asIntN(32, whole) === whole ? Number(whole) : undefined;
    case "long":
      return whole !== undefined && BigInt.asIntN(64, whole) === whole ? whole : undefined;
    case "float":
    case "double": {
      // JSON has no numbers for these three, so Avro writes them as strings.
      const special = value === "NaN" || value === "Infinity" || value === "-Infinity";
      if (!special && typeof value !== "number" && typeof value !== "bigint") return undefined;
      return Number(value);
    }
    case "bytes":
    case "fixed": {
      if (typeof value !== "string") return undefined;
      if (type.kind === "fixed" && value.length !== type.size) return undefined;
      if (/[\u0100-\uffff]/.test(value)) return undefined;
      return Uint8Array.from(value, (character) => character.charCodeAt(0));
    }
  }
}

function mismatch(node: JsonNode, type: Schema): Mismatch {
  const wanted = type.kind === "union"
    ? `[${type.types.map(branchNameOf).join(", ")}]`
    : branchNameOf(type);
  return new Mismatch(
    node,
    `${describe(node)} is no value of ${wanted}`,
    () => hintFor(node, type),
  );
}

function hintFor(node: JsonNode, type: Schema): string | undefined {
  if (node.kind === "constant" && node.value === null) {
    return "Remove the default, or write a value of the type: both keep the bytes as they are. " +
      'A union, ["null", …], would allow null, but changes them.';
  }
  const advice = "value" in node && "logicalType" in type && isDecimal(type) &&
    decimalAdvice(String(node.value), type);
  if (advice) return `A decimal's default is the bytes of its unscaled number. ${advice}`;
  if (node.kind === "string" && node.value === "null" && type.kind !== "null") {
    return 'For no value, write null without quotes. If the type has no "null", remove the default.';
  }
  const bytes = "one character from \\u0000 to \\u00ff for each byte";
  switch (type.kind) {
    case "null":
      return "Write null, without quotes.";
    case "boolean":
      return "Write true or false, without quotes.";
    case "int":
    case "long":
      return `Write a whole number that fits ${
        type.kind === "int" ? 32 : 64
      } bits, without quotes.`;
    case "float":
    case "double":
      return "Write a number, without quotes.";
    case "string":
      return "Write it in double quotes.";
    case "bytes":
      return `Write a string with ${bytes}.`;
    case "fixed":
      return `Write a string of length ${type.size}, with ${bytes}.`;
    case "enum":
      return suggest(node.kind === "string" ? node.value : "", type.symbols);
    case "array":
      return "Write a list, such as [].";
    case "map":
    case "record":
      return "Write an object, such as {}.";
    case "union":
      return "Write a value of one of its branches.";
  }
}
