// Compiles the tables of a root to closures that split its messages into rows.

import { definitionOf } from "../../model/definition_of.ts";
import type { Entity, RecordEntity } from "../../model/types.ts";
import type { FieldSchema, RecordSchema } from "../../schema/types.ts";
import { defaultValue } from "../../values/default_value.ts";
import { deeper, inField, inItem } from "../../values/value_error.ts";
import { asArray, asMap, asString } from "../../values/values.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import type { Column, ColumnPurpose, Link, Member, Table } from "../view/types.ts";
import { ANY_RECORDS } from "./any_records.ts";
import { type Convert, decodedToColumn, toColumn, toDatabase } from "./column_value.ts";
import { type Cells, rootTables, slotFor, slotsOf } from "./root_tables.ts";
import { keyText } from "./row_id.ts";
import { idName, rowId } from "./runtime/row_ids.ts";

/**
 * The rows of one message, for each table at its index in `rootTables(entity).all`. The message's
 * own row is the first of its table.
 */
export type MessageRows = (Cells[] | undefined)[];

/** Splits a message. Throws `ValueError`. */
export type Split = (message: unknown) => MessageRows;

/** How a splitter takes its messages. */
export interface SplitOptions {
  /** Whether they come from a decoder, and so fit their schema, with each record as an array. */
  readonly decoded?: boolean;
  /** Gives the id of a message that has no primary fields. */
  readonly newId?: () => string;
}

/** A list or map that waits for its owner's key. */
interface Owned {
  readonly add: AddElements;
  readonly collection: unknown;
  readonly depth: number;
}

/** Puts a value into a row. */
type Fill = (row: Cells, value: unknown, owned: Owned[], depth: number) => void;

/** Adds the rows of a list or map. `key` is the owner's, as a part of an id's name. */
type AddElements = (rows: MessageRows, owner: Cells, key: string, owned: Owned) => void;

/** How the rows of one table are made. */
interface Maker {
  /** A row with no values, in the dialect's form. */
  readonly blank: Cells;
  readonly fill: Fill;
  /** The end of an id's name: a row's primary values, and how often its list had them before. */
  primaryName(row: Cells, repeats?: Map<string, number>): string;
  /** Gives a filled row its form, and adds it and the rows that it owns. */
  add(rows: MessageRows, row: Cells, owned: readonly Owned[]): void;
}

const UNSET: Partial<Record<ColumnPurpose, boolean>> = { presence: false, element: true };
const [KEY, ENTRY, POSITION] = ["key", "entry", "position"].map(idName);

