// Avro's JSON encoding of values. A logical type has its underlying form there: a date is a number.

import { Buffer } from "node:buffer";
import type { Source } from "../diagnostics/diagnostic.ts";
import { quote } from "../diagnostics/suggest.ts";
import { SofaError } from "../diagnostics/sofa_error.ts";
import { defaultValue } from "./default_value.ts";
import { describe, type JsonNode, type ObjectNode, stringifyJson } from "../schema/json_node.ts";
import { conversionOf, decimalOf, type Mapping } from "./logical.ts";
import { branchNameOf } from "../schema/names.ts";
import { type Content, parseJsonAs } from "../schema/parse_json.ts";
import type {
  EnumSchema,
  FixedSchema,
  PrimitiveType,
  RecordSchema,
  Schema,
  UnionSchema,
} from "../schema/types.ts";
import { shortestFloat } from "./plain_json/runtime/scalars.ts";
import { deeper, inField, inItem, ValueError } from "./value_error.ts";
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
  isTagged,
  PLAIN_RECORDS,
  type RecordForm,
  unknownField,
} from "./values.ts";

type Scalar = PrimitiveType | EnumSchema | FixedSchema;
type Container = Extract<Schema, { kind: "array" | "map" }>;

const VALUE: Content = {
  // A union puts an object around each level of a value.
  checkDepth: (depth) => deeper((depth >> 1) - 1),
  empty: ["Invalid JSON: the text is empty", "Give one value in Avro's JSON encoding."],
  several: "Give one value at a time.",
};

/** Parses the text of a value. `JSON.parse` would round longs, and sort a map's numeric keys. */
export function parseAvroJson(source: Source): JsonNode {
  return parseJsonAs(VALUE, source);
}

