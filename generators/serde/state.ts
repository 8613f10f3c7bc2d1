// What the lock file keeps, so that a Serde reads all that an earlier one wrote.

import {
  type Entity,
  type GeneratorContext,
  rowModel,
  schemaJson,
  SofaError,
  z,
} from "@sofa/cli/template";
import { checkBreaks } from "./avro/breaks.ts";
import type { SerdeOptions } from "./options.ts";

/**
 * Every definition that each named type has had. A run that changes any is a new revision. A
 * record's schema in a revision is made of the latest definitions up to that one.
 */
export interface History {
  /** The version of this format. */
  readonly version: 1;
  /** The definitions by Avro full name, oldest first. Nothing is ever taken out. */
  readonly types: { readonly [fullname: string]: readonly Definition[] };
}

/** One named type, as it was from one revision on. */
export interface Definition {
  /** That revision. The first is 1. */
  readonly since: number;
  /** Its JSON without docs, in which other named types are only named. */
  readonly schema: string;
  /** The full names of those. */
  readonly uses?: readonly string[];
}

/** The history so far, and the definitions that differ from it. FlatBuffers needs none. */
export function state(
  previous: History | undefined,
  context: GeneratorContext<SerdeOptions>,
): History | undefined {
  if (context.options.format !== "avro") return undefined;
  if (previous !== undefined) check(previous, context.id);
  const types = new Map(Object.entries(previous?.types ?? {}));
  const since = 1 + [...types.values()].reduce((last, all) => Math.max(last, all.at(-1)!.since), 0);

  for (const entity of namedTypes(context)) {
    const { fullname, aliases } = entity.schema;
    const omit = entity.kind === "record" ? entity.dependencies.filter((it) => it !== entity) : [];
    const schema = schemaJson(entity, { docs: false, omit });
    const earlier = types.get(fullname) ?? [];
    if (earlier.at(-1)?.schema === schema) continue;
    const renamed = aliases.flatMap((alias) => types.get(alias) ?? []);
    checkBreaks(entity, [...renamed, ...earlier].map(({ schema }) => schema), schema, context);
    const uses = omit.length > 0 ? omit.map(({ schema }) => schema.fullname) : undefined;
    types.set(fullname, [...earlier, { since, schema, uses }]);
  }
  const sorted = [...types].sort(([a], [b]) => a < b ? -1 : 1);
  return { version: 1, types: Object.fromEntries(sorted) };
}

/** The records that get a Serde, and all that they lead to. */
function namedTypes({ entities, model, options }: GeneratorContext<SerdeOptions>): Set<Entity> {
  const records = entities.filter(({ kind }) => kind === "record");
  const found = new Set(
    options.shape === "entities" ? records.flatMap((it) => rowModel(model).of(it) ?? []) : records,
  );
  for (const entity of found) {
    if (entity.kind === "record") entity.dependencies.forEach((needed) => found.add(needed));
  }
  return found;
}

/** Refuses a history that a merge has damaged, or that a later version wrote. */
function check(previous: History, id: string): void {
  if (previous?.version > 1) {
    throw new SofaError(`A newer SOFA wrote the schemas of "${id}" in the lock file`, {
      hint: `Update SOFA. They have version ${previous.version}, and this one reads version 1.`,
    });
  }
  const definition = z.strictObject({
    since: z.int().min(1).max(2 ** 31 - 2),
    schema: z.string().refine(isObjectText, "This is no schema"),
    uses: z.array(z.string()).optional(),
  }).refine(
    ({ since, uses = [] }) => uses.every((name) => previous.types[name]?.[0]?.since <= since),
    "It uses a type that has no definition",
  );
  const definitions = z.array(definition).min(1).refine(
    (all) => all.every(({ since }, index) => index === 0 || all[index - 1].since < since),
    "The revisions are out of order",
  );
  const history = z.strictObject({
    version: z.literal(1),
    types: z.record(z.string(), definitions),
  });
  const [issue] = history.safeParse(previous).error?.issues ?? [];
  if (!issue) return;
  throw new SofaError(
    `The lock file is damaged at ${[id, ...issue.path].join(" > ")}: ${issue.message}`,
    { hint: "Restore it from version control. Without it, old messages cannot be read." },
  );
}

function isObjectText(text: string): boolean {
  try {
    return typeof JSON.parse(text).name === "string";
  } catch {
    return false;
  }
}
