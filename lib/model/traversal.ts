import type { Entity } from "./types.ts";

/**
 * Every named type that an entity leads to, depth first in the order of the fields, each once.
 * The entity itself is left out, also in a cycle.
 *
 * ```ts
 * import { dependenciesRecursiveAll, loadModel } from "@sofa/cli";
 * import { ok } from "node:assert/strict";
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
 * import { ok } from "node:assert/strict";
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
