// Avro's JSON encoding of values. A logical type has its underlying form there: a date is a number.

import { Buffer } from "node:buffer";
import { messageOf } from "../diagnostics/sofa_error.ts";
import { defaultValue } from "./default_value.ts";
import { stringifyJson } from "./json_node.ts";
import { conversionOf, type Mapping } from "./logical_values.ts";
import { branchNameOf } from "./names.ts";
import type {
  EnumSchema,
  FixedSchema,
  PrimitiveType,
  RecordSchema,
  Schema,
  UnionSchema,
} from "./types.ts";
import { deeper, inField, inItem, refuse, ValueError } from "./value_error.ts";
import {
  asArray,
  asBoolean,
  asBytes,
  asFixed,
  asFloat,
  asInt,
  asLong,
  asMap,
  asNull,
  asNumber,
  asString,
  asSymbol,
  branchOf,
  isObject,
  isTagged,
  PLAIN_RECORDS,
  type RecordForm,
  unknownField,
} from "./values.ts";

type Scalar = PrimitiveType | EnumSchema | FixedSchema;

/** The JavaScript value of JSON text. An absent field takes its default. Throws `ValueError`. */
export function fromAvroJson(
  schema: Schema,
  text: string,
  records: RecordForm = PLAIN_RECORDS,
  convert: Mapping["conversionOf"] = conversionOf,
): unknown {
  return read(schema, parseExactly(asString(text)), { records, conversionOf: convert }, 0);
}

/** A JavaScript value as compact JSON. An unset field takes its default. Throws `ValueError`. */
export function toAvroJson(
  schema: Schema,
  value: unknown,
  records: RecordForm = PLAIN_RECORDS,
  convert: Mapping["conversionOf"] = conversionOf,
): string {
  return write(schema, value, { records, conversionOf: convert }, 0);
}

function parseExactly(text: string): unknown {
  const exact = (_key: string, value: unknown, context?: { source?: string }) =>
    typeof value === "number" && !Number.isSafeInteger(value) &&
      /^-?\d{16,19}$/.test(context?.source ?? "")
      ? BigInt(context!.source!)
      : value;
  try {
    return /\d{16}/.test(text) ? JSON.parse(text, exact) : JSON.parse(text);
  } catch (error) {
    throw new ValueError(`this is no JSON: ${messageOf(error)}`);
  }
}

function item<T>(key: number | string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inItem(error, key);
  }
}

function read(type: Schema, json: unknown, mapping: Mapping, depth: number): unknown {
  switch (type.kind) {
    case "array":
    case "map": {
      const inner = deeper(depth);
      const element = (value: unknown, key: number | string) =>
        item(key, () => read(type.elementType, value, mapping, inner));
      if (type.kind === "array") return asArray(json).map(element);
      if (!isObject(json)) refuse("an object", json);
      return new Map(Object.keys(json).map((key) => [asString(key), element(json[key], key)]));
    }
    case "record":
      return readRecord(type, json, mapping, deeper(depth));
    case "union": {
      const [branch, inner] = readBranch(type, json);
      const value = read(branch, inner, mapping, depth);
      return json !== null && isTagged(type) ? { type: branchNameOf(branch), value } : value;
    }
    default: {
      const underlying = readScalar(type, json);
      return mapping.conversionOf(type)?.toValue(underlying) ?? underlying;
    }
  }
}

function readRecord(type: RecordSchema, json: unknown, mapping: Mapping, depth: number) {
  if (!isObject(json)) refuse(`an object for ${type.fullname}`, json);
  const unknown = new Set(Object.keys(json));
  for (const { name } of type.fields) unknown.delete(name);
  for (const name of unknown) throw unknownField(type, name);
  const values = type.fields.map((field) => {
    try {
      return Object.hasOwn(json, field.name)
        ? read(field.type, json[field.name], mapping, depth)
        : defaultValue(field, mapping.records, mapping.conversionOf);
    } catch (error) {
      throw inField(error, field.name);
    }
  });
  return mapping.records.create(type, values);
}

function readBranch({ types }: UnionSchema, json: unknown): [Schema, unknown] {
  const entries = isObject(json) ? Object.entries(json) : [];
  const [name, inner] = entries.length === 1 ? entries[0] : [];
  const branch = types.find((type) =>
    type.kind === "null" ? json === null : branchNameOf(type) === name
  );
  if (branch) return [branch, inner ?? null];
  const forms = types.map((type) => type.kind === "null" ? "null" : `{"${branchNameOf(type)}": …}`);
  return refuse(forms.join(" or ") || "no value, as the union is empty", json);
}

function readScalar(type: Scalar, json: unknown): unknown {
  switch (type.kind) {
    case "float":
    case "double": {
      const special = json === "NaN" || json === "Infinity" || json === "-Infinity";
      return checked(type, special || typeof json === "bigint" ? Number(json) : json);
    }
    case "bytes":
    case "fixed":
      if (typeof json !== "string" || /[\u0100-\uffff]/.test(json)) {
        refuse("a string with one character from \\u0000 to \\u00ff for each byte", json);
      }
      return checked(type, new Uint8Array(Buffer.from(json, "latin1")));
    default:
      return checked(type, json);
  }
}

/** Checks the underlying value of a type that holds no others. */
export function checked(
  type: Scalar,
  value: unknown,
): null | boolean | number | bigint | string | Uint8Array {
  switch (type.kind) {
    case "null":
      return asNull(value);
    case "boolean":
      return asBoolean(value);
    case "int":
      return asInt(value);
    case "long":
      return asLong(value);
    case "float":
      return asFloat(value);
    case "double":
      return asNumber(value);
    case "string":
      return asString(value);
    case "bytes":
      return asBytes(value);
    case "fixed":
      return asFixed(type, value);
    case "enum":
      return asSymbol(type, value);
  }
}

function write(type: Schema, value: unknown, mapping: Mapping, depth: number): string {
  switch (type.kind) {
    case "array":
    case "map": {
      const inner = deeper(depth);
      const element = (each: unknown, key: number | string) =>
        item(key, () => write(type.elementType, each, mapping, inner));
      if (type.kind === "array") return `[${Array.from(asArray(value), element).join(",")}]`;
      const members = [...asMap(value)].map(([key, each]) =>
        `${JSON.stringify(asString(key))}:${element(each, key as string)}`
      );
      return `{${members.join(",")}}`;
    }
    case "record": {
      const inner = deeper(depth);
      const values = mapping.records.valuesOf(type, value);
      const members = type.fields.map((field, index) => {
        try {
          const each = values[index] === undefined
            ? defaultValue(field, mapping.records, mapping.conversionOf)
            : values[index];
          return `"${field.name}":${write(field.type, each, mapping, inner)}`;
        } catch (error) {
          throw inField(error, field.name);
        }
      });
      return `{${members.join(",")}}`;
    }
    case "union": {
      const branch = type.types[branchOf(type, value)];
      if (value === null) return "null";
      const inner = isTagged(type) ? (value as { value: unknown }).value : value;
      return `{"${branchNameOf(branch)}":${write(branch, inner, mapping, depth)}}`;
    }
    default: {
      const scalar = checked(type, mapping.conversionOf(type)?.toUnderlying(value) ?? value);
      if (scalar instanceof Uint8Array) {
        return JSON.stringify(Buffer.from(scalar).toString("latin1"));
      }
      return stringifyJson(type.kind === "float" ? shortestFloat(scalar as number) : scalar);
    }
  }
}

/** The number with the fewest digits that is still this float: 0.1, not 0.10000000149011612. */
function shortestFloat(float: number): number {
  for (let digits = 1; digits < 10 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}
