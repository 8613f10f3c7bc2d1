// What the lock file remembers of a type, and which changes of it leave stored values readable.

import { compareText } from "../../schema/names.ts";
import { branchName } from "../../model/type_helpers.ts";
import type { RecordEntity, Type } from "../../model/types.ts";
import type { Storage, Stored } from "../view/storage.ts";

/** A type: a scalar such as `"long"` or `"decimal(9,2)"`, or what it is made of. */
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

/** The wider types that hold every value of a type exactly. */
const WIDER = new Map([
  ["int", ["long", "double"]],
  ["float", ["double"]],
  ["string", ["bytes"]],
  ["uuid", ["string"]],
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
  return { storage, precision, scale };
}

/** The symbols of an enum; none for any other shape. */
export function symbolsOf(shape: Shape): string[] {
  return typeof shape !== "string" && "enum" in shape ? shape.enum.split(" ").filter(Boolean) : [];
}

/**
 * Gives a function that says why a column's values may not fit its new shape, or `undefined` if
 * they all do. A column can be converted, but JSON must be readable as it stands.
 */
export function shapeChecker(
  oldRecords: RecordShapes,
  newRecords: RecordShapes,
): (old: Shape, now: Shape) => string | undefined {
  const fitting = new Set<string>();
  return (oldColumn, newColumn) => {
    const visited = new Set<string>();
    const pending: [Shape, Shape, string][] = [[oldColumn, newColumn, ""]];
    for (const [old, now, place] of pending) {
      const inner = (a: Shape, b: Shape, at = place || "its JSON") => pending.push([a, b, at]);
      const subject = place ? `a type in ${place}` : "its type";
      const changed = `${subject} changes from ${nameOf(old)} to ${nameOf(now)}`;
      if (typeof old === "string" || typeof now === "string") {
        if (!widens(old, now, place !== "")) return changed;
      } else if ("enum" in old && "enum" in now) {
        const kept = new Set(symbolsOf(now));
        const lost = symbolsOf(old).filter((symbol) => !kept.has(symbol));
        if (lost.length > 0) return `${subject} loses the symbol ${lost.join(", ")}`;
      } else if ("array" in old && "array" in now) inner(old.array, now.array);
      else if ("map" in old && "map" in now) inner(old.map, now.map);
      else if ("union" in old && "union" in now) {
        for (const [branch, shape] of Object.entries(old.union)) {
          if (!Object.hasOwn(now.union, branch)) return `${subject} loses the branch ${branch}`;
          inner(shape, now.union[branch]);
        }
      } else if ("record" in old && "record" in now) {
        const pair = `${old.record} ${now.record}`;
        if (fitting.has(pair) || visited.has(pair)) continue;
        visited.add(pair);
        const before = fieldsOf(oldRecords.get(old.record)!);
        const after = fieldsOf(newRecords.get(now.record)!);
        for (const name of before.keys()) {
          if (!after.has(name)) return `its JSON has the field ${name}, which ${now.record} lacks`;
        }
        for (const [name, { shape, hasDefault }] of after) {
          const was = before.get(name);
          if (!hasDefault && (!was || was.hasDefault)) {
            return `its JSON may lack ${now.record}.${name}, which has no default`;
          }
          if (was) inner(was.shape, shape, `the JSON of ${now.record}.${name}`);
        }
      } else return changed;
    }
    for (const pair of visited) fitting.add(pair);
  };
}

/** Whether a scalar or an enum has a new shape that holds each of its values exactly. */
export function widens(old: Shape, now: Shape, inJson: boolean): boolean {
  if (old === now || (old === "null" && !inJson)) return true;
  if (typeof now !== "string") return false;
  if (typeof old !== "string") return "enum" in old && now === "string";
  const [from, digits, scale] = partsOf(old);
  const [to, newDigits, newScale] = partsOf(now);
  if (from === "decimal" && to === "decimal") {
    return (inJson ? newScale === scale : newScale >= scale) &&
      newDigits - newScale >= digits - scale;
  }
  return (!inJson || from === "int" || from === "uuid") && WIDER.get(from)?.includes(to) === true;
}

function partsOf(scalar: string): [name: string, first: number, second: number] {
  const [name, first, second] = scalar.split(/[(,)]/);
  return [name, Number(first), Number(second)];
}

function nameOf(shape: Shape): string {
  if (typeof shape === "string") return shape;
  return "union" in shape ? `[${Object.keys(shape.union).join(", ")}]` : Object.keys(shape)[0];
}

function fieldsOf(record: RecordShape): Map<string, { shape: Shape; hasDefault: boolean }> {
  return new Map(
    Object.entries(record).map((
      [key, shape],
    ) => [key.replace("?", ""), { shape, hasDefault: key.endsWith("?") }]),
  );
}

/** Order means nothing to stored values, so a new order must not be a change. */
function sorted(entries: [string, Shape][]): { [name: string]: Shape } {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}
