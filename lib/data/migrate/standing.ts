// Where a database stands against a folder of migrations, and whether it can go on from there.

import { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { dialectOf } from "../../tables/dialects/list.ts";
import type { Connection } from "../drivers/connection.ts";
import { compareVersions, type MigrationFile } from "./files.ts";
import { type Entry, HISTORY, readHistory } from "./history.ts";

/** One generator's migrations. */
export interface Folder {
  readonly generator: string;
  /** All of them, in order. */
  readonly files: readonly MigrationFile[];
  /** The names of the tables that SOFA's own among them make, now or once. */
  readonly tables: readonly string[];
}

/** What a database has of them. */
export interface Standing {
  /** Its whole history, if it has one. */
  readonly history?: readonly Entry[];
  /** What the history calls the generator. */
  readonly generator: string;
  readonly entries: readonly Entry[];
  readonly pending: readonly MigrationFile[];
}

const OTHER_TOOLS = [["Flyway", "flyway_schema_history"], ["Liquibase", "databasechangelog"]];

/** Reads a database's history. */
export async function standingOf(connection: Connection, folder: Folder): Promise<Standing> {
  const history = await readHistory(connection);
  const all = history ?? [];
  // A generator keeps its history when its id changes, since its first migration stays the same.
  const first = folder.files.find(({ altered }) => altered);
  const { generator } = all.find(({ generator }) => generator === folder.generator) ??
    all.find(({ name }) => name === first?.name) ?? folder;
  const entries = all.filter((entry) => entry.generator === generator);
  const applied = new Set(entries.map(({ name }) => name));
  const pending = folder.files.filter(({ name }) => !applied.has(name));
  return { history, generator, entries, pending };
}

/** The problems of a history that the files no longer agree with. */
export function disagreements(connection: Connection, folder: Folder, standing: Standing): Report {
  const { entries, pending } = standing;
  const report = new Report();
  const files = new Map(folder.files.map((file) => [file.name, file]));
  const text = (value: string): string => dialectOf(connection.dialect).text(value);
  const last = folder.files.at(-1)?.name ?? "";
  for (const { name, checksum, kind } of entries) {
    const file = files.get(name);
    if (file?.checksum === checksum) continue;
    if (file) {
      report.error(`${file.source.path} has changed since it was applied`, {
        hint: "Restore it from version control, and put the change in a new migration.\n" +
          "If the database already is what the file now says, record that:\n" +
          `UPDATE ${HISTORY} SET checksum = '${file.checksum}' WHERE name = ${text(name)};`,
      });
    } else if (kind === "draft") {
      report.error(`The database has the draft ${name}, which has since been replaced`, {
        hint: "A draft cannot be undone. Make the database anew, or go back to the schemas of " +
          'that draft, and raise "released" to its number.',
      });
    } else if (pending.length === 0 && compareVersions(name, last) > 0) {
      report.warn(`The database is ahead of this project: it also has ${name}`);
    } else {
      report.error(`The database has ${name}, and there is no such file`, {
        hint: "It may come from another branch, or have been renamed, folded or deleted. " +
          "Restore the file, or make the database anew.",
      });
    }
  }
  if (report.failed) return report;
  for (const { name, source } of pending) {
    const later = entries.find((entry) => compareVersions(entry.name, name) > 0);
    if (!later) continue;
    report.error(`${source.path} is new, but the database already has ${later.name}`, {
      hint: "Migrations run in order. Give it a number after the last one that was applied.",
    });
  }
  return report;
}

/** The other tool that keeps a history in a database, if there is one. */
export async function otherTool({ migrator }: Connection): Promise<string | undefined> {
  for (const [tool, table] of OTHER_TOOLS) if (await migrator.has(table)) return tool;
}

/** Refuses a database that was migrated in another way, since all files would run again. */
export async function refuseForeign(
  connection: Connection,
  { tables }: Folder,
  { history, entries }: Standing,
): Promise<void> {
  if (entries.length > 0) return;
  const tool = history ? undefined : await otherTool(connection);
  if (tool) {
    throw new SofaError(`${tool} manages ${connection.name}`, {
      hint:
        `Apply the migrations with ${tool}. To leave it for SOFA, run "sofa migrate --baseline".` +
        '\nIf it only manages other tables, run "sofa migrate --baseline --to 0" once.',
    });
  }
  for (const table of tables) {
    if (!await connection.migrator.has(table)) continue;
    throw new SofaError(`${connection.name} has the table ${quote(table)}, but no history of it`, {
      hint: 'To adopt the database, run "sofa migrate --baseline".',
    });
  }
}
