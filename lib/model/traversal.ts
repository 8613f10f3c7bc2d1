import { components } from "./cycles.ts";
import type { Entity, RecordEntity } from "./types.ts";

/**
 * Every named type that an entity leads to, depth first in the order of the fields, each once.
 * The entity itself is left out, also in a cycle.
 *
 * ```ts
 * import { dependenciesRecursiveAll, loadModel } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order")!;
 * ok(dependenciesRecursiveAll(order).some(({ name }) => name === "Product"));
 * ```
 */
export function dependenciesRecursiveAll(entity: Entity): Entity[] {
  return reach(entity, () => true);
}

/**
 * As {@link dependenciesRecursiveAll}, but it includes a dependent and does not look inside it.
 *
 * ```ts
 * import { dependenciesRecursiveUpToClosestDependent, loadModel } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order")!;
 * const names = dependenciesRecursiveUpToClosestDependent(order).map(({ name }) => name);
 * ok(names.includes("OrderItem") && !names.includes("Product"));
 * ```
 */
export function dependenciesRecursiveUpToClosestDependent(entity: Entity): Entity[] {
  return reach(entity, (found) => found.kind === "record" && !found.isDependent);
}

function reach(start: Entity, enter: (entity: Entity) => boolean): Entity[] {
  const seen = new Set<Entity>();
  const pending = [start];
  for (let entity = pending.pop(); entity; entity = pending.pop()) {
    if (seen.has(entity)) continue;
    seen.add(entity);
    if (entity.kind !== "record" || (entity !== start && !enter(entity))) continue;
    for (const dependency of entity.dependencies.toReversed()) pending.push(dependency);
  }
  return [...seen].slice(1);
}

/**
 * The groups of two or more records that all reach each other, for a language whose files cannot
 * import each other. Each group is in the order of `entities`.
 *
 * ```ts
 * import { cycles, loadModel } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * deepStrictEqual(cycles((await loadModel("examples/shop/schemas")).entities), []);
 * ```
 */
export function cycles(entities: readonly Entity[]): RecordEntity[][] {
  const records = entities.filter((entity) => entity.kind === "record");
  const places = new Map<Entity, number>(records.map((record, index) => [record, index]));
  const needs = (record: RecordEntity) =>
    record.dependencies.filter((needed): needed is RecordEntity => places.has(needed));
  const users = new Map(records.map((record) => [record, [] as RecordEntity[]]));
  for (const record of records) for (const needed of needs(record)) users.get(needed)!.push(record);
  return components(records, needs, (record) => users.get(record)!)
    .filter((group) => group.length > 1)
    .map((group) => group.sort((a, b) => places.get(a)! - places.get(b)!));
}
