// PostgreSQL, through `pg`. A query gives each value as the server's text, or null.

import type { Dialect } from "../../../tables/dialects/list.ts";
import type { Access, Connection } from "../connection.ts";
import { transact } from "../transaction.ts";
import { openBulk } from "./bulk.ts";
import { inspector } from "./inspector.ts";
import { migrator } from "./migrator.ts";
import { openSession } from "./session.ts";

// Said each time, since a server may have another default.
const BEGIN = {
  read: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
  write: "BEGIN ISOLATION LEVEL READ COMMITTED",
};

/** Connects to the server of a URL such as `postgres://user@host/name`. */
export async function connect(url: string, _: Access, dialect: Dialect): Promise<Connection> {
  const session = await openSession(url);
  const execute = async (sql: string): Promise<void> => void await session.query(sql);
  return {
    dialect,
    name: session.name,
    execute,
    query: session.query,
    parameter: (index) => `$${index + 1}`,
    transaction: (work, access = "write") => transact(execute, BEGIN[access], work),
    inspector: inspector(session),
    migrator: migrator(session),
    bulk: () => openBulk(session, dialect),
    close: () => session.client.end().catch(() => {}),
  };
}
