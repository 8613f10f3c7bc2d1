// Follows a type back through its renames, and each of its fields forward to today.

import { matchFields } from "@sofa/cli/template";
import type { Definition } from "./lock.ts";

/** The definitions of each type, oldest first. */
export type Types = ReadonlyMap<string, readonly Definition[]>;

/** What these files look at in the JSON of a definition. */
export interface Declared {
  readonly aliases?: readonly string[];
  readonly symbols?: readonly string[];
  readonly fields?: readonly DeclaredField[];
}

/** A field in that JSON. */
export interface DeclaredField {
  readonly name: string;
  readonly type: unknown;
  readonly aliases?: readonly string[];
}

/** An earlier definition of a type. */
export interface Ancestor {
  /** The full name that the type had. */
  readonly name: string;
  readonly definition: Definition;
  /** Today's name for each of its fields that has come through the revisions since, or come back. */
  readonly heirs: ReadonlyMap<string, string>;
}

/** The definitions that led to a type's latest one, the nearest first. */
export function ancestorsOf(types: Types, name: string): Ancestor[] {
  const found: Ancestor[] = [];
  let later = types.get(name)!.at(-1)!;
  const today = new Map(fieldsOf(later).map((field) => [field.name, field]));
  let heirs = new Map([...today.keys()].map((name) => [name, name]));
  // Today's fields that were added after the revision in hand, under the names that they got then.
  let added: (DeclaredField & { heir: string })[] = [];
  const buried = new Set<string>();
  for (;;) {
    const before = (name: string) => types.get(name)?.findLast(({ since }) => since < later.since);
    // A history of version 1 shows a rename only by the alias.
    name = later.was ?? [name, ...aliasesOf(later, name)].find(before) ?? name;
    const definition = before(name);
    if (!definition) return found;

    const [step, next] = [stepOf(definition, later), heirs];
    const continued = new Set(step.values());
    for (
      const field of fieldsOf(later).filter((it) => next.has(it.name) && !continued.has(it.name))
    ) {
      const heir = next.get(field.name)!;
      added.push({ ...field, aliases: [...field.aliases!, ...today.get(heir)!.aliases!], heir });
    }
    for (const name of later.buried ?? []) buried.add(name);
    const gone = fieldsOf(definition).filter(({ name }) => !step.has(name) && !buried.has(name));
    const revived = matchFields(gone, added);
    added = added.filter((field) => !revived.has(field));
    heirs = new Map([...revived].map(([{ heir }, old]) => [old.name, heir]));
    for (const [old, now] of step) if (next.has(now)) heirs.set(old, next.get(now)!);
    found.push({ name, definition, heirs });
    later = definition;
  }
}

/** For each field of a definition, the field of a later one that Avro reads it into. */
export function readersOf(
  old: readonly DeclaredField[],
  now: readonly DeclaredField[],
): Map<string, string> {
  return new Map([...matchFields(old, now)].map(([field, source]) => [source.name, field.name]));
}

/** A definition's fields; none for an enum or a fixed type. */
export function fieldsOf({ schema }: Pick<Definition, "schema">): DeclaredField[] {
  const { fields = [] }: Declared = JSON.parse(schema);
  return fields.map((field) => ({ aliases: [], ...field }));
}

/** A definition's aliases, as full names. */
export function aliasesOf({ schema }: Definition, name: string): string[] {
  if (!schema.includes('"aliases"')) return [];
  const { aliases = [] }: Declared = JSON.parse(schema);
  return aliases.map((alias) => alias.replace(/^\./, "")).filter((alias) => alias !== name);
}

function stepOf(old: Definition, next: Definition): Map<string, string> {
  const { sources } = next;
  if (!sources) return readersOf(fieldsOf(old), fieldsOf(next));
  return new Map(fieldsOf(next).flatMap(({ name }, i) => sources[i] ? [[sources[i], name]] : []));
}
