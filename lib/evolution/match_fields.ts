/** What matching needs to know of a field. A schema's, a model's or a lock file's will do. */
export interface FieldNames {
  /** Its name. */
  readonly name: string;
  /** Its aliases. Leave them out only for an old field of which they were not kept. */
  readonly aliases?: readonly string[];
}

/**
 * For each field of a record that has old data, the field of the old version that holds it.
 *
 * 1. A field that gains an alias takes the data of that name, even from a field that now has the
 *    name. So names may move along a chain, or swap. Of two fields with one alias, the last has it.
 * 2. An alias moves nothing if the old version has it too, or if the field would leave behind data
 *    of its own name that no other field takes.
 * 3. Any other field takes the data of its name.
 *
 * ```ts
 * import { matchFields } from "@sofa/cli/template";
 * import { strictEqual } from "node:assert";
 *
 * const old = { name: "name", aliases: [] };
 * const [name, login] = [{ name: "name" }, { name: "login", aliases: ["name"] }];
 * const sources = matchFields([old], [name, login]);
 * strictEqual(sources.get(login), old);
 * strictEqual(sources.get(name), undefined);
 * ```
 */
export function matchFields<Old extends FieldNames, New extends FieldNames>(
  old: readonly Old[],
  now: readonly New[],
): Map<New, Old> {
  const byName = new Map(old.map((field) => [field.name, field]));
  const aliased = now.filter(({ aliases }) => aliases?.length);
  const takers = aliased.length > 0 ? movesOf(byName, now) : new Map<string, New>();
  const moved = new Map([...takers].map(([name, field]) => [field, name]));
  for (const field of now) {
    if (!moved.has(field) && !takers.has(field.name)) takers.set(field.name, field);
  }
  const sources = new Map<New, Old>();
  for (const [name, field] of takers) if (byName.has(name)) sources.set(field, byName.get(name)!);

  // What is left goes to any alias of it, since that takes nothing from another field.
  for (const field of aliased) {
    const name = field.aliases!.find((alias) => byName.has(alias) && !takers.has(alias));
    if (name === undefined || sources.has(field)) continue;
    takers.set(name, field);
    sources.set(field, byName.get(name)!);
  }
  return new Map(now.flatMap((field) => sources.has(field) ? [[field, sources.get(field)!]] : []));
}

/** The old names whose data a gained alias takes, each with the field that has the alias. */
function movesOf<New extends FieldNames>(
  old: ReadonlyMap<string, FieldNames>,
  now: readonly New[],
): Map<string, New> {
  const holders = Map.groupBy(
    [...old.values()].flatMap((field) => field.aliases?.map((alias) => ({ alias, field })) ?? []),
    ({ alias }) => alias,
  );
  function isGained(alias: string, { name, aliases }: New): boolean {
    if (alias === name || !old.has(alias)) return false;
    if (old.has(name) && !old.get(name)!.aliases) return false;
    // The field that had the alias may have been renamed, before this version or after it.
    return !holders.get(alias)?.some(({ field }) =>
      field.name === name ||
      (field.name !== alias && aliases!.includes(field.name)) ||
      (!old.has(name) && field.aliases!.includes(name))
    );
  }

  const takers = new Map<string, New>();
  const moves = new Map<New, string>();
  const names = new Set(now.map(({ name }) => name));
  for (const field of now.toReversed()) {
    const gained = field.aliases?.filter((alias) => !takers.has(alias) && isGained(alias, field));
    // Of several, one that no field is called any more has nowhere else to go.
    const alias = gained?.find((alias) => !names.has(alias)) ?? gained?.[0];
    if (alias === undefined) continue;
    takers.set(alias, field);
    moves.set(field, alias);
  }

  // A field that stays where it is gives its alias back, which may keep the next one in place.
  const movers = new Map([...moves.keys()].map((field) => [field.name, field]));
  const staying = [...moves.keys()].filter(({ name }) => old.has(name) && !takers.has(name));
  for (const field of staying) {
    const alias = moves.get(field)!;
    takers.delete(alias);
    if (movers.has(alias)) staying.push(movers.get(alias)!);
  }
  return takers;
}
