// Finds each table and column in the database, also where it seems to have another name, so that
// one comparison reports all that is left to settle.

import { nearest, quote } from "../../diagnostics/suggest.ts";
import { storedAs } from "../../tables/changes/shape.ts";
import type { TableState } from "../../tables/changes/state.ts";
import type { Inspector, LiveColumn, LiveTable } from "../drivers/structure.ts";
import type { Finding, Prop } from "./finding.ts";

/** A table as it should be, under the names that the database has for it and its columns. */
export interface Aligned {
  readonly name: string;
  readonly wanted: TableState;
  readonly live?: LiveTable;
}

type Tables = ReadonlyMap<string, TableState>;

/** Pairs the tables with the database's. The findings are the names that differ. */
export function align(
  tables: Tables,
  present: readonly LiveTable[],
  inspector: Inspector,
): { aligned: Aligned[]; findings: Finding[] } {
  const { fold } = inspector;
  const lives = pair(tables, present, fold, likeTable);
  const columns = new Map([...lives].map(([name, live]) => {
    const like = (column: string, _: unknown, spare: LiveColumn[]) =>
      likeColumn(column, tables.get(name)!, live, spare, inspector);
    return [name, pair(tables.get(name)!.columns, live.columns, fold, like)];
  }));
  const tableName = (table: string): string => lives.get(table)?.name ?? table;
  const columnName = (table: string | undefined, column: string): string =>
    columns.get(table!)?.get(column)?.name ?? column;

  const findings: Finding[] = [];
  const aligned = [...tables].map(([table, state]): Aligned => {
    const { head } = state;
    const name = tableName(table);
    const own = (column: string): string => columnName(table, column);
    const owners = head.owners ?? [];
    if (fold(name) !== fold(table)) {
      // A foreign key is named after its owner's table, unless its list names it.
      const lists = [...tables].flatMap(([other, { head }]) =>
        (head.owners ?? []).filter((owner) => owner.table === table && other !== table)
          .flatMap((owner) => listProp(owner, (column) => columnName(other, column)))
      );
      findings.push({
        severity: "unfit",
        table: name,
        message: `The table ${quote(table)} is missing. It seems to be ${quote(name)}`,
        props: [[head.record, "table", name], ...lists],
        rename: { to: table },
      });
    }
    for (const [column, { from }] of state.columns) {
      if (fold(own(column)) === fold(column)) continue;
      const props = /^[^#.?]+$/.test(from)
        ? [[`${head.record}.${from}`, "column", own(column)] as const]
        : owners.filter((owner) => column in owner.columns).flatMap((it) => listProp(it, own));
      findings.push({
        severity: "unfit",
        table: name,
        message: `The column ${quote(column)} of ${quote(name)} is missing. ` +
          `It seems to be ${quote(own(column))}`,
        props: props.length > 0 ? props : undefined,
        rename: { column: own(column), to: column },
      });
    }
    const renamed = {
      ...head,
      key: head.key.map(own),
      indexes: head.indexes?.map((index) => ({ ...index, columns: index.columns.map(own) })),
      owners: owners.map((owner) => ({
        ...owner,
        table: owner.table && tableName(owner.table),
        columns: Object.fromEntries(
          Object.entries(owner.columns).map(([a, b]) => [own(a), columnName(owner.table, b)]),
        ),
      })),
    };
    const states = new Map([...state.columns].map(([column, each]) => [own(column), each]));
    return { name, wanted: { head: renamed, columns: states }, live: lives.get(table) };
  });
  return { aligned, findings };
}

/** Pairs by name, and then what is left by likeness. */
function pair<State, Live extends { readonly name: string }>(
  wanted: ReadonlyMap<string, State>,
  present: readonly Live[],
  fold: (name: string) => string,
  like: (name: string, state: State, spare: Live[]) => Live | undefined,
): Map<string, Live> {
  const spare = new Map(present.map((live) => [fold(live.name), live]));
  const pairs = new Map<string, Live>();
  function take(name: string, live: Live | undefined): void {
    if (live && spare.delete(fold(live.name))) pairs.set(name, live);
  }
  for (const name of wanted.keys()) take(name, spare.get(fold(name)));
  for (const [name, state] of wanted) {
    if (!pairs.has(name) && spare.size > 0) take(name, like(name, state, [...spare.values()]));
  }
  return pairs;
}

const letters = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** The table that has most of the columns, or some of them and much the same name. */
function likeTable(
  name: string,
  { columns }: TableState,
  spare: LiveTable[],
): LiveTable | undefined {
  const wanted = new Set([...columns.keys()].map(letters));
  const stem = letters(name).replace(/y$/, "");
  const scores = spare.map((live) => {
    const shared = live.columns.filter((column) => wanted.has(letters(column.name))).length;
    const share = shared / Math.max(wanted.size, live.columns.length);
    const rest = letters(live.name).split(stem).at(-1)!;
    const isNamedSo = letters(live.name).includes(stem) && /^(y|i?e?s?)$/.test(rest);
    return isNamedSo && shared > 0 ? 1 + share : shared > 2 ? share : 0;
  });
  const best = scores.reduce((a, b) => Math.max(a, b));
  return best > 0.6 ? spare[scores.indexOf(best)] : undefined;
}

/** The column that is spelled otherwise, has the same place in a key, or nearly the same name. */
function likeColumn(
  name: string,
  { head, columns }: TableState,
  live: LiveTable,
  spare: LiveColumn[],
  { fit }: Inspector,
): LiveColumn | undefined {
  const named = (wanted?: string) => spare.find((column) => column.name === wanted);
  const { from, type } = columns.get(name)!;
  const spelled = spare.find((column) => letters(column.name) === letters(name));
  if (spelled) return spelled;
  const fitting = spare.filter((column) => column.length || fit(column, storedAs(type)) !== "other")
    .map((column) => column.name);
  const inKeys = head.key.length === 1 && head.key[0] === name
    ? live.key?.columns ?? []
    : from === "#owner"
    ? live.foreignKeys.flatMap((key) => key.columns)
    : [];
  const placed = inKeys.filter((column) => fitting.includes(column));
  const partly = fitting.filter((it) => `_${it}_`.includes(`_${name}_`) || name.endsWith(`_${it}`));
  const [only] = [placed, partly].find(({ length }) => length === 1) ?? [];
  return named(only ?? nearest(name, fitting));
}

/** `column` on a list names its foreign key, if that is one column. */
function listProp(
  { record, field, columns }: NonNullable<TableState["head"]["owners"]>[number],
  nameOf: (column: string) => string,
): Prop[] {
  const names = Object.keys(columns);
  if (names.length > 1 || field.includes(".")) return [];
  return [[`${record}.${field}`, "column", nameOf(names[0])]];
}
