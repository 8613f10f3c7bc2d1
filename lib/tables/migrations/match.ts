// Which table, column and foreign key of today is which one of the last migration.

import type { Column, Link, Member, Table } from "../view/types.ts";
import type { OwnerState, Snapshot, TableState } from "../changes/state.ts";
import { pathText } from "./snapshot.ts";

/** What a table was before. What is new is absent from the maps. */
export interface Match {
  readonly name: string;
  readonly old: TableState;
  /** The earlier path for the path of each field, also of those that hold records. */
  readonly paths: ReadonlyMap<string, string>;
  readonly columns: Map<Column, string>;
  readonly links: Map<Link, OwnerState>;
}

/** Goes by Avro names, then by aliases, and then by the names of the tables and columns. */
export function matchTables(before: Snapshot, view: readonly Table[]): Map<Table, Match> {
  const byRecord = new Map<string, string>();
  const listsOf = new Map<string, string[]>();
  for (const [name, { head }] of before.tables) {
    byRecord.set(head.record, name);
    for (const { record, field } of head.owners ?? []) {
      if (!listsOf.get(record)?.push(field)) listsOf.set(record, [field]);
    }
  }
  const names = pair(view, before.tables, [
    ({ record }) => [byRecord.get(record.schema.fullname)],
    ({ record }) => record.schema.aliases.map((alias) => byRecord.get(alias)),
    ({ name }) => [name],
  ]);

  const matches = new Map<Table, Match>();
  for (const [table, name] of names) {
    const old = before.tables.get(name)!;
    const paths = matchPaths(table, old, listsOf.get(old.head.record) ?? []);
    const columns = matchColumns(table, old, paths);
    matches.set(table, { name, old, paths, columns, links: new Map() });
  }
  for (const [table, match] of matches) {
    for (const link of table.owners) matchLink(link, match, matches.get(link.owner));
  }
  return matches;
}

/** Gives each item the first free old name that a rule proposes. Each rule has its turn on all. */
function pair<Item>(
  items: readonly Item[],
  old: { has(name: string): boolean },
  rules: readonly ((item: Item) => readonly (string | undefined)[])[],
): Map<Item, string> {
  const pairs = new Map<Item, string>();
  const taken = new Set<string>();
  for (const rule of rules) {
    for (const item of items) {
      if (pairs.has(item)) continue;
      const name = rule(item).find((name) =>
        name !== undefined && old.has(name) && !taken.has(name)
      );
      if (name === undefined) continue;
      pairs.set(item, name);
      taken.add(name);
    }
  }
  return pairs;
}

function matchPaths(table: Table, old: TableState, lists: readonly string[]): Map<string, string> {
  const known = new Set<string>();
  const fields = [...old.columns.values()].map(({ from }) => from.replace("?", ""));
  for (let path of [...fields, ...lists]) {
    for (; path && !known.has(path); path = path.slice(0, Math.max(0, path.lastIndexOf(".")))) {
      known.add(path);
    }
  }

  const paths = new Map<string, string>();
  const pending: [readonly Member[], string, string][] = [[table.members, "", ""]];
  for (const [members, prefix, oldPrefix] of pending) {
    // As in Avro, the alias of a new field wins over another field that now has that name.
    const found = pair(members, known, [
      ({ field }) =>
        known.has(oldPrefix + field.name) ? [] : field.aliases.map((alias) => oldPrefix + alias),
      ({ field }) => [oldPrefix + field.name],
    ]);
    for (const [member, oldPath] of found) {
      const path = prefix + member.field.name;
      paths.set(path, oldPath);
      if (member.kind === "embedded") pending.push([member.members, `${path}.`, `${oldPath}.`]);
    }
  }
  return paths;
}

function matchColumns(table: Table, old: TableState, paths: ReadonlyMap<string, string>) {
  const bySource = new Map([...old.columns].map(([name, { from }]) => [from, name]));
  function sourceOf({ purpose, path }: Column): string {
    if (purpose !== "value" && purpose !== "presence") return `#${purpose}`;
    return (paths.get(pathText(path)) ?? "") + (purpose === "presence" ? "?" : "");
  }
  const holdsValue = (name: string) => /^[^#?]+$/.test(old.columns.get(name)?.from ?? "");
  return pair(table.columns.filter(({ purpose }) => purpose !== "owner"), old.columns, [
    (column) => [bySource.get(sourceOf(column))],
    ({ purpose, name }) => purpose === "value" && holdsValue(name) ? [name] : [],
  ]);
}

/** The owner has no match if it is new, or if the filters leave it out. */
function matchLink(link: Link, match: Match, owner: Match | undefined): void {
  const record = owner?.old.head.record ?? link.owner.record.schema.fullname;
  const field = owner ? owner.paths.get(pathText(link.path)) : pathText(link.path);
  const old = match.old.head.owners?.find((each) => each.record === record && each.field === field);
  if (!old) return;
  match.links.set(link, old);
  for (const column of link.columns) {
    const references = owner ? owner.columns.get(column.references!) : column.references!.name;
    const name = Object.keys(old.columns).find((name) => old.columns[name] === references);
    if (name !== undefined) match.columns.set(column, name);
  }
}
