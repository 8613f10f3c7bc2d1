import { SofaError } from "../../diagnostics/sofa_error.ts";
import type { TableState } from "../../tables/changes/state.ts";
import { compareStates, type Comparison, passes } from "../compare/mod.ts";
import type { Connection } from "../drivers/connection.ts";
import { isUpTo, type MigrationFile } from "./files.ts";
import { addEntry, createHistory } from "./history.ts";
import { markAdopted } from "./meaning.ts";
import { disagreements, type Folder, standingOf } from "./standing.ts";

/** What a database is said to have already. */
export interface Baseline {
  readonly tables: ReadonlyMap<string, TableState>;
  /** The number of the last migration that those tables come of; by default, all. */
  readonly to?: bigint;
  readonly dryRun?: boolean;
  onWait(): void;
}

/** Records migrations as applied, and runs none, if the database passes the comparison. */
export function adopt(
  connection: Connection,
  folder: Folder,
  { tables, to, dryRun, onWait }: Baseline,
): Promise<{ comparison: Comparison; adopted: MigrationFile[] }> {
  async function record(): Promise<{ comparison: Comparison; adopted: MigrationFile[] }> {
    const standing = await standingOf(connection, folder);
    disagreements(connection, folder, standing).check();
    const files = to === 0n ? [] : standing.pending.filter(({ name }) => isUpTo(name, to));
    // A migration may change only rows, so equal tables do not show that it has run.
    if (standing.entries.length > 0 && files.length > 0) {
      throw new SofaError(`${connection.name} already has a history of migrations`, {
        hint: `Run "sofa migrate" to apply ${files[0].name} and what follows it.`,
      });
    }
    const comparison = await compareStates(connection, tables);
    if (!passes(comparison)) return { comparison, adopted: [] };
    if (!dryRun) {
      if (!standing.history) await createHistory(connection);
      for (const file of files) await addEntry(connection, standing.generator, file, "baseline");
      await markAdopted(connection, [...tables.keys()]);
    }
    return { comparison, adopted: files };
  }
  if (dryRun) return connection.transaction(record, "read");
  return connection.migrator.exclusively(() => connection.transaction(record), onWait);
}
