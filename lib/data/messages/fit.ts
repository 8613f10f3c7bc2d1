import { fail } from "../../diagnostics/sofa_error.ts";
import type { RecordEntity } from "../../model/types.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import type { Table } from "../../tables/view/types.ts";
import { compareTables } from "../compare/mod.ts";
import type { Connection } from "../drivers/connection.ts";

const MOST_SHOWN = 30;

/** Why a database's tables cannot hold the messages of a root. It is empty if they can. */
export async function misfits(
  connection: Connection,
  entity: RecordEntity,
  leftOut: readonly string[] = [],
): Promise<string[]> {
  const view = rootTables(entity).all.filter(({ name }) => !leftOut.includes(name));
  const { findings } = await compareTables(connection, view);
  return findings.filter(({ severity }) => severity === "unfit").map(({ message }) => message);
}

/** Refuses tables that do not fit a root, with the differences and then `advice`. */
export async function checkFit(
  connection: Connection,
  entity: RecordEntity,
  advice: string,
  leftOut?: readonly string[],
): Promise<void> {
  const found = await misfits(connection, entity, leftOut);
  if (found.length === 0) return;
  fail(`The tables in ${connection.name} do not fit ${entity.schema.fullname}`, {
    hint: `${bullets(found)}\n${advice}`,
  });
}

/** Whether a database has no trigger, and no foreign key but those of some roots' lists. */
export async function hasOnlyOwnKeys(
  { inspector }: Connection,
  view: readonly Table[],
): Promise<boolean> {
  const own = new Set(
    view.flatMap(({ name, owners }) =>
      owners.map(({ owner, columns }) =>
        [name, owner.name, ...columns.map(({ name }) => name)].join("\0")
      )
    ),
  );
  return (await inspector.tables()).every(({ name, triggers, foreignKeys }) =>
    triggers.length === 0 &&
    foreignKeys.every(({ owner, columns }) => own.has([name, owner, ...columns].join("\0")))
  );
}

/** The columns that a database has in some tables beyond theirs, as `table.column`. */
export async function otherColumns(
  { inspector }: Connection,
  view: readonly Table[],
): Promise<string[]> {
  const { fold } = inspector;
  return (await inspector.tables()).flatMap((live) => {
    const table = view.find(({ name }) => fold(name) === fold(live.name));
    const own = new Set(table?.columns.map(({ name }) => fold(name)));
    return live.columns.filter(({ name, computed }) => table && !computed && !own.has(fold(name)))
      .map(({ name }) => `${live.name}.${name}`);
  });
}

/** What to do about tables that do not fit a config's schemas. */
export const MIGRATE = '"sofa migrate" applies the migrations that are pending, and ' +
  '"sofa migrate --check" says how to settle what else differs.';

/** Some lines as a list, in a hint. */
export function bullets(lines: readonly string[]): string {
  const rest = lines.length - MOST_SHOWN;
  return [...lines.slice(0, MOST_SHOWN), ...rest > 0 ? [`and ${rest} more`] : []]
    .map((line) => `- ${line}`).join("\n");
}
