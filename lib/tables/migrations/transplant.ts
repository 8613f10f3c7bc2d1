// Moves a migration from the history that it was made in to the end of another.

import { type Altered, type Change, isSame, Replay } from "../changes/change.ts";
import type { TableChange } from "../changes/change.ts";
import type { Snapshot, TableHead } from "../changes/state.ts";

/** The tables that some changes lead to. */
export function replayed(changes: readonly Change[]): Replay {
  const replay = new Replay();
  for (const change of changes) replay.apply(change);
  return replay;
}

/**
 * What a change that followed `earlier` does after `others`, without what those have done too.
 * It is `undefined` if they have changed something else about what it touches or relies on.
 */
export function transplant<C extends Change>(
  change: C,
  earlier: readonly Change[],
  others: readonly Change[],
): C | undefined {
  const [from, onto] = [replayed(earlier), replayed(others)];
  const own = replayed(earlier);
  const { altered } = own.apply(change);

  const tables: [string, TableChange][] = [];
  for (const table of altered) {
    const moved = movedTable(table, own, from, onto);
    if (moved === undefined) return undefined;
    if (moved !== "done") tables.push([table.name, moved]);
  }
  const drop = change.drop ?? [];
  if (!drop.every((name) => isSameTable(name, from, onto) && hasSameLists(name, from, onto))) {
    return undefined;
  }
  const records = Object.entries(change.records ?? {})
    .filter(([name, shape]) => !isSame(onto.records.get(name), shape));
  if (records.some(([name]) => !isSame(from.records.get(name), onto.records.get(name)))) {
    return undefined;
  }
  return {
    ...change,
    tables: Object.fromEntries(tables),
    records: records.length > 0 ? Object.fromEntries(records) : undefined,
  };
}

function movedTable(
  { name, change, old, now }: Altered,
  own: Snapshot,
  from: Snapshot,
  onto: Snapshot,
): TableChange | "done" | undefined {
  if (!change.clear && isSameTable(name, own, onto)) return "done";
  const hasOwners = (now.head.owners ?? []).every(({ table }) =>
    table === undefined || isSame(keyOf(table, from), keyOf(table, onto))
  );
  if (!hasOwners || (change.was !== name && onto.tables.has(name) && !from.tables.has(name))) {
    return undefined;
  }
  if (!old) return change;

  const was = change.was!;
  const theirs = onto.tables.get(was);
  const movesKey = was !== name || !isSame(keyOf(was, from), keyOf(name, own));
  if (!theirs || (movesKey && !hasSameLists(was, from, onto))) return undefined;
  const isKept = (column: string) => isSame(old.columns.get(column), theirs.columns.get(column));

  const columns = Object.entries(change.columns).filter(([column]) =>
    isKept(column) || !isSame(now.columns.get(column), theirs.columns.get(column))
  );
  const touched = columns.flatMap(([column, { was, where }]) => [column, was, where]);
  if (![...touched, ...change.drop ?? []].every((it) => it === undefined || isKept(it))) {
    return undefined;
  }

  const moved = { ...change, columns: Object.fromEntries(columns) };
  const isNews = was !== name || columns.length > 0 || change.drop;
  if (isSame(now.head, theirs.head)) return isNews ? moved : "done";
  if (isSame(old.head, theirs.head)) return moved;
  if (!isSame(old.head, now.head)) return undefined;
  const rest = Object.entries(moved).filter(([key]) => !(key in now.head));
  return { was, ...theirs.head, ...Object.fromEntries(rest) } as TableHead as TableChange;
}

function keyOf(name: string, { tables }: Snapshot): unknown {
  const table = tables.get(name);
  return table?.head.key.map((column) => [column, table.columns.get(column)?.type]);
}

function isSameTable(name: string, ...sides: Snapshot[]): boolean {
  const [a, b] = sides.map(({ tables }) => tables.get(name));
  return isSame(a?.head, b?.head) && isSame([...a?.columns ?? []], [...b?.columns ?? []]);
}

/** Whether the same tables refer to one, since they must follow its name and key. */
function hasSameLists(name: string, ...sides: Snapshot[]): boolean {
  const [a, b] = sides.map(({ tables }) =>
    [...tables].filter(([, { head }]) => head.owners?.some(({ table }) => table === name))
      .map(([list, { head }]) => JSON.stringify([list, head.owners])).sort()
  );
  return isSame(a, b);
}

/** The tables and `table.column`s that a change drops, as `allow` names them. */
export function droppedBy({ drop = [], tables }: Change): string[] {
  const columns = Object.entries(tables).flatMap(([table, { drop = [], clear = [] }]) =>
    [...drop, ...clear].map((column) => `${table}.${column}`)
  );
  return [...drop, ...columns];
}

/** Those that it drops, adds, renames or alters, under their old and new names. */
export function touchedBy(change: Change): string[] {
  const rest = Object.entries(change.tables).flatMap(([table, { was, columns }]) => [
    ...(was === table ? [] : [table, was ?? table]),
    ...Object.entries(columns)
      .flatMap(([column, { was = column }]) => [`${table}.${column}`, `${table}.${was}`]),
  ]);
  return [...droppedBy(change), ...rest];
}
