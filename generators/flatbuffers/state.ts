// Gives new fields, symbols and branches their numbers, and leaves all earlier ones as they are.

import {
  type Entity,
  type Field,
  type GeneratorContext,
  nonNull,
  type RecordEntity,
} from "@sofa/cli/template";
import { checkState, type FlatBuffersState, nextId, type Slot } from "./slots/lock.ts";
import { FieldNames } from "./slots/field_names.ts";
import { fieldName, namePart, numbered } from "./names.ts";
import type { FlatBuffersOptions } from "./options.ts";
import { inShape } from "./shape.ts";
import { promotion, typeIn } from "./slots/table.ts";
import { declared, helpersOf, isScalar, isVoid, layOut } from "./slots/wire.ts";

type Context = GeneratorContext<FlatBuffersOptions>;
type Enums = ReadonlyMap<string, readonly string[]>;

/** The state after this run. */
export function state(previous: FlatBuffersState | undefined, given: Context): FlatBuffersState {
  const context = inShape(given);
  if (previous !== undefined) checkState(previous, context.id);
  const { tables, enums } = followAliases(previous, context);
  const records = context.entities.filter((entity) => entity.kind === "record");

  const used = new Set([...context.entities, ...records.flatMap((each) => each.dependencies)]);
  for (const entity of used) {
    if (entity.kind !== "enum") continue;
    const { fullname } = entity.schema;
    enums.set(fullname, [...new Set([...enums.get(fullname) ?? [], ...entity.symbols])]);
  }

  warnOfMoves(previous, context);

  const prefixes = new Set(context.model.entities.flatMap(prefixesOf));
  for (const record of records) {
    const { fullname } = record.schema;
    const slots = assignSlots(record, tables.get(fullname), enums, context);
    tables.set(fullname, describeSlots(record, slots, prefixes));
  }
  return { version: 1, tables: sorted(tables), enums: sorted(enums) };
}

/** Moves what is known of a renamed type to its new name. */
function followAliases(previous: FlatBuffersState | undefined, { model }: Context) {
  const known = (name: string) =>
    !!previous && (Object.hasOwn(previous.tables, name) || Object.hasOwn(previous.enums, name));
  const newNames = new Map<string, string>();
  for (const { schema } of model.entities) {
    const unused = schema.aliases.filter((alias) => !model.get(alias) && !newNames.has(alias));
    if (known(schema.fullname)) continue;
    const found = unused.find(known);
    // A fixed type has no entry of its own, and is known only from the types of slots.
    for (const alias of found ? [found] : unused) newNames.set(alias, schema.fullname);
  }

  const rename = (name: string) => newNames.get(name) ?? name;
  const retype = <T extends { type: string }>(item: T): T => ({
    ...item,
    type: item.type.replace(/(?<= )[^>]+/, rename),
  });
  const retypeSlot = (slot: Slot): Slot => ({
    ...retype(slot),
    unions: slot.unions && Object.fromEntries(
      Object.entries(slot.unions).map(([path, branches]) => [path, branches.map(retype)]),
    ),
  });
  const { tables = {}, enums = {} } = previous ?? {};
  return {
    tables: new Map(
      Object.entries(tables).map(([name, all]) => [rename(name), all.map(retypeSlot)]),
    ),
    enums: new Map(Object.entries(enums).map(([name, symbols]) => [rename(name), symbols])),
  };
}

/** A type that goes while one of its simple name comes has most likely lost its numbers. */
function warnOfMoves(previous: FlatBuffersState | undefined, { model, entities, warn }: Context) {
  const known = new Set(Object.keys({ ...previous?.tables, ...previous?.enums }));
  const gone = new Map(
    [...known].filter((name) => !model.get(name)).map((name) => [name.split(".").at(-1), name]),
  );
  for (const { kind, schema: { name, fullname, aliases } } of entities) {
    const old = gone.get(name);
    if (!old || kind === "fixed" || [fullname, ...aliases].some((each) => known.has(each))) {
      continue;
    }
    warn(
      `${fullname} gets new ids, so buffers of ${old} would be misread as it`,
      `If it has moved, add "${old}" to its aliases, restore the lock file, and run again.`,
    );
  }
}

