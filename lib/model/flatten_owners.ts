import { oneToOne } from "./flatten.ts";
import type { Entity, RecordEntity } from "./types.ts";

const parents = new WeakMap<Entity, RecordEntity[]>();

/** Notes which records list or embed each record. The model calls it once, when it is complete. */
export function indexParents(entities: readonly Entity[]): void {
  for (const parent of entities) {
    if (parent.kind !== "record") continue;
    for (const field of parent.fields) {
      const child = field.owned ?? oneToOne(field);
      if (!child) continue;
      const known = parents.get(child);
      if (!known) parents.set(child, [parent]);
      else if (known.at(-1) !== parent) known.push(parent);
    }
  }
}

/**
 * The nearest roots or dependents above a record: those that list or embed it, directly or through
 * records that are inlined in them.
 *
 * ```ts
 * import { flattenOwners, loadModel, type RecordEntity } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const item = (await loadModel("examples/shop/schemas")).get("shop.OrderItem");
 * deepStrictEqual(flattenOwners(item as RecordEntity).map(({ name }) => name), ["Order"]);
 * ```
 */
export function flattenOwners(entity: RecordEntity): RecordEntity[] {
  const stands = (record: RecordEntity) => record.isRoot || record.isDependent;
  const above = new Set(parents.get(entity));
  for (const record of above) {
    if (!stands(record)) parents.get(record)?.forEach((parent) => above.add(parent));
  }
  return [...above].filter(stands);
}
