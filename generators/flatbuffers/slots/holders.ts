// Which slots of the last run hold which of today's fields.

import { type Field, matchFields, type RecordEntity, type RowOrigin } from "@sofa/cli/template";
import type { Slot } from "./lock.ts";

/** A field of an earlier run. It has a slot for each type that it has had. */
export interface Holder {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly dropped?: number;
  /** The places of its slots in the table. */
  readonly indexes: readonly number[];
}

/** The earlier fields of a table. `hasAliases` says whether the lock file has kept theirs. */
export function holdersIn(slots: readonly Slot[], hasAliases: boolean): Holder[] {
  const groups = Map.groupBy(slots.keys(), (i) => `${slots[i].field} ${slots[i].dropped}`);
  return [...groups.values()].map((indexes) => {
    const { field, dropped, aliases = hasAliases ? [] : undefined } = slots[indexes[0]];
    return { name: field, aliases, dropped, indexes };
  });
}

/**
 * The earlier field behind each field that has one. A row has an `origin`, and its fields follow
 * their columns.
 */
export function matchHolders(
  { fields }: RecordEntity,
  holders: readonly Holder[],
  slots: readonly Slot[],
  origin: RowOrigin | undefined,
): Map<Field, Holder> {
  const columns = origin?.fields;
  const current = holders.filter(({ dropped }) => dropped === undefined);
  const byName = new Map(current.map((holder) => [holder.name, holder]));
  const found = columns ? new Map<Field, Holder>() : matchFields(current, fields);
  for (const field of fields) {
    const holder = byName.get(columns?.get(field.name)!);
    if (holder) found.set(field, holder);
  }

  // A field that comes back has its slots again, also under a name that they had before a rename.
  const taken = new Set(found.values());
  const firstIds = new Map([...found].map(([field, { indexes }]) => [field, slots[indexes[0]].id]));
  const formerNames = (holder: Holder) =>
    holder.indexes.flatMap((index) => slots[index].was ?? []).map(({ field }) => field);
  for (const namesOf of [({ name }: Holder) => [name], formerNames]) {
    const free = holders.filter((holder) => !taken.has(holder))
      .flatMap((holder) => namesOf(holder).map((name) => ({ name, holder })))
      .filter(({ name }) => !origin?.buried.includes(name));
    for (
      const [field, { name, holder }] of matchFields(
        free,
        fields.filter((it) => !found.has(it)),
      )
    ) {
      // A field that came after the removal may have the better claim, and keeps its own slots.
      const rivals = fields.filter((it) =>
        it === field || (holder.dropped! >= 0 && firstIds.get(it)! > holder.dropped!)
      );
      if (readerOf(name, rivals) !== field) continue;
      if (!taken.has(holder)) found.set(field, holder);
      taken.add(holder);
    }
  }
  return found;
}

/** Which of some fields Avro reads a removed one into, in a message from before all of them. */
export function readerOf(removed: string, fields: readonly Field[]): Field | undefined {
  return matchFields([{ name: removed }], fields).keys().next().value;
}