/** The JavaScript value of JSON text. An absent field takes its default. Throws `ValueError`. */
export function fromAvroJson(
  schema: Schema,
  text: string,
  records: RecordForm = PLAIN_RECORDS,
  convert: Mapping["conversionOf"] = conversionOf,
): unknown {
  return read(schema, parse(asString(text)), { records, conversionOf: convert }, 0);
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

function parse(text: string): JsonNode {
  try {
    return parseAvroJson({ path: "", text });
  } catch (error) {
    if (!(error instanceof SofaError)) throw error;
    const [{ message }] = error.diagnostics;
    throw new ValueError(`this is no JSON: ${message.replace("Invalid JSON: ", "")}`);
  }
}

function refuse(wanted: string, json: JsonNode): never {
  throw new ValueError(`expected ${wanted}, found ${describe(json)}`);
}

// Reading and writing use loops and small functions, so that the stack holds 1,000 levels.

function read(type: Schema, json: JsonNode, mapping: Mapping, depth: number): unknown {
  switch (type.kind) {
    case "array":
    case "map":
      return readItems(type, json, mapping, deeper(depth));
    case "record":
      return readRecord(type, json, mapping, deeper(depth));
    case "union": {
      const { branch, inner } = readBranch(type, json);
      const value = read(branch, inner, mapping, depth);
      return branch.kind !== "null" && isTagged(type)
        ? { type: branchNameOf(branch), value }
        : value;
    }
    default: {
      const underlying = readScalar(type, json);
      return mapping.conversionOf(type)?.toValue(underlying) ?? underlying;
    }
  }
}

function readItems(type: Container, json: JsonNode, mapping: Mapping, depth: number) {
  const items = new Map<number | string, unknown>();
  for (const [key, item] of itemsOf(type, json)) {
    try {
      items.set(key, read(type.elementType, item, mapping, depth));
    } catch (error) {
      throw inItem(error, key);
    }
  }
  return type.kind === "map" ? items : [...items.values()];
}

function itemsOf({ kind }: Container, json: JsonNode): Iterable<[number | string, JsonNode]> {
  if (kind === "map") return json.kind === "object" ? membersOf(json) : refuse("an object", json);
  return json.kind === "array" ? json.items.entries() : refuse("an array", json);
}

function membersOf({ entries }: ObjectNode): Map<string, JsonNode> {
  const members = new Map<string, JsonNode>();
  for (const { key, value } of entries) {
    if (members.has(key)) throw new ValueError(`the key ${quote(key)} occurs twice`);
    members.set(asString(key), value);
  }
  return members;
}

function readRecord(type: RecordSchema, json: JsonNode, mapping: Mapping, depth: number) {
  const given = fieldsOf(type, json);
  const values = [];
  for (const field of type.fields) {
    const node: JsonNode | undefined = given[values.length];
    try {
      values.push(
        node
          ? read(field.type, node, mapping, depth)
          : defaultValue(field, mapping.records, mapping.conversionOf),
      );
    } catch (error) {
      throw inField(error, field.name);
    }
  }
  return mapping.records.create(type, values);
}

/** What an object has for each field of a record. */
function fieldsOf(type: RecordSchema, json: JsonNode): (JsonNode | undefined)[] {
  if (json.kind !== "object") refuse(`an object for ${type.fullname}`, json);
  const members = membersOf(json);
  const given = type.fields.map(({ name }) => members.get(name));
  for (const { name } of type.fields) members.delete(name);
  for (const name of members.keys()) throw unknownField(type, name);
  return given;
}

function readBranch({ types }: UnionSchema, json: JsonNode): { branch: Schema; inner: JsonNode } {
  const only = json.kind === "object" && json.entries.length === 1 ? json.entries[0] : undefined;
  const isNull = json.kind === "constant" && json.value === null;
  const branch = types.find((type) =>
    type.kind === "null" ? isNull : branchNameOf(type) === only?.key
  );
  if (branch) return { branch, inner: only?.value ?? json };
  const forms = types.map((type) => type.kind === "null" ? "null" : `{"${branchNameOf(type)}": …}`);
  return refuse(forms.join(" or ") || "no value, as the union is empty", json);
}

function readScalar(type: Scalar, json: JsonNode): unknown {
  const value = json.kind === "object" ? {} : json.kind === "array" ? [] : json.value;
  switch (type.kind) {
    case "long":
      if (json.kind !== "number") refuse("a long, as a number with no quotes", json);
      return asLong(value);
    case "float":
    case "double":
      if (value === "NaN" || value === "Infinity" || value === "-Infinity") return Number(value);
      if (json.kind !== "number") refuse("a number", json);
      if (Number.isFinite(Number(value))) return checked(type, Number(value));
      throw new ValueError(`this number is too large for a ${type.kind}`);
    case "bytes":
    case "fixed":
      return checked(type, readBytes(type, json));
    default:
      return checked(type, value);
  }
}

function readBytes(type: PrimitiveType | FixedSchema, json: JsonNode): Uint8Array {
  const form = "a string with one character from \\u0000 to \\u00ff for each byte";
  const isDecimal = type.logicalType === "decimal";
  const wanted = isDecimal
    ? `the bytes of a decimal of at most ${type.precision} digits, unscaled and in two's complement, as ${form}`
    : form;
  if (json.kind !== "string" || /[\u0100-\uffff]/.test(json.value)) refuse(wanted, json);
  const bytes = new Uint8Array(Buffer.from(json.value, "latin1"));
  // This catches most amounts that are written as their digits, such as "12.50".
  const fits = () =>
    bytes.length > 0 && decimalOf(bytes, 0).replace("-", "").length <= type.precision!;
  return !isDecimal || fits() ? bytes : refuse(wanted, json);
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
    case "map":
      return writeItems(type, value, mapping, deeper(depth));
    case "record":
      return writeRecord(type, value, mapping, deeper(depth));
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

function writeItems(type: Container, value: unknown, mapping: Mapping, depth: number): string {
  const isMap = type.kind === "map";
  const texts = [];
  for (const [key, item] of isMap ? asMap(value) : asArray(value).entries()) {
    const label = isMap ? `${JSON.stringify(asString(key))}:` : "";
    try {
      texts.push(label + write(type.elementType, item, mapping, depth));
    } catch (error) {
      throw inItem(error, key as number | string);
    }
  }
  return isMap ? `{${texts.join(",")}}` : `[${texts.join(",")}]`;
}

function writeRecord(type: RecordSchema, record: unknown, mapping: Mapping, depth: number): string {
  const values = mapping.records.valuesOf(type, record);
  const members: string[] = [];
  for (const field of type.fields) {
    try {
      let value = values[members.length];
      if (value === undefined) value = defaultValue(field, mapping.records, mapping.conversionOf);
      members.push(`"${field.name}":${write(field.type, value, mapping, depth)}`);
    } catch (error) {
      throw inField(error, field.name);
    }
  }
  return `{${members.join(",")}}`;
}
