// The two flags that compare a database with the tables.

import { compareStates, type Comparison, passes } from "../../data/compare/mod.ts";
import type { Connection } from "../../data/drivers/connection.ts";
import { adopt } from "../../data/migrate/adopt.ts";
import { isUpTo } from "../../data/migrate/files.ts";
import { HISTORY } from "../../data/migrate/history.ts";
import { disagreements, type Folder, otherTool, standingOf } from "../../data/migrate/standing.ts";
import { printable } from "../../diagnostics/format.ts";
import { Report } from "../../diagnostics/report.ts";
import { isSofaError } from "../../diagnostics/sofa_error.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { count, say } from "../terminal.ts";
import { onWait, showAdvice, showFindings, warn } from "./account.ts";
import type { Project } from "./project.ts";

interface Options {
  readonly to?: bigint;
  readonly dryRun?: boolean;
}

/** `--check`. */
export async function check(
  connection: Connection,
  project: Project,
  { to }: Options,
): Promise<number> {
  const comparison = await compareStates(connection, project.tablesAt(to));
  const differences = showFindings(comparison);
  const pending = await pendingIn(connection, project, to);
  if (pending.length > 0) {
    const names = pending.join(", ");
    say(
      printable(
        `note: ${count(pending.length, "migration")} to apply with "sofa migrate": ${names}`,
      ),
    );
  } else if (differences.length > 0) await advise(connection, project, comparison, to);
  say(
    differences.length > 0
      ? `\n${connection.name} has ${count(differences.length, "difference")} from the tables.`
      : `${connection.name} matches the tables.`,
  );
  return differences.length > 0 ? 1 : 0;
}

/** What a database with a history lacks. A comparison needs neither that nor the files. */
async function pendingIn(connection: Connection, project: Project, to?: bigint): Promise<string[]> {
  try {
    const folder = project.folder(new Report());
    const standing = await standingOf(connection, folder);
    if (standing.entries.length === 0) return [];
    for (const { message } of disagreements(connection, folder, standing).diagnostics) {
      warn(message);
    }
    return standing.pending.map(({ name }) => name)
      .filter((name) => isUpTo(name, to));
  } catch (error) {
    if (isSofaError(error)) return [];
    throw error;
  }
}

/** `--baseline`. */
export async function baseline(
  connection: Connection,
  project: Project,
  folder: Folder,
  { to, dryRun }: Options,
): Promise<number> {
  const tables = project.tablesAt(to);
  const { comparison, adopted } = await adopt(connection, folder, { tables, to, dryRun, onWait });
  const differences = showFindings(comparison);
  if (differences.length > 0) {
    await advise(connection, project, comparison, to);
    say(`\n${connection.name} is not adopted: it has ${count(differences.length, "difference")}.`);
    return 1;
  }
  for (const { name } of adopted) say(printable(`counts as applied: ${name}`));
  const tool = await otherTool(connection);
  if (tool && tables.size > 0) warn(`${tool} has a history here too, and must not run these files`);
  say(`${dryRun ? "Would adopt" : "Adopted"} ${connection.name}.`);
  return 0;
}

/** Says how to go on from a database that differs: from an earlier migration, if it is at one. */
async function advise(
  connection: Connection,
  project: Project,
  comparison: Comparison,
  to?: bigint,
): Promise<void> {
  const differences = comparison.findings.filter(({ severity }) => severity !== "note");
  if (
    differences.filter(({ mend }) => mend?.kind === "table").length === project.tablesAt(to).size
  ) {
    return say('\nIt has none of the tables. "sofa migrate" creates them.');
  }
  const isManaged = await connection.migrator.has(HISTORY);
  const earlier = isManaged || to !== undefined ? [] : project.names.slice(0, -1).reverse();
  for (const name of earlier) {
    if (!passes(await compareStates(connection, project.tablesAt(numberIn(name))))) continue;
    const tool = await otherTool(connection);
    const adoption = `adopt it with "sofa migrate --baseline --to ${numberIn(name)}", and migrate`;
    return say(
      `\nIts tables are those of ${name}. To go on, ${tool ? `run ${tool}, or ` : ""}${adoption}.`,
    );
  }
  await showAdvice(comparison, differences);
}
