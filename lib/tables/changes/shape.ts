// What the lock file remembers of a type, and which changes of it leave stored values readable.

import { compareText } from "../../schema/names.ts";
import { branchName } from "../../model/type_helpers.ts";
import type { RecordEntity, Type } from "../../model/types.ts";
import type { Storage, Stored } from "../view/storage.ts";

/** A type: a scalar such as `"long"`, `"string(254)"` or `"decimal(9,2)"`, or what it is made of. */
export type Shape =
  | string
  | { readonly enum: string }
  | { readonly array: Shape }
  | { readonly map: Shape }
  | { readonly union: { readonly [branch: string]: Shape } }
  | { readonly record: string };

/** The fields of a record that is stored as JSON. The name of one with a default ends in `?`. */
export type RecordShape = { readonly [field: string]: Shape };

/** Records by their full names. */
export type RecordShapes = ReadonlyMap<string, RecordShape>;

const UUID_LENGTH = 36;

/** The wider types that hold every value of a type exactly. */
const WIDER = new Map([
  ["int", ["long", "double"]],
  ["float", ["double"]],
  ["string", ["bytes"]],
  ["decimal", ["big-decimal"]],
  ["fixed", ["bytes"]],
  ["time-millis", ["time-micros"]],
  ["timestamp-millis", ["timestamp-micros"]],
  ["local-timestamp-millis", ["local-timestamp-micros"]],
]);

/** The shape of a column's type. The records that it names are added to `found`. */
export function shapeOf(type: Type, found: Set<RecordEntity>, inJson = false): Shape {
  switch (type.kind) {
    case "array":
      return { array: shapeOf(type.elementType, found, true) };
    case "map":
      return { map: shapeOf(type.elementType, found, true) };
    case "union":
      return { union: sorted(type.types.map((t) => [branchName(t), shapeOf(t, found, true)])) };
    case "record":
      found.add(type);
      return { record: type.schema.fullname };
    case "enum":
      return { enum: type.symbols.toSorted().join(" ") };
    default: {
      const { logicalType, precision, scale } = type;
      const logical = logicalType === "decimal" ? `decimal(${precision},${scale})` : logicalType;
      if (type.kind !== "fixed") return logical ?? type.kind;
      // A column holds the logical value, but JSON holds the bytes.
      return logical && !inJson ? logical : `fixed(${type.size})${logical ? ` ${logical}` : ""}`;
    }
  }
}

/** The shapes of some records, and of all that those refer to. */
export function recordShapes(found: Set<RecordEntity>): RecordShapes {
  const shapes = new Map<string, RecordShape>();
  for (const { schema, fields } of found) {
    const entries = fields.map((field): [string, Shape] => [
      field.name + (field.default === undefined ? "" : "?"),
      shapeOf(field.type, found, true),
    ]);
    shapes.set(schema.fullname, sorted(entries));
  }
  return shapes;
}

/** What a column of this shape stores. */
export function storedAs(shape: Shape): Stored {
  if (typeof shape !== "string") return { storage: "enum" in shape ? "string" : "json" };
  const [name, precision, scale] = partsOf(shape);
  const storage = name === "fixed" ? "bytes" : name === "null" ? "json" : name as Storage;
  if (storage === "string") return { storage, length: precision || undefined };
  return { storage, precision, scale };
}

/** The symbols of an enum; none for any other shape. */
export function symbolsOf(shape: Shape): string[] {
  return typeof shape !== "string" && "enum" in shape ? shape.enum.split(" ").filter(Boolean) : [];
}

/** Whether a scalar or an enum has a new shape that holds each of its values exactly. */
export function widens(old: Shape, now: Shape, inJson: boolean): boolean {
  if (old === now || (old === "null" && !inJson)) return true;
  if (typeof now !== "string") return false;
  const [to, newDigits, newScale] = partsOf(now);
  const holds = (length: number) => to === "string" && (newDigits || Infinity) >= length;
  if (typeof old !== "string") {
    return "enum" in old && holds(0) && symbolsOf(old).every(({ length }) => holds(length));
  }
  const [from, digits, scale] = partsOf(old);
  if (to === "string") {
    return holds(from === "uuid" ? UUID_LENGTH : from === to ? digits || Infinity : NaN);
  }
  if (from === "decimal" && to === "decimal") {
    return (inJson ? newScale === scale : newScale >= scale) &&
      newDigits - newScale >= digits - scale;
  }
  return (!inJson || from === "int") && WIDER.get(from)?.includes(to) === true;
}

function partsOf(scalar: string): [name: string, first: number, second: number] {
  const [name, first, second] = scalar.split(/[(,)]/);
  return [name, Number(first), Number(second)];
}

/** Order means nothing to stored values, so a new order must not be a change. */
function sorted(entries: [string, Shape][]): { [name: string]: Shape } {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}
