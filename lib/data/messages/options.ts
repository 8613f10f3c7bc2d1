import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { Report } from "../../diagnostics/report.ts";
import type { Model } from "../../model/types.ts";
import type { Table } from "../../tables/view/types.ts";
import type { Connection } from "../drivers/connection.ts";
import { type GivenSchemas, readGivenSchemas } from "../files/given_schemas.ts";

/** A database, and where the schema of its tables comes from. By default, the database keeps it. */
export interface TablesOptions {
  /** `postgres://…` or `sqlite:<path>`; by default `SOFA_DATABASE_URL`. */
  readonly database?: string;
  /** What `loadModel` gives. It stands for a config: the tables are its own, and must exist. */
  readonly model?: Model;
  /** Schema files, folders or globs, as for `--schema`. */
  readonly schema?: string | readonly string[];
  /** Whether those are read also if only older versions of Avro accept them. */
  readonly lenient?: boolean;
  /** Takes each warning. By default they are dropped. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/** A further check of the tables that are about to be used, once they are known to fit. */
export type Guard = (connection: Connection, tables: readonly Table[]) => Promise<void>;

/** The schemas that the options name. Throws `SofaError`. */
export async function givenSchemas(
  { model, schema, lenient, onWarning }: TablesOptions,
): Promise<GivenSchemas | undefined> {
  if (schema === undefined) return undefined;
  if (model) throw new TypeError('Give "model" or "schema", not both');
  const report = new Report();
  const given = await readGivenSchemas([schema].flat(), report, lenient);
  for (const warning of report.diagnostics) onWarning?.(warning);
  return given;
}
