// The SQL of stores. `sofa__given` is a `VALUES` list. Bytes and floating-point numbers are bound
// and read as they are, and whole numbers as texts, which no driver rounds.

import { storageOf } from "../../view/storage.ts";
import type { Column, Link, Table } from "../../view/types.ts";
import type { SqlDialect } from "../dialect.ts";
import { StoreStatements, type StoreStep } from "../store_statements.ts";

/** The statements of a store for SQLite. */
export class SqliteStore extends StoreStatements {
  constructor(readonly dialect: SqlDialect, root: Table, tables: readonly Table[]) {
    super(root, tables);
  }

  protected name(name: string): string {
    return this.dialect.identifier(name);
  }

  protected given(column: Column, index: number): string {
    const value = `column${index + 1}`;
    return this.#isInteger(column) ? `CAST(${value} AS INTEGER)` : value;
  }

  /** The `+` keeps a column's affinity from those of other tables that a union puts below it. */
  protected shown(column: Column): string {
    const name = this.name(column.name);
    return this.#isInteger(column) ? `${name} || ''` : `+${name}`;
  }

  protected descend(links: readonly Link[]): string[] {
    return links.map((link) =>
      `${this.ids(link)}, sofa__owned AS owner\nWHERE ${this.follows(link)}`
    );
  }

  protected among(id: string, query: string): string {
    return `${id} IN (${query})`;
  }

  /** Nothing relies on foreign keys, which most drivers leave off. */
  protected replace(): StoreStep[] {
    // Without a WHERE, the ON of an upsert would be read as that of a join.
    const root = [...this.remove(), this.upsert(" WHERE true")];
    if (this.isFlat) return [...this.clear("changed"), ...root];
    // The ids are noted first, since each delete cuts the way to further rows.
    const stale = "temp.sofa__stale";
    return [
      // A transaction that starts by reading cannot wait for another writer.
      { sql: `DELETE FROM ${this.name(this.root.name)} WHERE false` },
      { sql: `CREATE TABLE IF NOT EXISTS ${stale} (sofa__table INTEGER, sofa__id TEXT)` },
      { given: "changed", sql: `INSERT INTO ${stale}\n${this.owned()}\nSELECT * FROM sofa__owned` },
      ...this.dependents.reverse().map((table) => (
        { sql: `DELETE FROM ${this.name(table.name)}\nWHERE ${this.isIn(stale, table)}` }
      )),
      { sql: `DELETE FROM ${stale}` },
      ...root,
    ];
  }

  #isInteger({ type }: Column): boolean {
    return this.dialect.type({ storage: storageOf(type) }) === "INTEGER";
  }
}
