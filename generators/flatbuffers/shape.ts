// In the entity shape the same templates run on the tables, each shown as a flat record.

import {
  type Entity,
  type EntityContext,
  type GeneratorContext,
  type Model,
  rowModel,
} from "@sofa/cli/template";
import type { FlatBuffersState } from "./slots/lock.ts";
import type { FlatBuffersOptions } from "./options.ts";

/** What the template of a record or an enum is given. */
export type Context<E extends Entity> = EntityContext<E, FlatBuffersOptions, FlatBuffersState>;

const chosenRows = new WeakMap<readonly Entity[], readonly Entity[]>();

/** Any generator's model in this shape. */
export function modelInShape(model: Model, { shape }: FlatBuffersOptions): Model {
  return shape === "entities" ? rowModel(model) : model;
}

/** The context with its `model` and `entities` in the generator's shape. */
export function inShape<C extends GeneratorContext<FlatBuffersOptions>>(context: C): C {
  const { entities, options } = context;
  if (options.shape === "messages") return context;
  const model = rowModel(context.model);
  if (!chosenRows.has(entities)) {
    chosenRows.set(entities, entities.flatMap((entity) => model.of(entity) ?? []));
  }
  return { ...context, model, entities: chosenRows.get(entities)! };
}

/** The same with its `entity`; `undefined` for one that has no table or column. */
export function entityInShape<E extends Entity>(context: Context<E>): Context<E> | undefined {
  if (context.options.shape === "messages") return context;
  const entity = rowModel(context.model).of(context.entity) as E | undefined;
  return entity && { ...inShape(context), entity };
}
