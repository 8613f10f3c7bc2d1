// What a buffer that lacks a field reads as.

import { type Field, nonNull } from "@sofa/cli/template";
import type { Slot } from "./lock.ts";
import { isScalar, isVoid } from "./wire.ts";

/** Every symbol that each enum has had, by its Avro full name. */
export type Enums = ReadonlyMap<string, readonly string[]>;

/** The default of a scalar or an enum, as FlatBuffers writes it; `undefined` for zero. */
export function defaultOf(
  { type, nullable, default: value }: Field,
  enums: Enums,
): string | undefined {
  const only = nonNull(type);
  if (only.kind === "enum" && typeof value === "string") {
    return String(enums.get(only.schema.fullname)!.indexOf(value) + 1);
  }
  if (isVoid(type) || (isScalar(type) && nullable)) return "null";
  if (!isScalar(type)) return undefined;
  const rounded = only.kind === "float" ? Math.fround(Number(value ?? 0)) : value;
  if (Number.isNaN(rounded)) return "nan";
  if (rounded === Infinity || rounded === -Infinity) return rounded > 0 ? "inf" : "-inf";
  return rounded ? String(value) : undefined;
}

/** A field's default in words, if buffers from before the field read as something else. */
export function strayDefault(field: Field, slot: Slot, enums: Enums): string | undefined {
  const { type, nullable, default: value } = field;
  if (!slot.late || slot.boxed || value === undefined) return undefined;
  const isInTable = nonNull(type).kind === "enum" || (isScalar(type) && !nullable);
  const isFollowed = isInTable
    ? defaultOf(field, enums) === slot.default
    : !nullable || value === null;
  if (isFollowed) return undefined;
  return typeof value === "object" && value !== null ? "that is not null" : String(value);
}
