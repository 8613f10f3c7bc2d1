// A record's fields, put together with the slots that the lock file gave them.

import { type Field, nonNull, type RecordEntity, type Type } from "@sofa/cli/template";
import type { FlatBuffersState, Slot } from "./lock.ts";
import { isVoid, layOut, signature, type Wire } from "./wire.ts";

/** A field and where it is stored. */
export interface Stored {
  readonly field: Field;
  readonly slot: Slot;
  readonly wire: Wire;
  /** Where older buffers have it, from before its type changed. */
  readonly earlier: readonly Slot[];
}

/** Avro's rules for reading a value as a wider type. */
const WIDER: Readonly<Record<string, readonly string[]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

/** The signature that a slot has if it holds this field. */
export function typeIn({ boxed }: Pick<Slot, "boxed">, { type }: Field): string {
  return boxed ? `box<${signature(type)}>` : signature(type);
}

/** The record's fields in order. It may be under any generator's naming. */
export function fieldsOf(record: RecordEntity, state: FlatBuffersState): Stored[] {
  const slots = Map.groupBy(state.tables[record.schema.fullname], ({ field }) => field);
  return record.fields.map((field) => {
    const own = slots.get(field.name)!;
    const slot = own.find((slot) => slot.type === typeIn(slot, field))!;
    const aliased = field.aliases
      .filter((alias) => record.fields.every(({ name }) => name !== alias))
      .flatMap((alias) => slots.get(alias) ?? []);
    const earlier = [...own, ...aliased].filter((other) => other !== slot && other.type !== "null");
    return { field, slot, wire: layOut(field.type, slot).wire, earlier };
  });
}

/** How to read an earlier slot as a field's new type, if Avro's rules and its form allow that. */
export function promotion(slot: Slot, type: Type): { stored: Type; target: Type } | undefined {
  if (slot.type === "null") return { stored: { kind: "null", props: {} }, target: type };
  const old = slot.type.replace(/^optional<(.*)>$/, "$1");
  const only = nonNull(type);
  const targets = (only.kind === "union" ? only.types : [only]).filter((each) => !isVoid(each));

  // Helper tables and union tags belong to their slot, and are not read from another.
  const same = !slot.stem &&
    targets.find((target) => signature(target) === old || target.kind === old);
  if (same) return { stored: same, target: same };
  const target = targets.find((target) => WIDER[old]?.includes(signature(target)));
  return target && { stored: { kind: old as "int", props: {} }, target };
}
