// One migration, as the lock file keeps it: what differs from the tables before it.

import type { RecordShape } from "./shape.ts";
import type { ColumnState, Snapshot, TableHead, TableState } from "./state.ts";

/** A type that has a new name, and is a branch of a union in JSON. */
export interface BranchRename {
  readonly from: string;
  readonly to: string;
  /** The first character of its JSON. */
  readonly start: string;
}

/** A column that is new, or differs. */
export interface ColumnChange extends ColumnState {
  /** Its name before; absent if it is new. */
  readonly was?: string;
  /** What existing rows get, as a literal, where that is not its default. */
  readonly fill?: string;
  /** The boolean column that says which rows get it. */
  readonly where?: string;
  /** For a new part of a key: its value in SQL, under the names before the migration. */
  readonly early?: string;
  /** What to rename in its JSON. */
  readonly branches?: readonly BranchRename[];
}

/** A table that is new, or differs. */
export interface TableChange extends TableHead {
  /** Its name before; absent if it is new. */
  readonly was?: string;
  /** The rows go in which one of these columns is set, since their owning field is gone. */
  readonly clear?: readonly string[];
  /** The columns that go. */
  readonly drop?: readonly string[];
  readonly columns: { readonly [name: string]: ColumnChange };
}

/** What a migration does. */
export interface Change {
  /** The rules by which its statements are written, which never change. Absent for 1. */
  readonly format?: number;
  /** The tables that go. */
  readonly drop?: readonly string[];
  readonly tables: { readonly [name: string]: TableChange };
  /** The records in JSON columns that are new, or differ. */
  readonly records?: { readonly [fullname: string]: RecordShape };
}

/** A table before and after a change. */
export interface Altered {
  readonly name: string;
  readonly change: TableChange;
  /** Absent if the table is new. */
  readonly old?: TableState;
  readonly now: TableState;
}

/** The tables that a change touches. */
export interface Applied {
  readonly format: number;
  readonly dropped: ReadonlyMap<string, TableState>;
  readonly altered: readonly Altered[];
  /** The new name for the old name of any table. */
  readonly tableName: (old: string) => string;
}

/** Tables as migrations leave them, starting with none. */
export class Replay implements Snapshot {
  readonly tables = new Map<string, TableState>();
  readonly records = new Map<string, RecordShape>();

  /** Takes the next migration, in a time that depends only on what it touches. */
  apply({ format = 1, drop = [], tables, records = {} }: Change): Applied {
    const dropped = new Map(drop.map((name) => [name, this.tables.get(name)!]));
    const altered = Object.entries(tables).map(([name, change]): Altered => {
      const { was, clear: _clear, drop = [], columns: changed, ...head } = change;
      const old = was === undefined ? undefined : this.tables.get(was)!;
      const renamed = renamesOf(changed);
      const columns = new Map<string, ColumnState>();
      for (const [name, column] of old?.columns ?? []) {
        if (!drop.includes(name)) columns.set(renamed(name), column);
      }
      for (const [name, column] of Object.entries(changed)) {
        const {
          was: _was,
          fill: _fill,
          where: _where,
          early: _early,
          branches: _branches,
          ...state
        } = column;
        columns.set(name, state);
      }
      return { name, change, old, now: { head, columns } };
    });
    for (const name of drop) this.tables.delete(name);
    for (const { change } of altered) if (change.was !== undefined) this.tables.delete(change.was);
    for (const { name, now } of altered) this.tables.set(name, now);
    for (const [name, shape] of Object.entries(records)) this.records.set(name, shape);
    return { format, dropped, altered, tableName: renamesOf(tables) };
  }
}

/** Gives the new name for the old name of a table's column, or of a migration's table. */
export function renamesOf(parts: Record<string, { was?: string }>): (old: string) => string {
  const names = new Map(Object.entries(parts).map(([name, { was }]) => [was, name]));
  return (old) => names.get(old) ?? old;
}

/** Whether two parts of a state are the same in the lock file. */
export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
