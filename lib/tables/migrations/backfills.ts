// What migrations put into the rows that existed. Those rows keep it, while Avro reads their old
// messages with today's default.

import type { Altered, Applied } from "../changes/change.ts";
import type { TableState } from "../changes/state.ts";

/** What the rows got when a column was added to their table. */
export interface Backfill {
  readonly literal: string;
  /** How many fields at the start of the column's path were there before. */
  readonly known: number;
  /** The same for rows that are older than a record on that path, and so have its default. */
  readonly older: readonly number[];
}

/** By table, and by column. A list that its owner gained has one in the first column of its key. */
export type Backfills = Map<string, ReadonlyMap<string, Backfill>>;

/** Takes the next migration, which has led to `tables`. */
export function trackBackfills(
  all: Backfills,
  applied: Applied,
  tables: ReadonlyMap<string, TableState>,
): void {
  const { dropped, altered } = applied;
  const byName = new Map(altered.map((each) => [each.name, each]));
  /** The paths of the columns that a table had before; `undefined` if it is new. */
  function keptIn(name: string): string[][] | undefined {
    const { old, change } = byName.get(name) ?? { old: tables.get(name) };
    return old && [...tables.get(name)!.columns]
      .filter(([column]) => !change || !isAdded(change, column))
      .map(([, state]) => pathOf(state));
  }

  /** Whether a list that a table has was there before. */
  function hadList(owner: string, field: string): boolean {
    return [...tables].some(([name, { head }]) =>
      head.owners?.some((link) => {
        if (link.table !== owner || link.field !== field) return false;
        const list = byName.get(name);
        return !list || !isAdded(list.change, Object.keys(link.columns)[0]);
      })
    );
  }

  const next = altered.map((table) => {
    const { name, change, old, now } = table;
    const before = all.get(change.was!);
    const fills = lateLists(table, before, applied, keptIn);
    if (!old) return [name, fills] as const;
    const changes = new Map(Object.entries(change.columns));
    const oldName = (column: string) => changes.has(column) ? changes.get(column)!.was : column;
    // A column that goes now still tells how old the records above it are.
    const earlier = [
      ...[...now.columns].flatMap(([column, state]) => {
        const was = oldName(column);
        return was === undefined ? [] : [{ path: pathOf(state), fill: before?.get(was) }];
      }),
      ...(change.drop ?? [])
        .map((was) => ({ path: pathOf(old.columns.get(was)!), fill: before?.get(was) })),
    ];

    for (const [column, state] of now.columns) {
      const was = oldName(column);
      if (was !== undefined && before?.has(was)) fills.set(column, before.get(was)!);
      if (was !== undefined || state.from.startsWith("#")) continue;
      const path = pathOf(state);
      const known = state.from.endsWith("?") && hadList(name, path.join("."))
        ? path.length
        : Math.max(0, ...earlier.map((other) => sharedLength(path, other.path)));
      const older = earlier.flatMap(({ fill, path: other }) =>
        fill ? [fill.known, ...fill.older].filter((it) => it < sharedLength(path, other)) : []
      );
      const literal = changes.get(column)!.fill ?? state.default ?? "NULL";
      fills.set(column, { literal, known, older: [...new Set(older)] });
    }
    return [name, fills] as const;
  });
  for (const name of dropped.keys()) all.delete(name);
  for (const { change: { was } } of altered) if (was !== undefined) all.delete(was);
  for (const [name, fills] of next) all.set(name, fills);
}

/** The entries for the lists of a table that are younger than their owners. */
function lateLists(
  { old, now, change }: Altered,
  before: ReadonlyMap<string, Backfill> | undefined,
  { tableName }: Applied,
  keptIn: (table: string) => string[][] | undefined,
): Map<string, Backfill> {
  const fills = new Map<string, Backfill>();
  for (const { table, field, columns } of now.head.owners ?? []) {
    const [first] = Object.keys(columns);
    if (table === undefined || !isAdded(change, first)) continue;
    // A list that was there has new columns if its owner has a new key.
    const same = old?.head.owners?.find((it) =>
      it.table && tableName(it.table) === table && it.field === field
    );
    const kept = keptIn(table);
    const path = field.split(".");
    const known = Math.max(0, ...kept?.map((other) => sharedLength(path, other)) ?? []);
    const fill = same
      ? before?.get(Object.keys(same.columns)[0])
      : kept && { literal: "[]", known: Math.min(known, path.length - 1), older: [] };
    if (fill) fills.set(first, fill);
  }
  return fills;
}

function isAdded({ columns }: Altered["change"], column: string): boolean {
  return Object.hasOwn(columns, column) && columns[column].was === undefined;
}

function pathOf({ from }: { readonly from: string }): string[] {
  return from.replace("?", "").split(".");
}

function sharedLength(a: readonly string[], b: readonly string[]): number {
  const index = a.findIndex((name, index) => name !== b[index]);
  return index < 0 ? a.length : index;
}
