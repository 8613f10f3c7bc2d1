import { splitName } from "../schema/names.ts";

/** What matching needs to know of a named type. */
export interface TypeNames {
  /** Its Avro full name. */
  readonly fullname: string;
  /** Its aliases, as full names. */
  readonly aliases?: readonly string[];
}

/** What may be the same in two names of one type, from the most telling to the least. */
const KEYS = [withoutVersion, (fullname: string) => splitName(fullname).name];

/** A full name without the digits of its namespace: `shop.v1.Order` and `shop.v2.Order` are one. */
function withoutVersion(fullname: string): string {
  const dot = fullname.lastIndexOf(".") + 1;
  return fullname.slice(0, dot).replace(/\d+/g, "") + fullname.slice(dot);
}

/**
 * For each named type that is not new, the type that it was. A type matches by full name, then by
 * alias. Else, when one type goes and one with the same unqualified name comes, they are the same.
 * Where several do, the namespaces must differ only in digits, as `v1.crm` and `v2.crm`.
 *
 * Give all the types of both versions, since one that is left out counts as gone.
 *
 * ```ts
 * import { matchTypes } from "@sofa/cli/template";
 * import { strictEqual } from "node:assert";
 *
 * const [old, now] = [{ fullname: "shop.v1.Order" }, { fullname: "shop.v2.Order" }];
 * strictEqual(matchTypes([old], [now]).get(now), old);
 * ```
 */
export function matchTypes<Old extends TypeNames, New extends TypeNames>(
  old: readonly Old[],
  now: readonly New[],
): Map<New, Old> {
  const gone = new Map(old.map((type) => [type.fullname, type]));
  const sources = new Map<New, Old>();
  const unmatched = () => now.filter((type) => !sources.has(type));
  function pair(type: New, source: Old | undefined): void {
    if (source && gone.delete(source.fullname)) sources.set(type, source);
  }

  for (const type of now) pair(type, gone.get(type.fullname));
  for (const type of unmatched()) {
    const named = type.aliases?.flatMap((alias) => gone.get(alias) ?? []) ?? [];
    // Of several former names, the latest is the one that no other has as an alias.
    const isLatest = ({ fullname }: Old) => !named.some((it) => it.aliases?.includes(fullname));
    pair(type, named.find(isLatest) ?? named[0]);
  }
  for (const keyOf of KEYS) {
    const going = Map.groupBy(gone.values(), ({ fullname }) => keyOf(fullname));
    for (const [key, coming] of Map.groupBy(unmatched(), ({ fullname }) => keyOf(fullname))) {
      if (coming.length === 1 && going.get(key)?.length === 1) pair(coming[0], going.get(key)![0]);
    }
  }
  // An alias with no dot is in its type's namespace, so it has moved to the new version too.
  const going = Map.groupBy(gone.values(), ({ fullname }) => withoutVersion(fullname));
  for (const type of unmatched()) {
    const named = type.aliases?.map((alias) => going.get(withoutVersion(alias)));
    pair(type, named?.find((all) => all?.length === 1)?.[0]);
  }
  return sources;
}

/** How well a type's names fit the type that was written in its place: 0 is best, 4 is worst. */
export function nameRank(reader: TypeNames, written: string): number | undefined {
  if (reader.fullname === written) return 0;
  if (reader.aliases?.includes(written)) return 1;
  const index = KEYS.findIndex((keyOf) => keyOf(reader.fullname) === keyOf(written));
  if (index >= 0) return 2 + index;
  return reader.aliases?.map(withoutVersion).includes(withoutVersion(written)) ? 4 : undefined;
}
