// What foreign keys would do, for a transaction in which they are off.

import { quote } from "../../../diagnostics/suggest.ts";
import { sqlite } from "../../../tables/dialects/sqlite/mod.ts";
import { DatabaseError } from "../database_error.ts";
import { foreignKeysOf } from "./pragmas.ts";
import type { Session } from "./session.ts";

const name = sqlite.identifier;

function tablesOf(session: Session): string[] {
  return session.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all()
    .map((row) => `${row.name}`);
}

/** Runs a delete while triggers stand in for `ON DELETE CASCADE` and `SET NULL`. */
export function withCascades(session: Session, remove: () => void): void {
  const tables = tablesOf(session);
  const known = new Set(tables.map((table) => table.toLowerCase()));
  const triggers = tables.flatMap((table) =>
    foreignKeysOf(session, table).flatMap(({ columns, owner, references, onDelete }) => {
      if (!/^(CASCADE|SET NULL)$/.test(onDelete) || !known.has(owner.toLowerCase())) return [];
      const action = onDelete === "CASCADE"
        ? `DELETE FROM ${name(table)}`
        : `UPDATE ${name(table)} SET ${columns.map((column) => `${name(column)} = NULL`)}`;
      const owned = columns.map((column, at) => `${name(column)} = OLD.${name(references[at])}`);
      return `AFTER DELETE ON main.${name(owner)} BEGIN ${action} WHERE ${
        owned.join(" AND ")
      }; END`;
    })
  );
  const { database } = session;
  triggers.forEach((sql, at) => database.exec(`CREATE TEMP TRIGGER sofa__cascade_${at} ${sql}`));
  // A table may own itself. After an error, the rollback takes the triggers away.
  database.exec("PRAGMA recursive_triggers = ON");
  remove();
  database.exec("PRAGMA recursive_triggers = OFF");
  triggers.forEach((_, at) => database.exec(`DROP TRIGGER sofa__cascade_${at}`));
}

/** For each table that has some, the number of rows that refer to a row which is not there. */
export function orphansOf(session: Session): Map<string, number> {
  const count = session.prepare("SELECT count(*) AS rows FROM pragma_foreign_key_check(?)");
  return new Map(
    tablesOf(session).flatMap((table) => {
      try {
        const rows = Number(count.all(table)[0].rows);
        return rows > 0 ? [[table, rows] as const] : [];
      } catch {
        // Its foreign key refers to no key, so SQLite could not have enforced it either.
        return [];
      }
    }),
  );
}

/** Refuses more orphans than there were. They are counted together, as a table may be renamed. */
export function refuseNewOrphans(before: Map<string, number>, after: Map<string, number>): void {
  const total = (counts: Map<string, number>): number => counts.values().reduce((a, b) => a + b, 0);
  if (total(after) <= total(before)) return;
  const tables = [...after].filter(([table, rows]) => rows > (before.get(table) ?? 0));
  throw new DatabaseError(
    `rows of ${tables.map(([table]) => quote(table)).join(", ")} would refer to rows that are gone`,
    { hint: "Add statements that delete them, or give them an owner." },
  );
}
