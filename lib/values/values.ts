// What a JavaScript value of each Avro type is. Every encoding checks its input with these.

import { quote, suggest } from "../diagnostics/suggest.ts";
import { branchNameOf } from "../schema/names.ts";
import type { EnumSchema, FixedSchema, RecordSchema, UnionSchema } from "../schema/types.ts";
import { refuse, ValueError } from "./value_error.ts";

/** How records are held in JavaScript. */
export interface RecordForm {
  /** A record of these values, which are in the order of the fields. It may keep the array. */
  create(schema: RecordSchema, values: unknown[]): unknown;
  /** The same for many records of one schema, where that is faster. */
  creator?(schema: RecordSchema): (values: unknown[]) => unknown;
  /** A record's values in the order of the fields, `undefined` for unset ones. Refuses others. */
  valuesOf(schema: RecordSchema, record: unknown): readonly unknown[];
}

/** Records as plain objects, with a property for each field. */
export const PLAIN_RECORDS: RecordForm = {
  create: (schema, values) =>
    Object.fromEntries(schema.fields.map(({ name }, index) => [name, values[index]])),
  valuesOf(schema, record) {
    if (!isObject(record)) refuse(`a record ${schema.fullname}`, record);
    return schema.fields.map(({ name }) => Object.hasOwn(record, name) ? record[name] : undefined);
  },
};

/** Whether this is an object with properties, and none of the containers that are values too. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Why a record has no field of this name. */
export function unknownField(schema: RecordSchema, name: string): ValueError {
  const hint = suggest(name, schema.fields.map((field) => field.name)) ?? "It has no fields.";
  return new ValueError(`${schema.fullname} has no field ${quote(name)}. ${hint}`);
}

/** Checks a `null`. */
export function asNull(value: unknown): null {
  return value === null ? value : refuse("null", value);
}

/** Checks a `boolean`. */
export function asBoolean(value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse("a boolean", value);
}

/** Checks an `int`. */
export function asInt(value: unknown): number {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  return refuse("an int (a whole number of 32 bits)", value);
}

/** Checks a `long`, which may be given as a safe integer. */
export function asLong(value: unknown): bigint {
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return value;
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  return refuse("a long (a bigint of 64 bits, or a safe integer)", value);
}

/** Checks a `float`, and rounds it to 32 bits. A finite number never becomes infinite. */
export function asFloat(value: unknown): number {
  const float = Math.fround(asNumber(value));
  if (Number.isFinite(float) || !Number.isFinite(value)) return float;
  return refuse("a number that a float can hold", value);
}

/** Checks a `double`. */
export function asNumber(value: unknown): number {
  return typeof value === "number" ? value : refuse("a number", value);
}

/** Checks a `string`. Half a surrogate pair has no UTF-8, and would be lost. */
export function asString(value: unknown): string {
  if (typeof value !== "string") refuse("a string", value);
  return value.isWellFormed() ? value : refuse("a string with no lone surrogate", value);
}

/** Checks `bytes`. */
export function asBytes(value: unknown): Uint8Array {
  return value instanceof Uint8Array ? value : refuse("a Uint8Array", value);
}

/** Checks the bytes of a `fixed`. */
export function asFixed(schema: FixedSchema, value: unknown): Uint8Array {
  const bytes = asBytes(value);
  return bytes.length === schema.size ? bytes : refuse(`${schema.size} bytes`, value);
}

/** Checks an enum's symbol. */
export function asSymbol(schema: EnumSchema, value: unknown): string {
  if (schema.symbols.includes(value as string)) return value as string;
  return refuse(`a symbol of ${schema.fullname}`, value);
}

/** Checks an array, but not its items. */
export function asArray(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : refuse("an array", value);
}

/** Checks a map, but not its entries. */
export function asMap(value: unknown): ReadonlyMap<unknown, unknown> {
  return value instanceof Map ? value : refuse("a Map", value);
}

/** Whether a union's values, other than `null`, are `{ type, value }`. */
export function isTagged({ types }: UnionSchema): boolean {
  return types.length > 2 || (types.length === 2 && types.every(({ kind }) => kind !== "null"));
}

/** The index of the branch that a union's value takes. */
export function branchOf(union: UnionSchema, value: unknown): number {
  const { types } = union;
  let index = -1;
  if (value === null) index = types.findIndex(({ kind }) => kind === "null");
  else if (!isTagged(union)) index = types.findIndex(({ kind }) => kind !== "null");
  else if (isObject(value)) {
    index = types.findIndex((type) => type.kind !== "null" && branchNameOf(type) === value.type);
  }
  if (index >= 0) return index;
  const names = types.map(branchNameOf).join(", ");
  if (!isTagged(union)) refuse(`a value of [${names}]`, value);
  if (isObject(value) && "type" in value) refuse(`a type of [${names}]`, value.type);
  return refuse(`{ type, value } with a type of [${names}]`, value);
}
