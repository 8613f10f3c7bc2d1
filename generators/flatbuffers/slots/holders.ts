// Which slots of the last run hold which of today's fields.

import { type Field, matchFields, type RecordEntity } from "@sofa/cli/template";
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
 * The earlier field behind each field that has one. `columns` has the earlier name of each field of
 * a row, which follows its column.
 */
export function matchHolders(
  { fields }: RecordEntity,
  holders: readonly Holder[],
  slots: readonly Slot[],
  columns: ReadonlyMap<string, string> | undefined,
): Map<Field, Holder> {
  const current = holders.filter(({ dropped }) => dropped === undefined);
  const byName = new Map(current.map((holder) => [holder.name, holder]));
  const found = columns ? new Map<Field, Holder>() : matchFields(current, fields);
  for (const field of fields) {
    const holder = byName.get(columns?.get(field.name)!);
    if (holder) found.set(field, holder);
  }

  // A field that comes back has its slots again, also under a name that they had before a rename.
  const taken = new Set(found.values());
  const formerNames = (holder: Holder) =>
    holder.indexes.flatMap((index) => slots[index].was ?? []).map(({ field }) => field);
  for (const namesOf of [({ name }: Holder) => [name], formerNames]) {
    const free = holders.filter((holder) => !taken.has(holder))
      .flatMap((holder) => namesOf(holder).map((name) => ({ name, holder })));
    for (const [field, { holder }] of matchFields(free, fields.filter((it) => !found.has(it)))) {
      if (!taken.has(holder)) found.set(field, holder);
      taken.add(holder);
    }
  }
  return found;
}
