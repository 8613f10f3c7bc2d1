// The runtime's own SQLite. A query gives integers as bigints, and blobs as bytes.

import type { SQLInputValue } from "node:sqlite";
import type { Dialect } from "../../../tables/dialects/list.ts";
import type { Access, Connection } from "../connection.ts";
import { transact } from "../transaction.ts";
import { openBulk } from "./bulk.ts";
import { inspector } from "./inspector.ts";
import { migrator } from "./migrator.ts";
import { openSession } from "./session.ts";

/** Opens the file of a URL such as `sqlite:shop.db`. */
export async function connect(url: string, access: Access, dialect: Dialect): Promise<Connection> {
  const session = await openSession(url, access);
  const { database, name, guard } = session;
  const execute = (sql: string): Promise<void> => guard(() => database.exec(sql));
  return {
    dialect,
    name,
    execute,
    query: <R>(sql: string, values: readonly unknown[] = []) =>
      guard(() => session.prepare(sql).all(...values as SQLInputValue[]) as R[]),
    parameter: () => "?",
    // A writer that began as a reader could not wait for another writer, only fail.
    transaction: (work, access) =>
      transact(execute, access === "read" ? "BEGIN" : "BEGIN IMMEDIATE", work),
    inspector: inspector(session),
    migrator: migrator(session),
    bulk: () => openBulk(session, dialect),
    close: () => guard(session.close).catch(() => {}),
  };
}
