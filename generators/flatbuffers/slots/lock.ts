// What the lock file keeps, so that a buffer means the same to every later schema.

import { type RowLayout, SofaError, z } from "@sofa/cli/template";

/** The generator's state. Nothing is ever taken out of it. */
export interface FlatBuffersState {
  /** The version of this format. A run takes version 1, and gives version 2. */
  readonly version: 1 | 2;
  /** The slots of each record, by its Avro full name, in the order of their ids. */
  readonly tables: { readonly [fullname: string]: readonly Slot[] };
  /** Every symbol that each enum has had. The first has the value 1. */
  readonly enums: { readonly [fullname: string]: readonly string[] };
  /** Those records and enums that the schemas no longer have. */
  readonly retired?: readonly string[];
  /** In the entity shape: where each column came from, so that a field can follow it. */
  readonly layout?: RowLayout;
}

/** A place in a table. It holds one field with one type, for good. */
export interface Slot {
  /** Its id. A union has its tag in the id before. */
  readonly id: number;
  /** The field's latest name in Avro. */
  readonly field: string;
  /** Its name in the table. */
  readonly name: string;
  /** The field's aliases, since only a new one moves data. */
  readonly aliases?: readonly string[];
  /** Its `field` and `name` from before each rename. */
  readonly was?: readonly { readonly field: string; readonly name: string }[];
  /** The Avro type, as far as it decides what the bytes mean. */
  readonly type: string;
  /** The FlatBuffers type, with simple names. */
  readonly declared: string;
  /** What an absent scalar stands for. Writers leave that value out, so it can never change. */
  readonly default?: string;
  /** The field's default in the schema, where buffers from before the field read as another. */
  readonly stray?: string;
  /** Whether there may be buffers from before the field. */
  readonly late?: true;
  /** If the field was removed: the table's last id at that time, or -1 if that is not known. */
  readonly dropped?: number;
  /** Whether a column of another field has taken its name since, so that nothing reads it. */
  readonly buried?: true;
  /** Whether the value is in a table of its own, which tells null from absent. */
  readonly boxed?: true;
  /** Whether the field has come back to it from a later slot. */
  readonly resumed?: true;
  /** What the names of its helper tables and unions are made from. */
  readonly stem?: string;
  /** Every branch that each of its unions has had. The first has the tag 1. */
  readonly unions?: { readonly [path: string]: readonly Branch[] };
}

/** A branch of a union. */
export interface Branch {
  /** Its name in the union. */
  readonly name: string;
  /** Its Avro type, written like that of a slot. */
  readonly type: string;
  /** Whether it is no longer written. */
  readonly dropped?: true;
}

const name = z.string().regex(/^\w+$/);
const flag = z.literal(true).optional();
const slot = z.strictObject({
  id: z.int().min(0),
  field: z.string(),
  name,
  aliases: z.array(z.string()).optional(),
  was: z.array(z.strictObject({ field: z.string(), name })).optional(),
  type: z.string(),
  declared: z.string().regex(/^(\w+|\[\w+\])$/),
  default: z.string().regex(/^[\w.+-]+$/).optional(),
  stray: z.string().optional(),
  late: flag,
  dropped: z.int().min(-1).optional(),
  buried: flag,
  boxed: flag,
  resumed: flag,
  stem: name.optional(),
  unions: z.record(name, z.array(z.strictObject({ name, type: z.string(), dropped: flag })))
    .optional(),
});
const state = z.strictObject({
  version: z.literal([1, 2]),
  tables: z.record(
    z.string(),
    z.array(slot).refine(
      (slots) => slots.every((each, index) => each.id === nextId(slots[index - 1], each.type)),
      "The ids have a gap or a double",
    ),
  ),
  enums: z.record(z.string(), z.array(z.string())),
  retired: z.array(z.string()).optional(),
  layout: z.looseObject({ format: z.int() }).optional(),
});

/** The id for a slot of this type, after the last one so far. */
export function nextId(last: Pick<Slot, "id"> | undefined, type: string): number {
  return (last?.id ?? -1) + (type === "union" ? 2 : 1);
}

/** Refuses a state that a merge has damaged, or that a later version wrote. */
export function checkState(previous: FlatBuffersState, id: string): void {
  if (previous?.version > 2) {
    throw new SofaError(`A newer SOFA wrote the ids of "${id}" in the lock file`, {
      hint: `Update SOFA. They have version ${previous.version}, and this one reads up to 2.`,
    });
  }
  const [issue] = state.safeParse(previous).error?.issues ?? [];
  if (!issue) return;
  throw new SofaError(
    `The lock file is damaged at ${[id, ...issue.path].join(" > ")}: ${issue.message}`,
    { hint: "Restore it from version control. With new ids, old buffers would be misread." },
  );
}
