import type { DataSource } from "./files/byte_source.ts";
import type { Loaded, LoadOptions } from "./load/options.ts";

export type { Loaded, LoadOptions };

/**
 * Stores the records of container files and JSON files in their tables: all of them, or none.
 * Throws `SofaError` with the file, the record and the field.
 *
 * ```ts
 * import { load } from "@sofa/cli/data";
 * import { strictEqual } from "node:assert";
 *
 * const line = { orderId: crypto.randomUUID(), customer: { id: 7, email: "ada@example.com" } };
 * const file = new TextEncoder().encode(JSON.stringify({ ...line, placedAt: new Date() }));
 * const [orders] = await load(file, {
 *   database: "sqlite::memory:",
 *   schema: "examples/shop/schemas",
 *   record: "shop.Order",
 * });
 * strictEqual(orders.added, 1);
 * ```
 */
export async function load(
  sources: DataSource | readonly DataSource[],
  options: LoadOptions = {},
): Promise<Loaded[]> {
  // Scripts that only read files do not pay for loading it.
  return await (await import("./load/run.ts")).runLoad(sources, options);
}
