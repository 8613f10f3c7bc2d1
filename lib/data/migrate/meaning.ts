// A migration that swaps two names, or converts SQLite's texts, leaves tables that look as before.
// No comparison shows on which side of it a database is, so loads and dumps ask here.

import { isSofaError } from "../../diagnostics/sofa_error.ts";
import { type Altered, isSame } from "../../tables/changes/change.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import type { Connection } from "../drivers/connection.ts";
import { type Kept, readKept, saveKept, type Settings } from "../messages/kept_schemas.ts";
import type { MigrationFile } from "./files.ts";

/** Whether a table's stored values move to another name, or take another form. */
export function changesMeaning({ name, change, old }: Altered): boolean {
  if (!old) return false;
  return change.was !== name ||
    Object.entries(change.columns).some(([name, { was, type, branches }]) =>
      was === undefined
        ? old.columns.has(name)
        : was !== name || branches !== undefined || !isSame(type, old.columns.get(was)?.type)
    );
}

/** Marks the schemas that loads have kept of some tables, which migrations manage from now on. */
export function markAdopted(connection: Connection, tables: readonly string[]): Promise<void> {
  return mark(connection, tables, { isManaged: true });
}

/** Marks the kept schemas that no longer say what their tables mean after a migration. */
export function markOutdated(connection: Connection, file: MigrationFile): Promise<void> {
  const tables = (file.altered ?? []).filter(changesMeaning).map(({ change }) => change.was!);
  return mark(connection, tables, { isManaged: true, outdatedBy: file.name });
}

async function mark(
  connection: Connection,
  tables: readonly string[],
  marks: Settings,
): Promise<void> {
  if (tables.length === 0) return;
  // A schema that cannot be read misleads no load, and must not stop a migration.
  const all = await readKept(connection).catch((error): Kept[] => {
    if (isSofaError(error)) return [];
    throw error;
  });
  for (const kept of all) {
    if (!rootTables(kept.entity).all.some(({ name }) => tables.includes(name))) continue;
    await saveKept(connection, { ...kept, settings: { ...kept.settings, ...marks } });
  }
}