/** A field keeps the slot that has its name, or an alias, and its type. Else it gets a new one. */
function assignSlots(
  record: RecordEntity,
  previous: readonly Slot[] | undefined,
  enums: Enums,
  { warn }: Context,
): Slot[] {
  const fields = new Map([
    ...record.fields.flatMap((field) => field.aliases.map((alias) => [alias, field] as const)),
    ...record.fields.map((field) => [field.name, field] as const),
  ]);
  const names = new FieldNames(previous ?? []);
  const slots = [...previous ?? []];
  const earlier = Map.groupBy(slots.keys(), (index) => {
    const { field, was = [] } = slots[index];
    return fields.get(field) ?? was.map((each) => fields.get(each.field)).findLast(Boolean);
  });

  function newSlot(field: Field): Slot {
    // Older buffers lack the field. If that has to mean its default, null needs another form.
    const hasDefault = field.default !== undefined && field.default !== null;
    const isEnum = nonNull(field.type).kind === "enum";
    const boxed = (previous && field.nullable && hasDefault && !isEnum) || undefined;
    const type = typeIn({ boxed }, field);
    return {
      id: nextId(slots.at(-1), type),
      field: field.name,
      name: names.claim(field.name, type),
      type,
      declared: "",
      default: boxed ? undefined : defaultOf(field, enums),
      boxed,
    };
  }

  for (const field of record.fields) {
    const own = earlier.get(field) ?? [];
    const fits = own.filter((index) => slots[index].type === typeIn(slots[index], field));
    const kept = fits.find((index) => slots[index].field === field.name) ?? fits[0];
    // Of two slots that fit, one stays under its former name, so that only one is written.
    for (const index of own.filter((index) => index === kept || !fits.includes(index))) {
      slots[index] = renamed(slots[index], field.name, index === kept ? names : undefined);
    }

    const last = own.find((index) => slots[index].resumed) ?? own.at(-1);
    if (kept !== undefined && kept === last) continue;
    for (const index of own) {
      const resumed = (index === kept && kept !== own.at(-1)) || undefined;
      slots[index] = { ...slots[index], resumed };
    }
    if (kept === undefined) slots.push(newSlot(field));

    const lost = own.filter((index) => !fits.includes(index)).map((index) => slots[index])
      .findLast((slot) => !promotion(slot, field.type));
    if (lost) {
      warn(
        `${record.schema.fullname}.${field.name} has changed from ${lost.type} to ` +
          `${slots.at(kept ?? -1)!.type}, which cannot hold its old values`,
        `It gets ${kept === undefined ? "a new id" : "its earlier id again"}, and the converters ` +
          "refuse a buffer with an old value. To skip old values instead, give the field a new name " +
          "and no alias.",
      );
    }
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

/** Adds the helpers' names and the unions' tags to the slots that are in use. */
function describeSlots(record: RecordEntity, slots: Slot[], prefixes: Set<string>): Slot[] {
  const fields = new Map(record.fields.map((field) => [field.name, field]));
  const stems = new Set(slots.map(({ stem }) => stem?.toLowerCase()));
  const clashes = (stem: string) =>
    prefixes.has(`${record.namespace}.${record.name}_${stem}`.toLowerCase());

  return slots.map((slot) => {
    const field = fields.get(slot.field);
    if (!field || slot.type !== typeIn(slot, field)) return slot;
    const { wire, unions } = layOut(field.type, slot);
    let { stem } = slot;
    if (helpersOf(wire).length > 0 && (!stem || clashes(stem))) {
      stem = numbered(
        namePart(field.name),
        (stem) => stems.has(stem.toLowerCase()) || clashes(stem),
      );
      stems.add(stem.toLowerCase());
    }
    const { id, name, was, type, boxed, resumed } = slot;
    return {
      ...{ id, field: field.name, name, was, type },
      declared: declared(wire, (it) => "path" in it ? `${record.name}_${stem}${it.path}` : it.name),
      ...{ default: slot.default, boxed, resumed, stem },
      unions: Object.keys(unions).length > 0 ? unions : undefined,
    };
  });
}

/** The default of a scalar or an enum, as FlatBuffers writes it; `undefined` for zero. */
function defaultOf({ type, nullable, default: value }: Field, enums: Enums): string | undefined {
  const only = nonNull(type);
  if (only.kind === "enum" && typeof value === "string") {
    return String(enums.get(only.schema.fullname)!.indexOf(value) + 1);
  }
  if (isVoid(type) || (isScalar(type) && nullable)) return "null";
  if (!isScalar(type)) return undefined;
  const rounded = only.kind === "float" ? Math.fround(Number(value ?? 0)) : value;
  if (Number.isNaN(rounded)) return "nan";
  if (rounded === Infinity || rounded === -Infinity) return rounded > 0 ? "inf" : "-inf";
  return rounded ? String(value) : undefined;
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
