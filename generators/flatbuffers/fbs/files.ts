// Which file declares a type, and how other files refer to it.

import { cycles, type Entity, type RecordEntity, SofaError } from "@sofa/cli/template";

const groups = new WeakMap<readonly Entity[], Map<Entity, readonly RecordEntity[]>>();
const fullnames = new WeakMap<readonly Entity[], Set<string>>();

/**
 * The records that are declared in one file with this one: the file of the first. Files cannot
 * include each other, so records that refer to each other have to share one.
 */
export function groupOf(record: RecordEntity, all: readonly Entity[]): readonly RecordEntity[] {
  if (!groups.has(all)) {
    groups.set(all, new Map(cycles(all).flatMap((group) => group.map((each) => [each, group]))));
  }
  return groups.get(all)!.get(record) ?? [record];
}

/** An `include` line for each of these, by its path from the file of `from`. */
export function includes(from: Entity, needed: readonly Entity[]): string[] {
  const parts = (path: string) => path.split("/").filter((part) => part !== ".");
  const here = parts(from.folder + "/" + from.filename).slice(0, -1);
  const paths = needed.map(({ folder, filename }) => {
    const there = parts(`${folder}/${filename}`);
    let shared = 0;
    while (shared < here.length && here[shared] === there[shared]) shared++;
    return [...here.slice(shared).map(() => ".."), ...there.slice(shared)].join("/");
  });
  return [...new Set(paths)].sort().map((path) => `include ${JSON.stringify(path)};`);
}

/** The line that starts a namespace, which may be the empty one. */
export function namespaceLine(namespace: string): string {
  return namespace ? `namespace ${namespace};` : "namespace;";
}

/** A name with its namespace. The config's `fullname` is free text, so it is not asked. */
export function qualified(namespace: string, name: string): string {
  return namespace ? `${namespace}.${name}` : name;
}

/** What means `entity` inside `namespace`. flatc looks there first, and then in those above it. */
export function reference(entity: Entity, namespace: string, all: readonly Entity[]): string {
  if (!fullnames.has(all)) {
    fullnames.set(all, new Set(all.map(({ namespace, name }) => qualified(namespace, name))));
  }
  const full = qualified(entity.namespace, entity.name);
  const parts = namespace.split(".");
  const rival = (name: string) =>
    [...parts.keys(), parts.length]
      .map((length) => qualified(parts.slice(0, length).join("."), name))
      .find((found) => found !== full && fullnames.get(all)!.has(found));

  if (entity.namespace === namespace && !rival(entity.name)) return entity.name;
  const hider = rival(full);
  if (!hider) return full;
  throw new SofaError(`In the namespace ${namespace}, flatc would take ${full} to mean ${hider}`, {
    hint: 'Set "namespace" or "name" in the generator\'s "templates" so that they differ.',
  });
}
