import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import type { Connection } from "../drivers/connection.ts";
import { DatabaseError } from "../drivers/database_error.ts";
import { StatementError } from "../drivers/migrator.ts";
import { isUpTo, type MigrationFile } from "./files.ts";
import { addEntry, createHistory, readHistory } from "./history.ts";
import { markOutdated } from "./meaning.ts";
import { disagreements, type Folder, refuseForeign, standingOf } from "./standing.ts";

/** How far to migrate, and who is told how it goes. */
export interface Request {
  /** The number of the last migration to apply. */
  readonly to?: bigint;
  /** Whether to apply a draft, and what comes after it. */
  readonly draft?: boolean;
  /** Tells of each file, and applies none. */
  readonly dryRun?: boolean;
  onApplied(file: MigrationFile): void;
  onWarning(warning: Diagnostic): void;
  onWait(): void;
}

/** Another run has added to the history since this one read it. */
class Overtaken extends Error {}

/** Applies the pending files in order, each whole or not at all. Gives those that it held back. */
export function applyMigrations(
  connection: Connection,
  folder: Folder,
  request: Request,
): Promise<MigrationFile[]> {
  async function untilDone(): Promise<MigrationFile[]> {
    try {
      return await applyPending(connection, folder, request);
    } catch (error) {
      if (error instanceof Overtaken) return untilDone();
      throw error;
    }
  }
  return request.dryRun ? untilDone() : connection.migrator.exclusively(untilDone, request.onWait);
}

async function applyPending(
  connection: Connection,
  folder: Folder,
  { to, draft, dryRun, onApplied, onWarning }: Request,
): Promise<MigrationFile[]> {
  const standing = await connection.transaction(async () => {
    const found = await standingOf(connection, folder);
    await refuseForeign(connection, folder, found);
    return found;
  }, "read");
  const { pending, generator } = standing;
  const stop = pending.findIndex(({ name, isDraft }) => (isDraft && !draft) || !isUpTo(name, to));
  const due = stop < 0 ? pending : pending.slice(0, stop);

  const report = disagreements(connection, folder, standing);
  const scripts = due.map(({ source, altered }) =>
    report.attempt(() => connection.migrator.read(source, altered))
  );
  report.check();
  report.diagnostics.forEach((warning) => onWarning(warning));

  const warn = (message: string, hint?: string): void =>
    onWarning(diagnostic("warning", message, { hint }));
  for (const [index, file] of due.entries()) {
    const record = async (): Promise<void> => {
      const history = await readHistory(connection);
      if ((history?.length ?? 0) !== (standing.history?.length ?? 0) + index) throw new Overtaken();
      if (!history) await createHistory(connection);
      await addEntry(connection, generator, file, "applied");
      await markOutdated(connection, file);
    };
    if (!dryRun) await scripts[index]!({ record, warn }).catch(failureOf(file));
    onApplied(file);
  }
  return pending.slice(due.length);
}

function failureOf({ name }: MigrationFile): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof DatabaseError)) throw error;
    const state = error.failure === "lost" ? undefined : "Nothing of this migration was kept.";
    fail(`Cannot apply ${name}: ${error.message}`, {
      at: error instanceof StatementError ? error.at : undefined,
      hint: [error.hint, state].filter(Boolean).join("\n"),
    });
  };
}
