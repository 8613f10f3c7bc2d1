// Gives each field of a record its slot, and says where old buffers will not follow.

import {
  type Effect,
  type Field,
  matchFields,
  nonNull,
  type RecordEntity,
  type RowOrigin,
} from "@sofa/cli/template";
import { fieldName } from "../names.ts";
import { defaultOf, type Enums, strayDefault } from "./defaults.ts";
import { FieldNames } from "./field_names.ts";
import { type Holder, holdersIn, matchHolders } from "./holders.ts";
import { nextId, type Slot } from "./lock.ts";
import { promotion, typeIn } from "./table.ts";
import { isScalar } from "./wire.ts";

/** Warns of what happens to a field of old buffers. The message starts with the field's name. */
export type Warn = (field: string, effect: Effect, rest: string, hint: string) => void;

/** What the lock file has of a table, and how to go on from it. */
export interface Past {
  /** Its slots; `undefined` if the table is new. */
  readonly slots: readonly Slot[] | undefined;
  /** Whether those are of version 1, which says nothing of aliases or of when a field came. */
  readonly isVersion1: boolean;
  /** Whether it is of the entity shape. */
  readonly isRow: boolean;
  /** For a row: what it and its columns were, if the lock file tells. */
  readonly origin: RowOrigin | undefined;
}

/** A field keeps the slot that has its data and its type. Else it gets a new one. */
export function assignSlots(record: RecordEntity, past: Past, enums: Enums, warn: Warn): Slot[] {
  const before = (past.slots ?? []).map((slot, index): Slot =>
    past.isVersion1 && index > 0 ? { ...slot, late: true } : slot
  );
  const holders = holdersIn(before, !past.isVersion1);
  const sources = matchHolders(record, holders, before, past.origin);
  if (past.isVersion1) warnOfDoubts(record, holders, sources, before, past, warn);
  const names = new FieldNames(before);
  const slots = [...before];

  const kept = new Set(sources.values());
  for (const { name, indexes, dropped } of holders.filter((holder) => !kept.has(holder))) {
    const last = dropped ?? (past.isVersion1 ? -1 : before.at(-1)!.id);
    const buried = slots[indexes[0]].buried || past.origin?.buried.includes(name) || undefined;
    for (const index of indexes) slots[index] = { ...slots[index], dropped: last, buried };
    if (dropped === undefined && !past.isRow) warnOfNamesake(record, before[indexes[0]], warn);
  }

  /** `last` is the slot that the field was written to until now. */
  function newSlot(field: Field, last: Slot | undefined): Slot {
    const late = last ? last.late : past.slots && true;
    // Older buffers lack the field. If that has to mean its default, null needs another form.
    const hasDefault = field.default !== undefined && field.default !== null;
    const isEnum = nonNull(field.type).kind === "enum";
    const lacksNull = !last || /^(boolean|int|long|float|double|box<)/.test(last.type);
    const boxed = (past.slots && field.nullable && hasDefault && !isEnum && lacksNull) || undefined;
    const type = typeIn({ boxed }, field);
    return {
      id: nextId(slots.at(-1), type),
      field: field.name,
      name: names.claim(field.name, type),
      type,
      declared: "",
      default: boxed ? undefined : defaultOf(field, enums),
      boxed,
      late,
    };
  }

  for (const field of record.fields) {
    const own = sources.get(field)?.indexes ?? [];
    const fitting = own.find((index) => slots[index].type === typeIn(slots[index], field));
    const last = own.find((index) => slots[index].resumed) ?? own.at(-1);
    if (last !== undefined && !past.isRow) warnOfLostNames(field, own.map((i) => slots[i]), warn);

    const aliases = field.aliases.length > 0 ? field.aliases : undefined;
    for (const index of own) {
      const slot = renamed(slots[index], field.name, index === fitting ? names : undefined);
      const resumed = (index === fitting && fitting !== own.at(-1)) || undefined;
      const late = slot.late || slot.dropped !== undefined || undefined;
      slots[index] = { ...slot, aliases, late, resumed, dropped: undefined, buried: undefined };
    }
    const at = fitting ?? slots.push({ ...newSlot(field, slots[last!]), aliases }) - 1;
    if (at !== last) warnOfRetyping(field, own.map((i) => slots[i]), slots[at], warn);

    const isSaid = past.origin?.stale.has(field.name);
    const stray = strayDefault(field, slots[at], enums);
    if (stray !== undefined && stray !== slots[at].stray && !past.isVersion1 && !isSaid) {
      warn(
        field.name,
        "differs",
        `now has the default ${stray}, but buffers from before the field keep its first default`,
        "Avro gives such messages the new default, so the stores will differ. If any are kept, " +
          "leave the default as it was.",
      );
    }
    slots[at] = { ...slots[at], stray };
  }
  return slots;
}

