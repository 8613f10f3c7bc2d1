// How a store talks to the application's connection.

import { toHex } from "./avro.ts";
import type { Cell, DialectName } from "./plan.ts";

/** The application's own connection, pool or transaction. */
export type StoreConnection =
  /** pg and PGlite */
  | { query(...parameters: never[]): unknown }
  /** postgres.js and Bun's SQL */
  | { unsafe(...parameters: never[]): unknown }
  /** node:sqlite and bun:sqlite */
  | { prepare(...parameters: never[]): unknown; exec(...parameters: never[]): unknown };

/** A statement, and the rows that it finds in sofa__given, if it takes any. */
export interface SessionStep {
  readonly sql: string;
  readonly rows: readonly Cell[][] | undefined;
  /** Whether it returns a row for each message that it deletes. */
  readonly deletes: boolean;
}

export interface Session {
  readonly dialect: DialectName;
  /** Runs one statement for one key. */
  read(sql: string, key: Cell[]): Promise<Cell[][]> | Cell[][];
  /** Runs all steps or none. Where they only delete, it tells whether a message was there. */
  write(steps: readonly SessionStep[]): Promise<boolean> | boolean;
}

type Found = Record<string, Cell>[];

interface PostgresqlDriver {
  query(sql: string, values?: string[]): Promise<{ rows: Found }>;
  exec?(sql: string): Promise<unknown>;
  unsafe?(sql: string, values?: string[]): Promise<Found>;
}

interface SqliteDriver {
  exec(sql: string): unknown;
  prepare(sql: string): { all(...values: Cell[]): Found; run(...values: Cell[]): unknown };
}

export function sessionOn(connection: StoreConnection): Session {
  const has = (method: string) => typeof Object(connection)[method] === "function";
  if (has("unsafe")) {
    const { adapter = "postgres" } = Object(Object(connection).options);
    if (adapter === "postgres") return postgresqlSession(connection as PostgresqlDriver);
  } else if (has("prepare") && has("exec")) {
    // A transaction must not be left open while other code runs.
    const isSynchronous = Array.isArray((connection as SqliteDriver).prepare("SELECT 1").all?.());
    if (isSynchronous) return sqliteSession(connection as SqliteDriver);
  } else if (has("query")) return postgresqlSession(connection as PostgresqlDriver);
  throw new TypeError(
    "A store needs a connection of pg, PGlite, postgres.js or Bun's SQL to PostgreSQL, " +
      "or a database of node:sqlite or bun:sqlite",
  );
}

function postgresqlSession(driver: PostgresqlDriver): Session {
  const textOf = (cell: Cell) =>
    cell instanceof Uint8Array ? toHex(cell) : Object.is(cell, -0) ? "-0" : String(cell);
  const jsonOfRows = (rows: readonly Cell[][]) =>
    JSON.stringify(rows.map((row) => row.map((cell) => cell === null ? null : textOf(cell))));
  // The limit tells the planner that there is one row, where it would guess a hundred.
  const given = (json: string, count: number) =>
    "WITH sofa__given AS (SELECT value AS cells " +
    `FROM jsonb_array_elements(${json}::text::jsonb)${count === 1 ? " LIMIT 1" : ""})\n`;

  async function query(sql: string, rows: readonly Cell[][]): Promise<Cell[][]> {
    const [text, values] = [given("$1", rows.length) + sql, [jsonOfRows(rows)]];
    const found = await (driver.unsafe?.(text, values) ?? driver.query(text, values));
    return Array.from("rows" in found ? found.rows : found, (row) => Object.values(row));
  }

  return {
    dialect: "postgresql",
    read: (sql, key) => query(sql, [key]),
    async write(steps) {
      const deletion = steps.find(({ deletes }) => deletes);
      if (deletion) return (await query(deletion.sql, deletion.rows!)).length > 0;
      // One script is one transaction, or a part of the application's. It stays on one connection
      // of a pool, and no other query on a shared client can come between its statements. A script
      // has no parameters, so the rows are JSON between $$, and in that JSON each $ is escaped.
      const literal = (rows: readonly Cell[][]) =>
        "$$" + jsonOfRows(rows).replaceAll("$", "\\u0024") + "$$";
      const script = steps.map(({ sql, rows }) =>
        rows ? given(literal(rows), rows.length) + sql : sql
      ).join(";\n");
      await (driver.unsafe ?? driver.exec ?? driver.query).call(driver, script);
      return false;
    },
  };
}

function sqliteSession(driver: SqliteDriver): Session {
  function prepared(sql: string, rows: readonly Cell[][]) {
    const tuple = `(${rows[0]!.map(() => "?").join(",")})`;
    return driver.prepare(
      `WITH sofa__given AS (VALUES ${rows.map(() => tuple).join(",")})\n${sql}`,
    );
  }

  function run({ sql, rows, deletes }: SessionStep): boolean {
    if (!rows) return (driver.exec(sql), false);
    // Each value is a parameter, and a statement can have 32,766 of them.
    const most = Math.floor(32_766 / rows[0]!.length);
    let found = false;
    for (let start = 0; start < rows.length; start += most) {
      const part = rows.slice(start, start + most);
      if (!deletes) prepared(sql, part).run(...part.flat());
      else if (prepared(sql, part).all(...part.flat()).length > 0) found = true;
    }
    return found;
  }

  /** Starts a transaction, or a savepoint in the application's. Gives the two ways to end it. */
  function begin(): { keep: string; undo: string } {
    try {
      driver.exec("BEGIN IMMEDIATE");
      return { keep: "COMMIT", undo: "ROLLBACK" };
    } catch (error) {
      if (!String(error).includes("within a transaction")) throw error;
      driver.exec("SAVEPOINT sofa__store");
      return { keep: "RELEASE sofa__store", undo: "ROLLBACK TO sofa__store; RELEASE sofa__store" };
    }
  }

  return {
    dialect: "sqlite",
    read: (sql, key) => prepared(sql, [key]).all(...key).map((row) => Object.values(row)),
    write(steps) {
      const { keep, undo } = begin();
      try {
        const found = steps.map(run).includes(true);
        driver.exec(keep);
        return found;
      } catch (error) {
        try {
          driver.exec(undo);
        } catch {
          // After some errors, such as a full disk, SQLite has rolled back by itself.
        }
        throw error;
      }
    },
  };
}
