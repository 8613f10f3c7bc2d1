import type { Dialect } from "../../tables/dialects/list.ts";
import type { Migrator } from "./migrator.ts";
import type { Bulk } from "./bulk.ts";
import type { Inspector } from "./structure.ts";

/** A row of a query, by column. Each driver says what its values are. */
export type Row = Record<string, unknown>;

/**
 * What a run does with a database. Only `"create"` makes a file that is missing, and `"preview"`
 * reads such a one as empty.
 */
export type Access = "read" | "preview" | "write" | "create";

/** One open connection, for one thing at a time. What fails throws a `DatabaseError`. */
export interface Connection {
  readonly dialect: Dialect;
  /** The database, as messages name it. It holds no password. */
  readonly name: string;
  /** Runs statements that have no parameters. */
  execute(sql: string): Promise<void>;
  /** Runs one statement, and gives its rows. */
  query<R = Row>(sql: string, values?: readonly unknown[]): Promise<R[]>;
  /** How a statement names the value at this index, counted from 0. */
  parameter(index: number): string;
  /** Keeps all that `work` does, or nothing. With `"read"`, it sees one state of the database. */
  transaction<T>(work: () => Promise<T>, access?: "read" | "write"): Promise<T>;
  /** Reads the structure of the database. */
  readonly inspector: Inspector;
  /** Runs the files of migrations. */
  readonly migrator: Migrator;
  /** Begins to move many rows, inside a transaction. */
  bulk(): Promise<Bulk>;
  /** Never fails. A transaction that is still open is rolled back. */
  close(): Promise<void>;
}

/** What the `mod.ts` of a driver's folder exports. */
export interface Driver {
  connect(url: string, access: Access, dialect: Dialect): Promise<Connection>;
}
