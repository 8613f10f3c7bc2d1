// Rows in topics and buffers keep every column that they were written with, and lack all later
// ones. So more than the last layout decides how they read.

import { matchFields } from "../../evolution/match_fields.ts";
import type { Field } from "../../model/types.ts";
import type { Column, Table } from "../view/types.ts";
import type { Match, Outline } from "./match.ts";
import { pathText, sourceOf } from "./snapshot.ts";
import { type StaleColumn, strayDefault, strayElements, UNRETURNED } from "./stale_rows.ts";

/** What a layout keeps of a table's earlier versions. Paths are below today's names. */
export interface RowPast {
  /** The names that its columns have had. */
  readonly former?: readonly Former[];
  /** The paths of the fields that are younger than the table. */
  readonly late?: readonly string[];
  /** The columns and lists (`a.b[]`) whose older rows are known not to mean what they read as. */
  readonly stray?: readonly string[];
}

interface Former {
  /** The name of the row's field. */
  readonly name: string;
  /** Where the column came from. */
  readonly from: string;
  /** Set once the column is gone. It is `buried` once the column of another field had its name. */
  readonly gone?: "dropped" | "buried";
}

/** What the past means for today's rows. */
export interface Followed {
  readonly past: RowPast;
  /** The names of dropped columns that a column of today has, but must not take the data of. */
  readonly buried: readonly string[];
  /** By the name of a row's field, or the path of a list. */
  readonly stale: ReadonlyMap<string, StaleColumn>;
}

/** Goes on to today's table. `row` has a field for each column, and `nameOf` gives earlier ones. */
export function followPast(
  before: RowPast,
  table: Table,
  row: readonly Field[],
  match: Match<Outline>,
  nameOf: (column: string) => string,
): Followed {
  const newPaths = new Map([...match.paths].map(([now, old]) => [old, now]));
  const former = formerOf(before, table, row, match, nameOf)
    .map((each) => ({ ...each, from: renamed(each.from, newPaths) }));
  const late = [
    ...(before.late ?? []).flatMap((path) => newPaths.get(path) ?? []),
    ...newFields(table, match),
  ].sort();

  const [buried, stray] = [new Set<string>(), [] as string[]];
  const stale = new Map<string, StaleColumn>();
  const dropped = former.filter(({ gone }) => gone);
  const isLate = new Set(late);
  const agesOf = (path: readonly Field[]) =>
    [...path.keys()].filter((known) => isLate.has(pathText(path.slice(0, known + 1))));
  for (const [index, column] of table.columns.entries()) {
    const was = match.columns.get(column);
    const namesakes = dropped.filter(({ name }) => isReadAs(name, row[index]));
    for (const { name, from, gone } of namesakes) {
      if (gone === "buried" || !isSourceOf(from, column)) buried.add(name);
    }
    if (was === undefined) {
      const own = dropped.filter(({ from }) => !from.startsWith("#") && isSourceOf(from, column));
      if (own.some((each) => namesakes.includes(each) && !buried.has(each.name))) {
        for (const each of own) each.gone = undefined;
      } else if (own.length > 0) stale.set(row[index].name, UNRETURNED);
    }

    const found = strayDefault(table, column, agesOf(column.path));
    if (found) stray.push(column.name);
    if (found && !before.stray?.includes(was!)) stale.set(row[index].name, found);
  }
  for (const { path } of table.owned) {
    const found = strayElements(table, path, agesOf(path));
    if (!found) continue;
    const list = pathText(path);
    stray.push(`${list}[]`);
    if (!before.stray?.includes(`${match.paths.get(list)}[]`)) stale.set(list, found);
  }
  for (const each of dropped) if (each.gone && buried.has(each.name)) each.gone = "buried";

  const distinct = [...new Map(former.map((each) => [JSON.stringify(each), each])).values()];
  const past = {
    ...distinct.length > 0 && { former: distinct },
    ...late.length > 0 && { late },
    ...stray.length > 0 && { stray },
  };
  return { past, buried: [...buried], stale };
}

/** The earlier names, and those that go out of use now. Their paths are still the earlier ones. */
function formerOf(
  { former = [] }: RowPast,
  { columns }: Table,
  row: readonly Field[],
  match: Match<Outline>,
  nameOf: (column: string) => string,
): Former[] {
  const heirs = new Map(columns.map((column, i) => [match.columns.get(column), row[i].name]));
  const leaving = [...match.old.columns].filter(([column]) => heirs.get(column) !== nameOf(column))
    .map(([column, { from }]): Former => (
      { name: nameOf(column), from, gone: heirs.has(column) ? undefined : "dropped" }
    ));
  const dropped = new Set(leaving.filter(({ gone }) => gone).map(({ from }) => from));
  return [
    ...former.map((it): Former =>
      !it.gone && dropped.has(it.from) ? { ...it, gone: "dropped" } : it
    ),
    ...leaving,
  ];
}

/** A column's source, with today's names for as much of its path as is still there. */
function renamed(from: string, newPaths: ReadonlyMap<string, string>): string {
  const ends = [...from.matchAll(/[.?]|$/g)].map(({ index }) => index);
  const end = ends.findLast((index) => newPaths.has(from.slice(0, index)));
  return end === undefined ? from : newPaths.get(from.slice(0, end)) + from.slice(end);
}

/** The paths of the outermost fields that have columns or lists, and were not there before. */
function newFields({ columns, owned }: Table, { paths }: Match<Outline>): Set<string> {
  const stored = [...columns.filter((column) => !sourceOf(column).startsWith("#")), ...owned];
  return new Set(stored.flatMap(({ path }) => {
    const starts = path.map((_, index) => pathText(path.slice(0, index + 1)));
    return starts.find((start) => !paths.has(start)) ?? [];
  }));
}

/** Whether Avro reads the field behind an earlier column into the field of this one. */
function isSourceOf(from: string, column: Column): boolean {
  const now = sourceOf(column);
  if (from.startsWith("#") || now.startsWith("#")) return from === now;
  const names = from.replace("?", "").split(".");
  return from.endsWith("?") === now.endsWith("?") && names.length === column.path.length &&
    names.every((name, index) => isReadAs(name, column.path[index]));
}

function isReadAs(name: string, field: Field): boolean {
  return matchFields([{ name }], [field]).size > 0;
}
