// Tables may fit a config's schemas and still be a migration behind them.

import { basename } from "node:path";
import type { Connection } from "../../data/drivers/connection.ts";
import type { Guard } from "../../data/messages/options.ts";
import { readHistory } from "../../data/migrate/history.ts";
import { changesMeaning } from "../../data/migrate/meaning.ts";
import { Report } from "../../diagnostics/report.ts";
import { fail, isSofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { migrationKey } from "../../runner/output/migration_files.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { UsageError } from "../flags.ts";
import { warn } from "../migrate/account.ts";
import type { Project } from "../migrate/project.ts";

const FLYWAY = "flyway_schema_history";

/** A migration that a database has. */
interface Applied {
  readonly name: string;
  readonly generator?: string;
}

/** Refuses tables whose values a pending migration of the config would move or convert. */
export function refusePending(config: string): Guard {
  return async (connection, tables) => {
    const applied = await appliedIn(connection);
    if (applied.length === 0) return;
    const project = await projectOf(config, connection);
    const keys = new Set(project?.names.map(migrationKey));
    const known = applied.filter(({ name }) => keys.has(migrationKey(name)));
    // Else the history is that of other tables.
    if (!project || known.length === 0) return;
    const numbers = known.map(({ name }) => numberIn(name));
    const files = new Report().attempt(() => project.folder(new Report()))?.files ?? [];
    const unknown = applied.find(({ name, generator }) =>
      generator === known[0].generator && migrationKey(name) && !keys.has(migrationKey(name)) &&
      !files.some((file) => file.name === name)
    );
    if (unknown) {
      warn(
        `${connection.name} has the migration ${unknown.name}, which this project does not have`,
        "If that has moved or converted values, these schemas misread them.",
      );
    }
    for (const { name, altered } of project.changes()) {
      if (numbers.some((number) => number >= numberIn(name))) continue;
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

/** The migrations that SOFA or Flyway has applied. */
async function appliedIn(connection: Connection): Promise<Applied[]> {
  const history = await readHistory(connection);
  if (history?.length) return history;
  if (!await connection.migrator.has(FLYWAY)) return [];
  const rows = await connection.query<{ script: string }>(
    `SELECT script FROM ${FLYWAY} WHERE success`,
  );
  return rows.map(({ script }) => ({ name: basename(script, ".sql") }));
}

/** The config's migrations for a database, unless it has none, or none can be written. */
async function projectOf(
  config: string,
  { dialect, name }: Connection,
): Promise<Project | undefined> {
  const { loadProject, NoMigrations } = await import("../migrate/project.ts");
  return await loadProject(config, dialect).catch((error) => {
    if (error instanceof NoMigrations || error instanceof UsageError) return undefined;
    if (!isSofaError(error)) throw error;
    warn(
      `The schemas need a migration that cannot be written yet, so they may misread ${name}`,
      'Run "sofa" to see why.',
    );
    return undefined;
  });
}
