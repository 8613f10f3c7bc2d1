// What the lock file keeps, so that a Serde reads all that an earlier one wrote.

import { type RowLayout, SofaError, z } from "@sofa/cli/template";

/**
 * Every definition that each named type has had. A run that changes any is a new revision. A
 * record's schema in a revision is made of the latest definitions up to that one.
 */
export interface History {
  /** The version of this format. It is 1 while nothing has `was`, `sources` or `layout`. */
  readonly version: 1 | 2;
  /** The definitions by Avro full name, oldest first. Nothing is ever taken out. */
  readonly types: { readonly [fullname: string]: readonly Definition[] };
  /** In the entity shape: where each column came from, so that a field can follow it. */
  readonly layout?: RowLayout;
}

/** One named type, as it was from one revision on. */
export interface Definition {
  /** That revision. The first is 1. */
  readonly since: number;
  /** Its JSON without docs, in which other named types are only named. */
  readonly schema: string;
  /** The full names of those. */
  readonly uses?: readonly string[];
  /** The type's full name until then, if it had another. */
  readonly was?: string;
  /** For a row whose columns were renamed: each field's name until then, or null if it is new. */
  readonly sources?: readonly (string | null)[];
  /** For a row: the names of earlier columns that are gone, and that no field takes the data of. */
  readonly buried?: readonly string[];
}

const VERSION = 2;

/** Refuses a history that a merge has damaged, or that a later version wrote. */
export function checkHistory(previous: History, id: string): void {
  if (previous?.version > VERSION) {
    throw new SofaError(`A newer SOFA wrote the schemas of "${id}" in the lock file`, {
      hint:
        `Update SOFA. They have version ${previous.version}, and this one reads up to ${VERSION}.`,
    });
  }
  const isDefined = (name: string, revision: number) =>
    previous.types[name]?.[0]?.since <= revision;
  const definition = z.strictObject({
    since: z.int().min(1).max(2 ** 31 - 2),
    schema: z.string().refine(isObjectText, "This is no schema"),
    uses: z.array(z.string()).optional(),
    was: z.string().optional(),
    sources: z.array(z.string().nullable()).optional(),
    buried: z.array(z.string()).optional(),
  }).refine(
    ({ since, uses = [], was }) =>
      uses.every((name) => isDefined(name, since)) && (!was || isDefined(was, since - 1)),
    "It uses a type that has no definition",
  );
  const definitions = z.array(definition).min(1).refine(
    (all) => all.every(({ since }, index) => index === 0 || all[index - 1].since < since),
    "The revisions are out of order",
  );
  const history = z.strictObject({
    version: z.literal([1, VERSION]),
    types: z.record(z.string(), definitions),
    layout: z.looseObject({ format: z.int() }).optional(),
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
