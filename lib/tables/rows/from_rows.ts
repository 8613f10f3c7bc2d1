import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Table } from "../view/types.ts";
import type { Entity } from "../../model/types.ts";
import { PLAIN_RECORDS } from "../../values/values.ts";
import { joinRows } from "./join.ts";
import { type Cells, checkTableNames, rootTables, type Row } from "./root_tables.ts";

/**
 * Joins rows into the messages of a root that they hold, in the order of the root's rows. The other
 * rows may be in any order, and those of other messages are passed over. A value may be as
 * {@link toRows} gives it, as a driver reads it, or as the database prints it.
 *
 * ```ts
 * import { fromRows, loadModel, toRows } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order")!;
 * const rows = toRows(order, {
 *   orderId: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
 *   customer: { id: 7n, email: "ada@example.com" },
 *   placedAt: new Date(0),
 * });
 * deepStrictEqual(fromRows(order, rows)[0].items, []);
 * ```
 *
 * @throws {SofaError} if a row does not fit its table, rows contradict each other, or a key names
 * no table while one of the root's tables is absent.
 */
export function fromRows<Message = { [field: string]: unknown }>(
  entity: Entity,
  rows: { readonly [table: string]: readonly object[] },
): Message[] {
  const { root, all } = rootTables(entity);
  checkTableNames(entity, all, rows);

  function rowsOf(table: Table): Cells[] {
    const list = Object.hasOwn(rows, table.name) ? rows[table.name] : table !== root && [];
    if (Array.isArray(list)) {
      return list.map((row: Row | null) => table.columns.map(({ name }) => row?.[name]));
    }
    throw new SofaError(`The rows have no list for the table ${quote(table.name)}`, {
      hint: `Give { ${quote(table.name)}: [rows], … }, with a list for each table.`,
    });
  }

  const nameOf = (_table: Table, _cells: Cells, index: number) => `row ${index + 1}`;
  return joinRows(root, { rowsOf, nameOf, records: PLAIN_RECORDS }) as Message[];
}
