// What SQLite tells of one table.

import { DatabaseError } from "../database_error.ts";
import type { LiveForeignKey, LiveIndex } from "../structure.ts";
import type { Session } from "./session.ts";

/** An index or a trigger that has a statement of its own, and goes when its table is dropped. */
export interface Attached {
  readonly type: "index" | "trigger";
  readonly name: string;
  readonly sql: string;
}

/** A foreign key, with its actions: `CASCADE`, `SET NULL` and so on. */
export type ForeignKey = Omit<LiveForeignKey, "deferred"> & Record<"onDelete" | "onUpdate", string>;

/** The columns of the primary key, in order. */
export function keyOf(session: Session, table: string): string[] {
  return session.prepare("SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk").all(table)
    .map(({ name }) => `${name}`);
}

/** The foreign keys. One that names no columns refers to its owner's key. */
export function foreignKeysOf(session: Session, table: string): ForeignKey[] {
  const rows = session.prepare("SELECT * FROM pragma_foreign_key_list(?) ORDER BY id, seq");
  return [...Map.groupBy(rows.all(table), ({ id }) => id).values()].map((parts) => {
    const [{ table: owner, to, on_delete: onDelete, on_update: onUpdate }] = parts;
    return {
      columns: parts.map(({ from }) => `${from}`),
      owner: `${owner}`,
      references: to === null ? keyOf(session, `${owner}`) : parts.map(({ to }) => `${to}`),
      cascades: onDelete === "CASCADE",
      onDelete: `${onDelete}`,
      onUpdate: `${onUpdate}`,
    };
  });
}

/** The indexes, also those of `UNIQUE` in the table. */
export function indexesOf(session: Session, table: string): LiveIndex[] {
  const list = "SELECT * FROM pragma_index_list(?) WHERE origin <> 'pk' ORDER BY name";
  const parts = session.prepare("SELECT name FROM pragma_index_info(?) ORDER BY seqno");
  return session.prepare(list).all(table).map(({ name, unique, partial }) => {
    const columns = parts.all(name).map(({ name }) => name);
    const isPlain = !partial && !columns.includes(null);
    return {
      name: `${name}`,
      columns: isPlain ? columns.map(String) : [],
      unique: Boolean(unique),
    };
  });
}

/** The indexes and triggers that have statements of their own. */
export function attachedTo(session: Session, table: string): Attached[] {
  return session.prepare(
    "SELECT type, name, sql FROM sqlite_master WHERE tbl_name = ? COLLATE NOCASE " +
      "AND type IN ('index', 'trigger') AND sql IS NOT NULL ORDER BY rowid",
  ).all(table) as unknown as Attached[];
}

/** The name as the database spells it, and the `CREATE TABLE` as it stands after any changes. */
export function declarationOf(session: Session, table: string): { name: string; sql: string } {
  const find =
    "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE";
  const [found] = session.prepare(find).all(table);
  if (!found) throw new DatabaseError(`no such table: ${table}`);
  return { name: `${found.name}`, sql: `${found.sql}` };
}