/** The slot for its field's new name. Given `names`, its name in the table follows. */
function renamed(slot: Slot, field: string, names: FieldNames | undefined): Slot {
  if (slot.field === field) return slot;
  const all = [...slot.was ?? [], { field: slot.field, name: slot.name }];
  const own = all.find((each) => each.field === field || each.name === fieldName(field));
  const name = names ? own?.name ?? names.claim(field, slot.type) : slot.name;
  return {
    ...slot,
    field,
    name,
    was: all.filter((each) => each.field !== field || each.name !== name),
  };
}

function warnOfRetyping(field: Field, own: readonly Slot[], now: Slot, warn: Warn): void {
  const others = own.filter(({ id }) => id !== now.id);
  const lost = others.findLast((slot) => !promotion(slot, field.type));
  if (lost) {
    return warn(
      field.name,
      "unreadable",
      `has changed from ${lost.type} to ${now.type}, which cannot hold its old values`,
      `It gets ${others.length === own.length ? "a new id" : "its earlier id again"}, and the ` +
        "converters refuse a buffer with an old value. To skip old values instead, give the " +
        "field a new name and no alias.",
    );
  }
  const bare = others.findLast((slot) => {
    const { target } = promotion(slot, field.type)!;
    const isPlain = slot.type !== "null" && !slot.type.includes("(");
    return isPlain && (isScalar(target) || target.kind === "bytes") && "logicalType" in target &&
      target.logicalType;
  });
  if (!bare) return;
  warn(
    field.name,
    "misread",
    `has changed from ${bare.type} to ${now.type}, which gives its old values another meaning`,
    "Unless old buffers already hold such values, add a new field instead.",
  );
}

/** A slot follows its field through any renames. Avro needs an alias for each of the names. */
function warnOfLostNames(field: Field, own: readonly Slot[], warn: Warn): void {
  const [{ field: latest, aliases = [] }] = own;
  const names = own.flatMap(({ was = [] }) => was.map((each) => each.field));
  const lost = [latest, ...aliases.filter((alias) => names.includes(alias))]
    .find((name) => name !== field.name && !field.aliases.includes(name));
  if (lost === undefined) return;
  warn(
    field.name,
    "differs",
    `keeps what buffers have as ${lost}, but Avro no longer reads that name into it`,
    `If Avro messages of that time are kept, keep "${lost}" among the field's aliases.`,
  );
}

/** A field that goes takes its aliases along, so Avro reads its oldest values into a namesake. */
function warnOfNamesake({ fields }: RecordEntity, gone: Slot, warn: Warn): void {
  const names = gone.was?.map(({ field }) => field).filter((name) => gone.aliases?.includes(name));
  const namesake = names && fields.find(({ name }) => names.includes(name));
  if (!namesake) return;
  warn(
    namesake.name,
    "differs",
    `does not get the values that ${gone.field} had under this name, but in Avro it now does`,
    `If Avro messages of that time are kept, keep the field ${gone.field}.`,
  );
}

/** What a lock file of version 1 leaves open, in the one run that goes on from it. */
function warnOfDoubts(
  { fields }: RecordEntity,
  holders: readonly Holder[],
  sources: ReadonlyMap<Field, Holder>,
  slots: readonly Slot[],
  { isRow }: Past,
  warn: Warn,
): void {
  const ifNew = matchFields(holders.map(({ name }) => ({ name, aliases: [] })), fields);
  const kept = new Set(sources.values());
  const left = new Map(
    holders.filter((it) => !kept.has(it)).map((it) => [slots[it.indexes.at(-1)!].type, it.name]),
  );
  for (const field of fields) {
    const [source, other] = [sources.get(field), ifNew.get(field)];
    const type = typeIn({}, field);
    const namesake = left.get(type) ?? left.get(type.replace(/^optional<(.*)>$/, "$1"));
    if (source && other && source.name !== other.name) {
      warn(
        field.name,
        "differs",
        `keeps its id, since the lock file does not say whether its alias ${other.name} is new`,
        "If it is, restore the lock file, run once without the new aliases, and then with them.",
      );
    } else if (!source && isRow && namesake) {
      warn(
        field.name,
        "differs",
        `gets a new id, since the lock file does not say whether its column was ${namesake}`,
        "If it was, restore the lock file, run once with the earlier schemas, and then with these.",
      );
    }
  }
}
