// The database of `load` and `dump`, and where the schema of its tables comes from.

import { existsSync } from "node:fs";
import type { TablesOptions } from "../../data/messages/options.ts";
import { findDatabase } from "../../data/drivers/open.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Model } from "../../model/types.ts";
import { configIn, defaultConfig } from "../default_config.ts";
import { type Given, UsageError } from "../flags.ts";
import { showDiagnostics } from "../terminal.ts";

/** The flags that {@link tablesOf} reads. */
export const TABLES_FLAGS = {
  database: "value",
  config: "value",
  "no-config": "switch",
  schema: "values",
  lenient: "switch",
} as const;

/** Their lines in a command's help. */
export const TABLES_HELP =
  `  --database <url>  postgres://user@host:5432/name or sqlite:<path>; by default SOFA_DATABASE_URL
  --config <file>   The config whose tables are meant; by default this folder's, if it has one
  --no-config       Leave this folder's config aside
  --schema <file>   Take this schema, and no config. May be repeated
  --lenient         Read schema files that only older versions of Avro accept`;

/** The config that a command goes by, if any. `words` are its other arguments. */
export function configOf(
  command: string,
  { config, schema, "no-config": noConfig }: Given<typeof TABLES_FLAGS>,
  words: readonly string[],
): string | undefined {
  if (words.some((word) => /^(?:postgres(?:ql)?|sqlite|jdbc):/i.test(word))) {
    throw new UsageError("Give the database's URL as --database");
  }
  const misplaced = words.find((word) => /\.ya?ml$/.test(word) && existsSync(word));
  if (misplaced) throw new UsageError(`Give the config as --config ${misplaced}`);
  if (config !== undefined && schema) throw new UsageError("Give --config or --schema, not both");
  if (config !== undefined && noConfig) {
    throw new UsageError("Give --config or --no-config, not both");
  }
  if (config !== undefined || schema || noConfig) return config;
  // sofa.ts may as well be a script, which is not run unasked.
  const found = configIn(".");
  return found && found !== "sofa.ts" ? defaultConfig(`sofa ${command} --config`) : undefined;
}

/** Reads the config, if there is one. Nothing is written. */
export async function tablesOf(
  { database, schema, lenient }: Given<typeof TABLES_FLAGS>,
  config?: string,
): Promise<TablesOptions> {
  findDatabase(database);
  const onWarning = (warning: Diagnostic) => showDiagnostics([warning]);
  if (config === undefined) return { database, schema, lenient, onWarning };
  const { renderOnly } = await import("../../runner/run.ts");
  // What a config logs must not get among the records.
  console.log = console.info = console.debug = console.error;
  let model: Model | undefined;
  // Its warnings are for the run that generates.
  await renderOnly({ config, only: [], onPrepared: (it) => model = it.model, onWarning() {} });
  return { database, model, onWarning };
}
