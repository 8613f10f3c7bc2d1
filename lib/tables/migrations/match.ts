// Which table, column and foreign key of today is which one of an earlier version. Each follows
// its record or field, as lib/evolution pairs them.

import { matchFields } from "../../evolution/match_fields.ts";
import { matchTypes } from "../../evolution/match_types.ts";
import type { Model } from "../../model/types.ts";
import type { OwnerState, TableState } from "../changes/state.ts";
import type { Column, Link, Member, Table } from "../view/types.ts";
import { type Aliases, aliasesAt } from "./aliases.ts";
import { pathText } from "./snapshot.ts";

/** What matching needs to know of an earlier table. */
export interface Outline {
  readonly head: { readonly record: string; readonly owners?: readonly OwnerState[] };
  readonly columns: ReadonlyMap<string, { readonly from: string }>;
}

/** The earlier tables, and their fields' aliases if those were remembered. */
export interface Earlier<Old extends Outline = TableState> {
  readonly tables: ReadonlyMap<string, Old>;
  readonly aliases?: Aliases;
}

/** What a table was before. What is new is absent from the maps. */
export interface Match<Old extends Outline = TableState> {
  readonly name: string;
  readonly old: Old;
  /** Whether only the table's name says so: to Avro, its record is another one. */
  readonly isByName: boolean;
  /** The earlier path for the path of each field, also of those that hold records. */
  readonly paths: ReadonlyMap<string, string>;
  readonly columns: Map<Column, string>;
  /** The columns that keep their name and their data, although to Avro their field is new. */
  readonly moved: readonly Column[];
  /** The paths of fields whose aliases would move data, if it were known that they are new. */
  readonly doubtful: readonly string[];
  readonly links: Map<Link, OwnerState>;
}

/** A table or column that no record or field leads to is the one that had its name, if any. */
export function matchTables<Old extends Outline>(
  { tables, aliases }: Earlier<Old>,
  view: readonly Table[],
  model: Pick<Model, "entities">,
): Map<Table, Match<Old>> {
  const listsOf = Map.groupBy(
    [...tables.values()].flatMap(({ head }) => head.owners ?? []),
    ({ record }) => record,
  );
  const sources = matchTypes(
    [...tables].map(([name, { head }]) => ({ name, fullname: head.record })),
    model.entities.filter(({ kind }) => kind === "record").map(({ schema }) => schema),
  );
  const taken = new Set(view.map(({ record }) => sources.get(record.schema)?.name));

  const matches = new Map<Table, Match<Old>>();
  for (const table of view) {
    const source = sources.get(table.record.schema);
    if (!source && (taken.has(table.name) || !tables.has(table.name))) continue;
    const { name } = source ?? table;
    const old = tables.get(name)!;
    const lists = listsOf.get(old.head.record)?.map(({ field }) => field) ?? [];
    const { paths, doubtful } = matchPaths(table, old, lists, aliases);
    const { columns, moved } = matchColumns(table, old, paths);
    const links = new Map();
    matches.set(table, { name, old, isByName: !source, paths, columns, moved, doubtful, links });
  }
  for (const [table, match] of matches) {
    for (const link of table.owners) matchLink(link, match, matches.get(link.owner));
  }
  return matches;
}

/** Whether a column is new although its field is not, as when a record becomes a wider union. */
export function startsAnew(column: Column, { columns, paths }: Match<Outline>): boolean {
  return column.purpose === "value" && !columns.has(column) && paths.has(pathText(column.path));
}

function matchPaths(table: Table, old: Outline, lists: readonly string[], aliases?: Aliases) {
  const known = new Set<string>();
  const fields = [...old.columns.values()].map(({ from }) => from.replace("?", ""));
  for (let path of [...fields, ...lists]) {
    for (; path && !known.has(path); path = path.slice(0, Math.max(0, path.lastIndexOf(".")))) {
      known.add(path);
    }
  }
  const below = Map.groupBy(known, (path) => path.slice(0, path.lastIndexOf(".") + 1));

  const paths = new Map<string, string>();
  const doubtful: string[] = [];
  const pending: [readonly Member[], string, string][] = [[table.members, "", ""]];
  for (const [members, prefix, oldPrefix] of pending) {
    const now = members.map(({ field }) => field);
    const before = (below.get(oldPrefix) ?? []).map((path) => (
      { name: path.slice(oldPrefix.length), aliases: aliasesAt(aliases, old.head.record, path) }
    ));
    const found = matchFields(before, now);
    const ifGained = aliases
      ? found
      : matchFields(before.map(({ name }) => ({ name, aliases: [] })), now);
    for (const member of members) {
      const path = prefix + member.field.name;
      const source = found.get(member.field)?.name;
      if (ifGained.get(member.field)?.name !== source) doubtful.push(path);
      if (source === undefined) continue;
      paths.set(path, oldPrefix + source);
      if (member.kind !== "embedded") continue;
      pending.push([member.members, `${path}.`, `${oldPrefix}${source}.`]);
    }
  }
  return { paths, doubtful };
}

function matchColumns(table: Table, old: Outline, paths: ReadonlyMap<string, string>) {
  const bySource = new Map([...old.columns].map(([name, { from }]) => [from, name]));
  function sourceOf({ purpose, path }: Column): string {
    if (purpose !== "value" && purpose !== "presence") return `#${purpose}`;
    return (paths.get(pathText(path)) ?? "") + (purpose === "presence" ? "?" : "");
  }
  const columns = new Map<Column, string>();
  for (const column of table.columns) {
    const name = column.purpose === "owner" ? undefined : bySource.get(sourceOf(column));
    if (name !== undefined) columns.set(column, name);
  }
  const taken = new Set(columns.values());
  const moved = table.columns.filter((column) => {
    const from = old.columns.get(column.name)?.from;
    if (!from || from.startsWith("#") || columns.has(column) || taken.has(column.name)) {
      return false;
    }
    return column.purpose === (from.endsWith("?") ? "presence" : "value");
  });
  for (const column of moved) columns.set(column, column.name);
  return { columns, moved };
}

/** The owner has no match if it is new, or if the filters leave it out. */
function matchLink(link: Link, match: Match<Outline>, owner: Match<Outline> | undefined): void {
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
