import { cycles, type Model, type RecordEntity } from "@sofa/cli/template";

const known = new WeakMap<Model, Map<string, number>>();

/** Whether a record inside another leads back to it, which no Connect schema can say. */
export function leadsBack(inner: RecordEntity, outer: RecordEntity, model: Model): boolean {
  let groups = known.get(model);
  if (!groups) {
    const members = cycles(model.entities)
      .flatMap((cycle, group) => cycle.map(({ schema }) => [schema.fullname, group] as const));
    known.set(model, groups = new Map(members));
  }
  const group = groups.get(inner.schema.fullname);
  return inner === outer || (group !== undefined && group === groups.get(outer.schema.fullname));
}
