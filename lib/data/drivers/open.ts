import process from "node:process";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { type Dialect, dialects } from "../../tables/dialects/list.ts";
import type { Access, Connection } from "./connection.ts";
import { DRIVERS } from "./list.ts";

/** A database that a user named. Its URL may hold a password, so no message shows it. */
export interface Database {
  readonly url: string;
  readonly dialect: Dialect;
}

const FORMS = dialects.map((dialect) => DRIVERS[dialect].example).join(" or ");

/** The database of `--database`, or else of `SOFA_DATABASE_URL`. It opens nothing. */
export function findDatabase(given?: string): Database {
  const url = (given ?? process.env.SOFA_DATABASE_URL ?? "").trim();
  if (!url) {
    throw new SofaError("No database is given", {
      hint: `Give --database, or set SOFA_DATABASE_URL, to ${FORMS}.`,
    });
  }
  const dialect = dialects.find((each) => DRIVERS[each].scheme.test(url));
  if (dialect) return { url, dialect };
  const source = given === undefined ? "SOFA_DATABASE_URL" : "--database";
  const jdbc = /^jdbc:/i.test(url) ? ' Leave out "jdbc:".' : "";
  throw new SofaError(`${source} is not the URL of a database that SOFA knows`, {
    hint: `Write it as ${FORMS}.${jdbc}`,
  });
}

/** Loads the driver and connects. The caller closes the connection. */
export async function connect({ url, dialect }: Database, access: Access): Promise<Connection> {
  return await (await DRIVERS[dialect].load()).connect(url, access, dialect);
}

/** Connects for as long as `work` takes. */
export async function withConnection<T>(
  database: Database,
  access: Access,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await connect(database, access);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}
