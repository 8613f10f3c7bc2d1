// A record's fields, put together with the slots that the lock file gave them.

import { type Field, nonNull, promotes, type RecordEntity, type Type } from "@sofa/cli/template";
import { readerOf } from "./holders.ts";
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

/** The signature that a slot has if it holds this field. */
export function typeIn({ boxed }: Pick<Slot, "boxed">, { type }: Field): string {
  return boxed ? `box<${signature(type)}>` : signature(type);
}

/** The record's fields in order. It may be under any generator's naming. */
export function fieldsOf(record: RecordEntity, state: FlatBuffersState): Stored[] {
  const all = state.tables[record.schema.fullname];
  const slots = Map.groupBy(all.filter(({ dropped }) => dropped === undefined), (it) => it.field);
  const removed = Map.groupBy(
    all.filter(({ dropped, buried }) => dropped !== undefined && !buried),
    ({ field: name, dropped }) => {
      const later = record.fields.filter((field) => slots.get(field.name)![0].id > dropped!);
      // Where the time of the removal is not known, an alias may be older, and takes nothing.
      const namesake = dropped === -1 && later.find((field) => field.name === name);
      return namesake || readerOf(name, later);
    },
  );
  return record.fields.map((field) => {
    const own = slots.get(field.name)!;
    const slot = own.find((slot) => slot.type === typeIn(slot, field))!;
    const earlier = [...own, ...removed.get(field) ?? []]
      .filter((other) => other !== slot && other.type !== "null");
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
  const target = targets.find((target) => promotes(old, signature(target)));
  return target && { stored: { kind: old as "int", props: {} }, target };
}
