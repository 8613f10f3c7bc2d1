import { Buffer } from "node:buffer";
import { quote } from "../../diagnostics/suggest.ts";
import { pathText } from "../../tables/migrations/snapshot.ts";
import type { Cells } from "../../tables/rows/root_tables.ts";
import type { Column, Table } from "../../tables/view/types.ts";

/** A row's values in some columns, as a message names them: `id 7 and region "eu"`. */
export function textOfKey(table: Table, columns: readonly Column[], row: Cells): string {
  return columns.map((column) => {
    const cell = row[table.columns.indexOf(column)];
    const value = cell instanceof Uint8Array ? `\\x${Buffer.from(cell).toString("hex")}` : cell;
    const isNumber = ["int", "long"].includes(column.type.kind) && /^-?\d+$/.test(`${value}`);
    return `${pathText(column.path) || column.name} ${isNumber ? value : quote(`${value}`)}`;
  }).join(" and ");
}
