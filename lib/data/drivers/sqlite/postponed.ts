// An index is made more quickly of all its rows, sorted, than kept up as each comes.

import type { Table } from "../../../tables/view/types.ts";
import type { Session } from "./session.ts";

/**
 * Drops the indexes of a table that can refuse no row and find no message, and gives the statements
 * that make them again.
 */
export function postponeIndexes({ database, prepare }: Session, table: Table): string[] {
  const searched = table.record.isRoot ? table.primary.map(({ name }) => name) : [];
  const indexes = prepare(`
    SELECT format('DROP INDEX "%w"', list.name) AS "drop", sql AS "make"
    FROM pragma_index_list(?) AS list JOIN sqlite_master AS made USING (name)
    WHERE made.type = 'index' AND NOT list."unique" AND NOT list.partial AND NOT EXISTS (
      SELECT 1 FROM pragma_index_info(list.name) AS part
      WHERE part.name IS NULL OR part.name COLLATE NOCASE IN (${searched.map(() => "?")}))
    ORDER BY made.rowid`).all(table.name, ...searched) as { drop: string; make: string }[];
  for (const { drop } of indexes) database.exec(drop);
  return indexes.map(({ make }) => make);
}
