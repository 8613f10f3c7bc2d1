// When a table gets another key, the rows that it owns must learn the new one from the old.

import { shortHash } from "../view/distinct_names.ts";
import type { Applied, ColumnChange } from "./change.ts";
import type { ColumnState } from "./state.ts";

/** A new column that is added and filled before all else, under a spare name. */
export interface EarlyColumn {
  /** The name of its table before the migration. */
  readonly table: string;
  readonly name: string;
  readonly state: ColumnState;
  readonly value: string;
}

/** The name that such a column has at first. */
export function spareName(column: string): string {
  return `sofa__new_${shortHash(column)}`;
}

/** Those columns, ids first, and the migration that is left once they are there. */
export function splitEarly(applied: Applied): { early: EarlyColumn[]; rest: Applied } {
  const early: EarlyColumn[] = [];
  const altered = applied.altered.map((table) => {
    const { change, old } = table;
    const found = Object.entries(change.columns).filter(([, { early }]) => early !== undefined);
    if (!old || found.length === 0) return table;
    const before = new Map(old.columns);
    const columns = new Map<string, ColumnChange>(Object.entries(change.columns));
    for (const [column, now] of found) {
      const name = spareName(column);
      const state = { from: now.from, type: now.type, nullable: true } as const;
      early.push({ table: change.was!, name, state, value: now.early! });
      before.set(name, state);
      columns.set(column, { ...now, was: name });
    }
    const rest = { ...change, columns: Object.fromEntries(columns) };
    return { ...table, old: { ...old, columns: before }, change: rest };
  });
  const ids = early.filter(({ state }) => state.from === "#id");
  return { early: [...new Set([...ids, ...early])], rest: { ...applied, altered } };
}
