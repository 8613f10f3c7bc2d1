// Gives new fields, symbols and branches their numbers, and leaves all earlier ones as they are.

import {
  type Entity,
  type GeneratorContext,
  promotes,
  type RecordEntity,
  rowLayout,
  rowOrigins,
} from "@sofa/cli/template";
import { namePart, numbered } from "./names.ts";
import type { FlatBuffersOptions } from "./options.ts";
import { inShape } from "./shape.ts";
import { assignSlots, type Warn } from "./slots/assign.ts";
import { type Branch, checkState, type FlatBuffersState, type Slot } from "./slots/lock.ts";
import { followTypes, unplaced } from "./slots/renames.ts";
import { typeIn } from "./slots/table.ts";
import { declared, helpersOf, layOut, type Wire } from "./slots/wire.ts";

const EMPTY: FlatBuffersState = { version: 2, tables: {}, enums: {} };

/** The state after this run. */
export function state(
  previous: FlatBuffersState | undefined,
  given: GeneratorContext<FlatBuffersOptions>,
): FlatBuffersState {
  const { id, model, entities, options, warn } = inShape(given);
  if (previous !== undefined) checkState(previous, id);
  const isRow = options.shape === "entities";
  const rows = isRow && previous?.layout ? rowOrigins(previous.layout, given.model) : undefined;
  const { tables, enums } = followTypes(previous ?? EMPTY, model, rows);
  const records = entities.filter((entity) => entity.kind === "record");

  for (
    const [type, old] of unplaced(new Set([...tables.keys(), ...enums.keys()]), model, entities)
  ) {
    warn(
      `${type} gets new ids, so buffers of ${old} would be misread as it`,
      `If it has moved, add "${old}" to its aliases, restore the lock file, and run again.`,
      { store: "flatbuffers", type, effect: "misread" },
    );
  }

  for (const entity of new Set([...entities, ...records.flatMap((each) => each.dependencies)])) {
    if (entity.kind !== "enum") continue;
    const { fullname } = entity.schema;
    enums.set(fullname, [...new Set([...enums.get(fullname) ?? [], ...entity.symbols])]);
  }

  const prefixes = new Set(model.entities.flatMap(prefixesOf));
  for (const record of records) {
    const type = record.schema.fullname;
    const warnOf: Warn = (field, effect, rest, hint) =>
      warn(`${type}.${field} ${rest}`, hint, { store: "flatbuffers", type, field, effect });
    for (const [field, { effect, reason, advice }] of rows?.get(type)?.stale ?? []) {
      warnOf(field, effect, reason, advice);
    }
    const isVersion1 = previous?.version === 1 && tables.has(type);
    const past = { slots: tables.get(type), isVersion1, isRow, origin: rows?.get(type) };
    const slots = assignSlots(record, past, enums, warnOf);
    tables.set(type, describeSlots(record, slots, prefixes, isVersion1 ? () => {} : warnOf));
  }

  const retired = [...tables.keys(), ...enums.keys()].filter((name) => !model.get(name)).sort();
  return {
    version: 2,
    tables: sorted(tables),
    enums: sorted(enums),
    retired: retired.length > 0 ? retired : undefined,
    layout: isRow ? rowLayout(given.model, previous?.layout) : undefined,
  };
}

/** Adds the helpers' names and the unions' tags to the slots that are in use. */
function describeSlots(
  record: RecordEntity,
  slots: Slot[],
  prefixes: Set<string>,
  warn: Warn,
): Slot[] {
  const fields = new Map(record.fields.map((field) => [field.name, field]));
  const stems = new Set(slots.map(({ stem }) => stem?.toLowerCase()));
  const clashes = (stem: string) =>
    prefixes.has(`${record.namespace}.${record.name}_${stem}`.toLowerCase());

  return slots.map((slot) => {
    const field = fields.get(slot.field);
    if (!field || slot.dropped !== undefined || slot.type !== typeIn(slot, field)) {
      return inOrder(slot);
    }
    const { wire, unions } = layOut(field.type, slot);
    let { stem } = slot;
    if (helpersOf(wire).length > 0 && (!stem || clashes(stem))) {
      stem = numbered(
        namePart(field.name),
        (stem) => stems.has(stem.toLowerCase()) || clashes(stem),
      );
      stems.add(stem.toLowerCase());
    }
    return inOrder({
      ...slot,
      declared: declared(wire, (it) => "path" in it ? `${record.name}_${stem}${it.path}` : it.name),
      stem,
      unions: markBranches(field.name, wire, unions, warn),
    });
  });
}

/** The lock file's text must not depend on the order in which a slot got its keys. */
function inOrder(slot: Slot): Slot {
  const { id, field, name, aliases, was, type, declared, stray, boxed, late, resumed } = slot;
  const { dropped, buried, stem, unions } = slot;
  return {
    ...{ id, field, name, aliases, was, type, declared, default: slot.default, stray },
    ...{ boxed, late, resumed, dropped, buried, stem, unions },
  };
}

/** Marks the branches that are no longer written, and warns of one that Avro would still read. */
function markBranches(
  field: string,
  wire: Wire,
  unions: Readonly<Record<string, readonly Branch[]>>,
  warn: Warn,
): Slot["unions"] {
  const marked = { ...unions };
  const kindOf = ({ type }: Branch) => /^\w+/.exec(type)![0];
  for (const union of helpersOf(wire).filter((helper) => helper.kind === "union")) {
    const tags = new Set(union.of.map(({ tag }) => tag));
    const current = unions[union.path].filter((_, index) => tags.has(index + 1));
    marked[union.path] = unions[union.path].map((branch, index) => {
      const { name, type } = branch;
      if (tags.has(index + 1)) return { name, type };
      const heir = !branch.dropped && !/^(record|enum|fixed)/.test(type) &&
        current.find((it) => kindOf(it) === kindOf(branch) || promotes(kindOf(branch), kindOf(it)));
      if (heir) {
        warn(
          field,
          "unreadable",
          `has lost the branch ${type}, and old buffers with it are not read as ${heir.type}`,
          "The converters refuse such a buffer. Keep the branch in the union.",
        );
      }
      return { name, type, dropped: true };
    });
  }
  return Object.keys(marked).length > 0 ? marked : undefined;
}

/** `shop.Order_Line` gives itself and `shop.Order`. No helper's name may start like one of them. */
function prefixesOf({ namespace, name }: Entity): string[] {
  return name.split("_").map((_, index, parts) =>
    `${namespace}.${parts.slice(0, index + 1).join("_")}`.toLowerCase()
  );
}

function sorted<Value>(map: ReadonlyMap<string, Value>): Record<string, Value> {
  return Object.fromEntries([...map].sort(([a], [b]) => a < b ? -1 : 1));
}
