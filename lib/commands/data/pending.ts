// Tables may fit a config's schemas and still be a migration behind them.

import type { Connection } from "../../data/drivers/connection.ts";
import type { Guard } from "../../data/messages/options.ts";
import { readHistory } from "../../data/migrate/history.ts";
import { changesMeaning } from "../../data/migrate/meaning.ts";
import { fail, isSofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { UsageError } from "../flags.ts";
import type { Project } from "../migrate/project.ts";

const FLYWAY = "flyway_schema_history";

/** Refuses tables whose values a pending migration of the config would move or convert. */
export function refusePending(config: string): Guard {
  return async (connection, tables) => {
    const applied = await appliedIn(connection);
    if (applied.length === 0) return;
    const project = await projectOf(config, connection);
    const numbers = applied.filter((name) => project?.names.includes(name)).map(numberIn);
    // Else the history is that of other tables.
    if (!project || numbers.length === 0) return;
    for (const { name, altered } of project.changes()) {
      if (numbers.some((number) => number! >= numberIn(name)!)) continue;
      const table = altered.filter(changesMeaning)
        .find((each) => tables.some((table) => table.name === each.name));
      if (!table) continue;
      fail(
        `${connection.name} lacks the migration ${name}, which moves or converts values of ` +
          quote(table.name),
        { hint: `${project.isStale ? 'Run "sofa", and apply' : "Apply"} it with ${HOW}` },
      );
    }
  };
}

const HOW = '"sofa migrate" or your migration tool. Until then, the columns mean something else.';

/** The names of the migrations that SOFA or Flyway has applied. */
async function appliedIn(connection: Connection): Promise<string[]> {
  const history = await readHistory(connection);
  if (history?.length) return history.map(({ name }) => name);
  if (!await connection.migrator.has(FLYWAY)) return [];
  const rows = await connection.query<{ script: string }>(
    `SELECT script FROM ${FLYWAY} WHERE success`,
  );
  return rows.map(({ script }) => script.replace(/^.*\/|\.sql$/g, ""));
}

/** The config's migrations for a database, unless it has none, or none can be written. */
async function projectOf(config: string, { dialect }: Connection): Promise<Project | undefined> {
  const { loadProject } = await import("../migrate/project.ts");
  return await loadProject(config, dialect).catch((error) => {
    if (isSofaError(error) || error instanceof UsageError) return undefined;
    throw error;
  });
}
