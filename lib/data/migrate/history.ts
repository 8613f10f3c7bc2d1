// The table in which a database remembers its migrations.

import { SofaError } from "../../diagnostics/sofa_error.ts";
import { dialectOf } from "../../tables/dialects/list.ts";
import type { Connection } from "../drivers/connection.ts";
import type { MigrationFile } from "./files.ts";

/** Its name. */
export const HISTORY = "sofa__migrations";
/** Each row has the format that it was written in. */
const FORMAT = 1;

/** A migration that a database has. */
export interface Entry {
  /** The id of its generator, as several may share a database. */
  readonly generator: string;
  readonly name: string;
  readonly checksum: string;
  /** A `baseline` was never run here. A `draft` was one when it was run or adopted. */
  readonly kind: "applied" | "baseline" | "draft";
}

/** All entries; `undefined` if the database has no history. */
export async function readHistory(connection: Connection): Promise<Entry[] | undefined> {
  if (!await connection.migrator.has(HISTORY)) return undefined;
  const rows = await connection.query<Entry & { format: unknown }>(`SELECT * FROM ${HISTORY}`);
  const unknown = rows.find(({ format }) => Number(format) !== FORMAT);
  if (!unknown) return rows;
  throw new SofaError(
    `The table ${HISTORY} has rows of format ${unknown.format}, which this SOFA does not know`,
    { hint: `Update SOFA. This version reads format ${FORMAT}.` },
  );
}

/** Makes the table. */
export function createHistory(connection: Connection): Promise<void> {
  const dialect = dialectOf(connection.dialect);
  const [text, number] = [dialect.type({ storage: "string" }), dialect.type({ storage: "int" })];
  return connection.execute(`CREATE TABLE ${HISTORY} (
  generator ${text} NOT NULL,
  name ${text} NOT NULL,
  checksum ${text} NOT NULL,
  kind ${text} NOT NULL,
  applied_at ${dialect.type({ storage: "timestamp-millis" })} NOT NULL,
  format ${number} NOT NULL,
  PRIMARY KEY (generator, name)
)`);
}

/** Enters a file. */
export async function addEntry(
  connection: Connection,
  generator: string,
  { name, checksum, isDraft }: MigrationFile,
  kind: "applied" | "baseline",
): Promise<void> {
  const values = [generator, name, checksum, isDraft ? "draft" : kind, new Date().toISOString()];
  await connection.query(
    `INSERT INTO ${HISTORY} (generator, name, checksum, kind, applied_at, format) ` +
      `VALUES (${values.map((_, index) => connection.parameter(index)).join(", ")}, ${FORMAT})`,
    values,
  );
}
