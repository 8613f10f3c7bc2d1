// Adds the definitions that have changed to the history, and warns of those that break messages.

import {
  type Entity,
  type GeneratorContext,
  matchTypes,
  type Model,
  rowLayout,
  rowModel,
  type RowOrigin,
  rowOrigins,
  schemaJson,
} from "@sofa/cli/template";
import { type Break, newBreaks } from "./history/breaks.ts";
import { aliasesOf, type Types } from "./history/lineage.ts";
import { checkHistory, type History } from "./history/lock.ts";
import type { SerdeOptions } from "./options.ts";

export type { History };

type Context = GeneratorContext<SerdeOptions>;

/** The history so far, and the definitions that differ from it. FlatBuffers needs none. */
export function state(previous: History | undefined, context: Context): History | undefined {
  if (context.options.format !== "avro") return undefined;
  if (previous !== undefined) checkHistory(previous, context.id);
  const hasRows = context.options.shape === "entities";
  const model = hasRows ? rowModel(context.model) : context.model;
  const types = new Map(Object.entries(previous?.types ?? {}));
  const since = 1 + [...types.values()].reduce((last, all) => Math.max(last, all.at(-1)!.since), 0);
  const formerNames = renames(types, model);
  const rows = hasRows && previous?.layout ? rowOrigins(previous.layout, context.model) : undefined;
  const known = new Set(types.keys());
  function warn(type: string, { field, effect, reason, hint }: Omit<Break, "key">): void {
    const message = `Earlier messages with ${type} will not be read right: ${reason}`;
    context.warn(message, hint, { store: "serde", type, field, effect });
  }

  for (const entity of namedTypes(context)) {
    const { fullname } = entity.schema;
    const omit = entity.kind === "record" ? entity.dependencies.filter((it) => it !== entity) : [];
    const schema = schemaJson(entity, { docs: false, omit });
    const isRow = hasRows && entity.kind === "record";
    const origin = known.has(rows?.get(fullname)?.was!) ? rows!.get(fullname) : undefined;
    const former = origin?.was ?? formerNames.get(fullname);
    const was = former === fullname ? undefined : former;
    const isMoved = origin && hasRenames(fullname, origin);
    const earlier = types.get(fullname) ?? [];
    for (const [field, { effect, reason, advice }] of origin?.stale ?? []) {
      warn(fullname, { field, effect, reason: `${field} ${reason}`, hint: advice });
    }
    if (earlier.at(-1)?.schema === schema && !was && !isMoved) continue;
    const buried = origin?.buried.length ? origin.buried : undefined;
    const sources = (isMoved || buried) && entity.kind === "record"
      ? entity.fields.map(({ name }) => origin!.fields.get(name) ?? null)
      : undefined;
    const uses = omit.length > 0 ? omit.map(({ schema }) => schema.fullname) : undefined;
    types.set(fullname, [...earlier, { since, schema, uses, was, sources, buried }]);

    const rules = { isRow, aliasesOf: (name: string) => model.get(name)?.schema.aliases ?? [] };
    for (const each of newBreaks(types, fullname, rules)) {
      if (!origin?.stale.has(each.field!)) warn(fullname, each);
    }
  }
  const sorted = [...types].sort(([a], [b]) => a < b ? -1 : 1);
  const layout = hasRows ? rowLayout(context.model, previous?.layout) : undefined;
  const isPlain = !layout && sorted.every(([, all]) => all.every((it) => !it.was && !it.sources));
  return { version: isPlain ? 1 : 2, types: Object.fromEntries(sorted), layout };
}

/** Whether a row or any of its columns had another name. */
function hasRenames(row: string, { was, fields }: RowOrigin): boolean {
  return was !== row || [...fields].some(([now, old]) => now !== old);
}

/** The former full name of each type that has another than in the last run. */
function renames(types: Types, model: Model): Map<string, string> {
  // A name is out of use from the revision in which another took over from it.
  const ends = new Map<string, number>();
  for (const [name, all] of types) {
    for (const { since, was } of all) {
      if (was) ends.set(was, Math.max(since, ends.get(was) ?? 0));
    }
    for (const alias of aliasesOf(all[0], name)) {
      if (!ends.has(alias) && !model.get(alias)) ends.set(alias, all[0].since);
    }
  }
  const old = [...types].filter(([name, all]) => all.at(-1)!.since >= (ends.get(name) ?? 0))
    .map(([fullname, all]) => ({ fullname, aliases: aliasesOf(all.at(-1)!, fullname) }));
  const pairs = [...matchTypes(old, model.entities.map(({ schema }) => schema))];
  return new Map(
    pairs.filter(([now, old]) => now.fullname !== old.fullname)
      .map(([now, old]) => [now.fullname, old.fullname]),
  );
}

/** The records that get a Serde, and all that they lead to. */
function namedTypes({ entities, model, options }: Context): Set<Entity> {
  const records = entities.filter(({ kind }) => kind === "record");
  const found = new Set(
    options.shape === "entities" ? records.flatMap((it) => rowModel(model).of(it) ?? []) : records,
  );
  for (const entity of found) {
    if (entity.kind === "record") entity.dependencies.forEach((needed) => found.add(needed));
  }
  return found;
}
