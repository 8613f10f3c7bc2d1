// An SQLite database, by default in memory, with the methods of those in postgres.ts.

import { DatabaseSync } from "node:sqlite";
import { quoted } from "./postgres.ts";

/** A new database, with foreign keys on: `await using db = openSqlite()`. */
export function openSqlite(path = ":memory:") {
  const db = new DatabaseSync(path);
  function query(sql: string, values = []) {
    const statement = db.prepare(sql);
    statement.setReadBigInts(true);
    return statement.all(...values);
  }
  return {
    url: `sqlite:${path}`,
    exec: (sql: string) => db.exec(sql),
    query,
    insert(rows: Record<string, object[]>) {
      db.exec("BEGIN");
      try {
        for (const [table, list] of Object.entries(rows)) {
          for (const row of list) {
            const names = Object.keys(row).map(quoted);
            const sql = `INSERT INTO ${quoted(table)} (${names}) VALUES (${names.map(() => "?")})`;
            query(sql, Object.values(row));
          }
        }
        db.exec("COMMIT");
      } catch (error) {
        db.exec("ROLLBACK");
        throw error;
      }
    },
    dump() {
      const names = query("SELECT name FROM sqlite_schema WHERE type = 'table'");
      return Object.fromEntries(
        names.map(({ name }) => [name, query(`SELECT * FROM ${quoted(name)}`)]),
      );
    },
    [Symbol.asyncDispose]: () => Promise.resolve(db.close()),
  };
}

/** SQLite's JDBC driver, for `mavenClasspath`. */
export const SQLITE_JDBC = "org.xerial:sqlite-jdbc:3.50.3.0";
