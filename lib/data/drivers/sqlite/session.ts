import { existsSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { DatabaseSync, StatementSync } from "node:sqlite";
import { codeOf, isSofaError, messageOf, SofaError } from "../../../diagnostics/sofa_error.ts";
import type { Access } from "../connection.ts";
import { DatabaseError } from "../database_error.ts";
import { withoutWarning } from "../without_warning.ts";

/** The runtime's own connection, for the files of this folder. */
export interface Session {
  readonly database: DatabaseSync;
  readonly name: string;
  /** Leaves no empty file where there was none. */
  close(): void;
  /** A statement that reads integers as bigints. A number that it is given is a REAL. */
  prepare(sql: string): StatementSync;
  /** Runs `work`, and turns what SQLite throws into a `DatabaseError`. */
  guard<T>(work: () => T): Promise<T>;
}

const WAIT_SECONDS = 30;
const IN_MEMORY = ":memory:";

// Deno's errors have no result code, so all go by SQLite's words.
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/not a database/, "It is another kind of file, or it is encrypted."],
  [/readonly database|unable to open/, "SQLite needs the right to write the file and its folder."],
  [/disk is full/, "Make room on the disk, and run it again."],
  [/malformed/, "The file is damaged. Restore it from a backup."],
];

/** Opens a file, with foreign keys enforced. */
export async function openSession(url: string, access: Access): Promise<Session> {
  const name = url.replace(/^\w+:(\/\/)?/, "");
  // An absolute path is never taken for a URI.
  const path = name === IN_MEMORY ? name : checkedPath(name, access);
  const isNew = path !== IN_MEMORY && !existsSync(path);
  const { DatabaseSync } = await withoutWarning(/SQLite is an experimental/, loadModule);

  const guard = <T>(work: () => T, doing = ""): Promise<T> =>
    new Promise<T>((done) => done(work())).catch((error) => {
      throw explain(error, name, doing);
    });
  const database = await guard(() => {
    // Opened only to read, it could not undo what a killed writer left in its journal.
    const opened = new DatabaseSync(path);
    try {
      opened.exec(`PRAGMA busy_timeout = ${WAIT_SECONDS * 1000}; PRAGMA foreign_keys = ON`);
      if (access === "read" || access === "preview") opened.exec("PRAGMA query_only = ON");
      // SQLite looks at the file only when it is first read.
      opened.exec("SELECT count(*) FROM sqlite_master");
      return opened;
    } catch (error) {
      opened.close();
      throw error;
    }
  }, `Cannot open ${name}: `);

  function prepare(sql: string): StatementSync {
    const statement = database.prepare(sql);
    statement.setReadBigInts(true);
    return statement;
  }
  function close(): void {
    database.close();
    if (isNew && statSync(path).size === 0) rmSync(path);
  }
  return { database, name, close, prepare, guard };
}

function loadModule(): Promise<typeof import("node:sqlite")> {
  return import("node:sqlite").catch(() => {
    throw new SofaError('This runtime has no "node:sqlite"', { hint: "Upgrade it." });
  });
}

function checkedPath(name: string, access: Access): string {
  if (!name) throw new SofaError("The database has no path", { hint: "Write sqlite:<path>." });
  const path = resolve(name);
  if (!existsSync(dirname(path))) {
    throw new DatabaseError(`Cannot open ${name}: there is no folder ${dirname(name)}`);
  }
  const found = existsSync(path);
  if (found && statSync(path).isDirectory()) {
    throw new DatabaseError(`Cannot open ${name}: it is a folder`);
  }
  if (found || access === "create") return path;
  if (access === "preview") return IN_MEMORY;
  throw new DatabaseError(`Cannot open ${name}: there is no such file`, { failure: "missing" });
}

function explain(error: unknown, name: string, doing: string): unknown {
  const isSqlite = codeOf(error) === "ERR_SQLITE_ERROR" || "errcode" in Object(error);
  if (isSofaError(error) || !isSqlite) return error;
  const message = messageOf(error);
  if (/^database is locked/.test(message)) {
    return new DatabaseError(`Another program has locked ${name}`, {
      failure: "busy",
      hint: `SOFA waits ${WAIT_SECONDS} seconds for it. Run this again when it has finished.`,
    });
  }
  const hint = HINTS.find(([words]) => words.test(message))?.[1];
  return new DatabaseError(doing + message, { hint });
}