/** What splits the messages of a root, with values as a dialect's drivers take them. */
export function splitter(
  entity: Entity,
  dialect?: SqlDialect,
  { decoded = false, newId = () => crypto.randomUUID() }: SplitOptions = {},
): Split {
  const { root, all } = rootTables(entity);
  const makers = new Map<Table, Maker>();
  const flag = (column: Column, value: boolean) => toDatabase(column, dialect)(value);

  function makerOf(table: Table): Maker {
    if (!makers.has(table)) makers.set(table, newMaker(table));
    return makers.get(table)!;
  }

  function newMaker(table: Table): Maker {
    const { columns, key, primary } = table;
    const index = all.indexOf(table);
    const keyOf = keyText(key, slotsOf(table, key));
    const primaryOf = keyText(primary, slotsOf(table, primary));
    const formed = columns.filter(({ purpose }) => purpose === "value" || purpose === "mapKey");
    const slots = slotsOf(table, formed);
    const forms = formed.map((column) => toDatabase(column, dialect));
    return {
      blank: columns.map((column) =>
        column.purpose in UNSET ? flag(column, UNSET[column.purpose]!) : null
      ),
      fill: recordFill(table, table.record, table.members),
      primaryName(row, repeats) {
        const text = primaryOf(row);
        const before = repeats?.get(text) ?? 0;
        repeats?.set(text, before + 1);
        return KEY + text + idName(String(before));
      },
      add(rows, row, owned) {
        const ownKey = owned.length > 0 ? keyOf(row) : "";
        let at = 0;
        try {
          for (; at < slots.length; at++) row[slots[at]] = forms[at](row[slots[at]]);
        } catch (error) {
          throw along(error, formed[at]);
        }
        (rows[index] ??= []).push(row);
        for (const each of owned) each.add(rows, row, ownKey, each);
      },
    };
  }

  function recordFill(table: Table, record: RecordEntity, members: readonly Member[]): Fill {
    const schema = definitionOf(record) as RecordSchema;
    const { fields } = schema;
    const fills = members.map((member, index) => memberFill(table, member, fields[index]));
    return (row, given, owned, above) => {
      const depth = deeper(above);
      const values = decoded ? given as unknown[] : ANY_RECORDS.valuesOf(schema, given);
      let at = 0;
      try {
        for (; at < fills.length; at++) {
          const value = values[at];
          fills[at](row, value === undefined ? defaultValue(fields[at]) : value, owned, depth);
        }
      } catch (error) {
        throw inField(error, fields[at].name);
      }
    };
  }

  function memberFill(table: Table, member: Member, field: FieldSchema): Fill {
    if (member.kind === "column") {
      const { column } = member;
      const slot = table.columns.indexOf(column);
      const convert: Convert | undefined = decoded
        ? decodedToColumn(column, field)
        : (value) => toColumn(column, field, value);
      return (row, value) => void (row[slot] = convert ? convert(value) : value);
    }
    const fill = member.kind === "embedded"
      ? recordFill(table, member.record, member.members)
      : ownedFill(member.link);
    if (!member.presence) return fill;
    const [slot, isThere] = [table.columns.indexOf(member.presence), flag(member.presence, true)];
    return (row, value, owned, depth) => {
      if (value === null) return;
      row[slot] = isThere;
      fill(row, value, owned, depth);
    };
  }

  function ownedFill(link: Link): Fill {
    const add = elementAdder(link);
    return (_row, value, owned, depth) => {
      const collection = link.kind === "map" ? asMap(value) : asArray(value);
      if (collection instanceof Map) collection.forEach((_, key) => asString(key));
      owned.push({ add, collection, depth: deeper(depth) });
    };
  }

  function elementAdder(link: Link): AddElements {
    const { table, owner: ownerTable } = link;
    const [from, to] = [slotsOf(ownerTable, ownerTable.key), slotsOf(table, link.columns)];
    const [id, position, mapKey, element] = (["id", "position", "mapKey", "element"] as const)
      .map((purpose) => slotFor(table, purpose));
    const linkName = idName(link.name);
    // Made on first use, since tables may own each other.
    let maker: Maker | undefined;
    return (rows, owner, key, { collection, depth }) => {
      maker ??= makerOf(table);
      const start = linkName + key;
      const repeats = table.primary.length > 0 ? new Map<string, number>() : undefined;
      const keys = collection instanceof Map ? [...collection.keys()] as string[] : undefined;
      const elements = collection instanceof Map
        ? [...collection.values()]
        : collection as unknown[];
      let at = 0;
      try {
        for (; at < elements.length; at++) {
          const row = maker.blank.slice();
          const owned: Owned[] = [];
          const isThere = elements[at] !== null || !link.nullableElements;
          if (isThere) maker.fill(row, elements[at], owned, depth);
          else row[element] = flag(table.columns[element], false);
          for (let part = 0; part < to.length; part++) row[to[part]] = owner[from[part]];
          row[position] = at;
          if (keys) row[mapKey] = keys[at];
          const end = isThere && repeats
            ? maker.primaryName(row, repeats)
            : keys
            ? ENTRY + idName(keys[at])
            : POSITION + idName(String(at));
          row[id] = rowId(start + end);
          maker.add(rows, row, owned);
        }
      } catch (error) {
        throw along(inItem(error, keys?.[at] ?? at), link);
      }
    };
  }

  const maker = makerOf(root);
  const id = slotFor(root, "id");
  const start = idName(entity.schema.fullname);
  return (message) => {
    const rows: MessageRows = new Array(all.length);
    const row = maker.blank.slice();
    const owned: Owned[] = [];
    maker.fill(row, message, owned, 0);
    if (id >= 0) {
      row[id] = root.primary.length > 0 ? rowId(start + maker.primaryName(row)) : newId();
    }
    maker.add(rows, row, owned);
    return rows;
  };
}

function along(error: unknown, { path }: Column | Link): unknown {
  return path.reduceRight((inner, { name }) => inField(inner, name), error);
}
