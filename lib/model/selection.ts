import type { Entity, EnumEntity, Field, RecordEntity } from "./types.ts";

/**
 * The enums among some entities.
 *
 * ```ts
 * import { enums, loadModel } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const { entities } = await loadModel("examples/shop/schemas");
 * deepStrictEqual(enums(entities).map(({ name }) => name), ["OrderStatus"]);
 * ```
 */
export function enums(entities: readonly Entity[]): EnumEntity[] {
  return entities.filter((entity) => entity.kind === "enum");
}

/**
 * The fields that are a list or map of records. Each has that record as `owned`.
 *
 * ```ts
 * import { loadModel, type RecordEntity, recordLists } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order") as RecordEntity;
 * deepStrictEqual(recordLists(order.fields).map(({ owned }) => owned.name), ["OrderItem"]);
 * ```
 */
export function recordLists<F extends Field>(
  fields: readonly F[],
): (F & { readonly owned: RecordEntity })[] {
  return fields.filter((field): field is F & { owned: RecordEntity } => field.owned !== undefined);
}

/**
 * The fields that are no list or map of records: all that {@link recordLists} leaves out.
 *
 * ```ts
 * import { loadModel, noRecordLists, type RecordEntity } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order") as RecordEntity;
 * ok(noRecordLists(order.fields).every(({ name }) => name !== "items"));
 * ```
 */
export function noRecordLists<F extends Field>(fields: readonly F[]): F[] {
  return fields.filter((field) => field.owned === undefined);
}
