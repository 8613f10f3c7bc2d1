// Whole messages out of their tables, with a number of queries that depends on the tables.

import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { textOfKey } from "./key_text.ts";
import { joinRows } from "../../tables/rows/join.ts";
import { type Cells, slotsOf } from "../../tables/rows/root_tables.ts";
import type { Table } from "../../tables/view/types.ts";
import { valueWriter } from "../../values/binary/encoder.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import { conversionOf, type Mapping } from "../../values/logical.ts";
import type { Bulk } from "../drivers/bulk.ts";
import { type Block, BlockBuilder, refuseValue } from "../files/block.ts";

/** The values that rows are made of and joined into. A record is an array. */
export const MESSAGES: Mapping = { records: UNDERLYING.records, conversionOf };

const PAGE_MESSAGES = 500;
const PAGE_BYTES = 256 * 1024;

/** The keys of some rows. */
export function keysOf(table: Table, rows: readonly Cells[]): Cells[] {
  const slots = slotsOf(table, table.key);
  return rows.map((row) => slots.map((slot) => row[slot]));
}

/** Some rows of a root's messages, and all the rows that they own, by table. */
export async function withOwned(
  bulk: Bulk,
  root: Table,
  rows: readonly Cells[],
): Promise<Map<Table, Cells[]>> {
  const found = new Map([[root, [...rows]]]);
  // A row that was given two owners by hand could lead in a circle. The join refuses it.
  const followed = new Set<string>();
  for (let level = new Map(found); level.size > 0;) {
    const next = new Map<Table, Cells[]>();
    for (const [table, owners] of level) {
      if (table.owned.length === 0) continue;
      const keys = keysOf(table, owners).filter(([id]) =>
        table.owners.length < 2 || followed.size < followed.add(`${table.name} ${id}`).size
      );
      for (const link of keys.length > 0 ? table.owned : []) {
        const elements = await bulk.select(link.table, { columns: link.columns, keys });
        if (elements.length > 0) {
          next.set(link.table, (next.get(link.table) ?? []).concat(elements));
        }
      }
    }
    for (const [table, more] of next) found.set(table, (found.get(table) ?? []).concat(more));
    level = next;
  }
  return found;
}

/** The messages of rows from {@link withOwned}. Throws `SofaError` if the rows hold none. */
export function joined(root: Table, rows: ReadonlyMap<Table, readonly Cells[]>): unknown[] {
  return joinRows(root, {
    rowsOf: (table) => rows.get(table) ?? [],
    nameOf: (table, cells) => `the row with ${textOfKey(table, table.key, cells)}`,
    records: MESSAGES.records,
  });
}

/** All messages of a root, in key order. `file` is what errors call them. Throws `SofaError`. */
export async function* storedBlocks(bulk: Bulk, root: Table, file: string): AsyncGenerator<Block> {
  const schema = definitionOf(root.record);
  const write = valueWriter(schema, MESSAGES);
  const builder = new BlockBuilder(schema, file);
  const next = await bulk.scan(root);
  // The size of a page follows that of its messages.
  for (let count = 4, rows; (rows = await next(count)).length > 0;) {
    let bytes = 0;
    for (const [index, message] of joined(root, await withOwned(bulk, root, rows)).entries()) {
      try {
        const start = builder.out.position;
        write(builder.out, message, 0);
        bytes += builder.out.position - start;
        builder.add();
      } catch (error) {
        const key = textOfKey(root, root.key, rows[index]);
        refuseValue(`read the message with ${key} of ${quote(root.name)}`, error);
      }
    }
    yield* builder.take();
    count = Math.min(PAGE_MESSAGES, 2 * count, Math.ceil(count * PAGE_BYTES / (bytes + 1)));
  }
  yield* builder.takeAll();
}
