import { GENERIC_RECORDS, type GenericRecord } from "../bindings/generic_record.ts";
import { ParsedSchema } from "../bindings/schema.ts";
import { valueReader } from "../evolution/decoder.ts";
import { conversionOf } from "../values/logical.ts";
import { BlockInput } from "./files/block.ts";
import type { Run } from "./files/data_file.ts";
import type { TablesOptions } from "./messages/options.ts";
import { type Records, recordsOf } from "./read_records.ts";

/**
 * The messages of a root as generic records, in key order, and as they all were at one moment. The
 * name may be left out where there is only one root. The end of a loop closes the connection.
 * Throws `SofaError`.
 *
 * ```ts
 * import { dump, load, writeRecords } from "@sofa/cli/data";
 * import { strictEqual } from "node:assert";
 *
 * const folder = await Deno.makeTempDir();
 * const database = `sqlite:${folder}/shop.db`;
 * const line = { orderId: crypto.randomUUID(), customer: { id: 7, email: "ada@example.com" } };
 * const file = new TextEncoder().encode(JSON.stringify({ ...line, placedAt: new Date() }));
 * await load(file, { database, schema: "examples/shop/schemas", record: "shop.Order" });
 *
 * const orders = await dump("shop.Order", { database });
 * strictEqual(await writeRecords(`${folder}/orders.avro`, orders.schema, orders), 1);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function dump(
  record?: string,
  options: TablesOptions = {},
): Promise<Records<GenericRecord>> {
  const { openSnapshot } = await import("./messages/snapshot.ts");
  const { name, schema, blocks, close } = await openSnapshot(record, options);
  async function* runs(): AsyncGenerator<Run> {
    const read = valueReader(schema, schema, { records: GENERIC_RECORDS, conversionOf });
    const input = new BlockInput();
    for await (const block of blocks) yield { block, next: input.records(block, read) };
  }
  const head = { schema: ParsedSchema.of(schema), codec: undefined, metadata: new Map() };
  return recordsOf(head, { name, close }, runs) as Records<GenericRecord>;
}
