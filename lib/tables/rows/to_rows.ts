import { type Dialect, dialectOf } from "../dialects/list.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import type { Entity } from "../../model/types.ts";
import { ValueError } from "../../values/value_error.ts";
import { rootTables, type Rows } from "./root_tables.ts";
import { type Split, splitter } from "./split.ts";

const splitters = new WeakMap<Entity, Map<Dialect | undefined, Split>>();

/**
 * Splits a message of a root into rows. The tables, and the rows of each, are in an order in which
 * they can be inserted. Values are those of messages, and a JSON column is a text. With a `dialect`
 * they are as that database's drivers take them, and a value that it cannot hold is refused.
 *
 * ```ts
 * import { loadModel, toRows } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const rows = toRows(model.get("shop.Order")!, {
 *   orderId: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
 *   customer: { id: 7n, email: "ada@example.com" },
 *   placedAt: new Date(0),
 *   items: [{ product: { sku: "tea", price: "3.50" } }],
 * });
 * strictEqual(rows.order_item[0].product_sku, "tea");
 * ```
 *
 * @throws {SofaError} if the message does not fit its schema, or the dialect.
 */
export function toRows(
  entity: Entity,
  message: unknown,
  { dialect }: { readonly dialect?: Dialect } = {},
): Rows {
  const target = dialect === undefined ? undefined : dialectOf(dialect);
  const { all } = rootTables(entity);
  const known = splitters.get(entity) ?? new Map<Dialect | undefined, Split>();
  if (!known.has(dialect)) splitters.set(entity, known.set(dialect, splitter(entity, target)));
  try {
    const rows = known.get(dialect)!(message);
    return Object.fromEntries(all.map(({ name, columns }, index) => [
      name,
      (rows[index] ?? [])
        .map((cells) => Object.fromEntries(columns.map(({ name }, at) => [name, cells[at]]))),
    ]));
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    throw new SofaError(`Cannot make rows of this ${entity.schema.fullname}: ${error.message}`);
  }
}
