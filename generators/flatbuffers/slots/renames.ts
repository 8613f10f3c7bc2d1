// Moves what the lock file knows of a renamed type to its new name.

import { type Entity, matchTypes, type Model, type RowOrigin } from "@sofa/cli/template";
import type { FlatBuffersState, Slot } from "./lock.ts";

/** The slots and symbols of the last run, under today's names of the types. */
export function followTypes(
  { tables, enums, retired = [] }: FlatBuffersState,
  model: Model,
  rows: ReadonlyMap<string, RowOrigin> | undefined,
): { tables: Map<string, readonly Slot[]>; enums: Map<string, readonly string[]> } {
  // A fixed type has no entry of its own, and is known only from the types of slots.
  const fixed = Object.values(tables).flat()
    .flatMap((slot) => [slot, ...Object.values(slot.unions ?? {}).flat()])
    .flatMap(({ type }) => /fixed\d\S* ([^>]+)/.exec(type)?.[1] ?? []);
  const known = { record: Object.keys(tables), enum: Object.keys(enums), fixed };

  const newNames = new Map<string, string>();
  for (const [name, { was }] of rows ?? []) if (Object.hasOwn(tables, was)) newNames.set(was, name);
  const settled = new Set(newNames.values());
  const gone = new Set(retired);
  for (const [kind, entities] of Map.groupBy(model.entities, ({ kind }) => kind)) {
    const now = entities.map(({ schema }) => schema).filter((it) => !settled.has(it.fullname));
    // A type that went in an earlier run comes back only by its full name, or by an alias.
    const named = new Set(now.flatMap(({ fullname, aliases }) => [fullname, ...aliases]));
    const old = [...new Set(known[kind])]
      .filter((name) => !newNames.has(name) && (!gone.has(name) || named.has(name)));
    for (const [type, source] of matchTypes(old.map((fullname) => ({ fullname })), now)) {
      newNames.set(source.fullname, type.fullname);
    }
  }

  const rename = (name: string) => newNames.get(name) ?? name;
  const retype = <T extends { type: string }>(item: T): T => ({
    ...item,
    type: item.type.replace(/(?<= )[^>]+/, rename),
  });
  const retypeSlot = (slot: Slot): Slot => ({
    ...retype(slot),
    unions: slot.unions && Object.fromEntries(
      Object.entries(slot.unions).map(([path, branches]) => [path, branches.map(retype)]),
    ),
  });
  /** What is renamed comes last, so that it wins over an entry that had its new name long ago. */
  const moved = <Value>(entries: { readonly [name: string]: Value }) =>
    Object.entries(entries).sort(([a], [b]) => Number(newNames.has(a)) - Number(newNames.has(b)))
      .map(([name, value]) => [rename(name), value] as const);
  return {
    tables: new Map(moved(tables).map(([name, slots]) => [name, slots.map(retypeSlot)])),
    enums: new Map(moved(enums)),
  };
}

/** The types that start anew although one of their unqualified name has gone, each with that one. */
export function unplaced(
  known: ReadonlySet<string>,
  model: Model,
  entities: readonly Entity[],
): [now: string, old: string][] {
  const gone = new Map(
    [...known].filter((name) => !model.get(name)).map((name) => [name.split(".").at(-1), name]),
  );
  return entities.flatMap(({ kind, schema: { name, fullname } }) =>
    kind !== "fixed" && gone.has(name) && !known.has(fullname) ? [[fullname, gone.get(name)!]] : []
  );
}
