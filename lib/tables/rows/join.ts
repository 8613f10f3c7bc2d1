// Joins rows into messages, and refuses rows that contradict each other.

import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { RecordEntity } from "../../model/types.ts";
import type { FieldSchema, RecordSchema } from "../../schema/types.ts";
import { deeper, ValueError } from "../../values/value_error.ts";
import type { RecordForm } from "../../values/values.ts";
import type { Column, Link, Member, Table } from "../view/types.ts";
import { type Convert, fromDatabase, jsonFromDatabase } from "./column_value.ts";
import { type Cells, slotFor } from "./root_tables.ts";
import { identityOf, primitiveOf } from "./row_id.ts";

/** Some rows, and what to make of them. */
export interface Joining {
  /** A table's rows, in any order. It is asked once for each. */
  rowsOf(table: Table): readonly Cells[];
  /** A row as an error names it, such as `row 3`. */
  nameOf(table: Table, cells: Cells, index: number): string;
  readonly records: RecordForm;
}

/** A row, with what an error needs to say which one it is. */
interface Source {
  readonly table: Table;
  readonly index: number;
  readonly cells: Cells;
}

const readers = new WeakMap<Column, { slot: number; convert?: Convert }>();

/** The messages that the rows of a root's table hold, in their order. Throws `SofaError`. */
export function joinRows(root: Table, { rowsOf, nameOf, records }: Joining): unknown[] {
  const sources = new Map<Table, Source[]>();
  const indexes = new Map<Link, Map<unknown, Source[]>>();
  const seen = new Map<Table, Set<unknown>>();

  function sourcesOf(table: Table): Source[] {
    if (!sources.has(table)) {
      sources.set(table, rowsOf(table).map((cells, index) => ({ table, index, cells })));
    }
    return sources.get(table)!;
  }

  /** The rows that point to an owner, in their order. */
  function elementsOf(link: Link, owner: unknown): Source[] {
    let index = indexes.get(link);
    if (!index) {
      const owned = sourcesOf(link.table).filter((source) => isIn(source, link));
      indexes.set(link, index = Map.groupBy(owned, (source) => keyOf(source, link.columns)));
    }
    const position = link.table.columns[slotFor(link.table, "position")];
    const placed = (index.get(owner) ?? [])
      .map((source) => ({ source, place: read(source, position) as number }))
      .sort((a, b) => a.place - b.place);
    return placed.map(({ source, place }, at) =>
      at > 0 && place === placed[at - 1].place
        ? refuse(source, position, "its list has it twice")
        : source
    );
  }

  function collection(link: Link, owner: unknown, depth: number): unknown {
    const { columns } = link.table;
    const flag = columns.find(({ purpose }) => purpose === "element");
    const sources = elementsOf(link, owner);
    const elements = sources.map((source) => {
      if (!flag || read(source, flag)) return recordOf(source, depth);
      if (!link.nullableElements) refuse(source, flag, `${link.name} cannot hold null`);
      return absent(source, link.table.members, flag);
    });
    if (link.kind === "array") return elements;
    const mapKey = columns[slotFor(link.table, "mapKey")];
    const map = new Map<unknown, unknown>();
    for (const [at, source] of sources.entries()) {
      map.set(read(source, mapKey), elements[at]);
      if (map.size <= at) refuse(source, mapKey, "its map has it twice");
    }
    return map;
  }

  function recordOf(source: Source, depth: number): unknown {
    const { table } = source;
    const key = keyOf(source, table.key);
    const keys = seen.get(table) ?? seen.set(table, new Set()).get(table)!;
    if (keys.size === keys.add(key).size) refuse(source, table.key[0], "this key occurs twice");
    return fieldsOf(source, key, table.record, table.members, depth);
  }

  function fieldsOf(
    source: Source,
    key: unknown,
    record: RecordEntity,
    members: readonly Member[],
    above: number,
  ): unknown {
    const depth = deeper(above);
    const schema = definitionOf(record) as RecordSchema;
    const values: unknown[] = [];
    for (let at = 0; at < members.length; at++) {
      const member = members[at];
      if (member.kind === "column") values.push(read(source, member.column, schema.fields[at]));
      else if (member.presence && !read(source, member.presence)) {
        values.push(absent(source, [member], member.presence));
      } else if (member.kind === "owned") values.push(collection(member.link, key, deeper(depth)));
      else values.push(fieldsOf(source, key, member.record, member.members, depth));
    }
    return records.create(schema, values);
  }

  /** Null, after making sure that the flag hides nothing. */
  function absent(source: Source, members: readonly Member[], flag: Column): null {
    for (const member of members) {
      if (member.kind === "embedded") absent(source, member.members, flag);
      else if (member.kind === "column" && raw(source, member.column) !== null) {
        refuse(source, flag, `it is false, but ${quote(member.column.name)} has a value`);
      } else if (member.kind === "owned") {
        if (elementsOf(member.link, keyOf(source, source.table.key)).length === 0) continue;
        refuse(source, flag, `it is false, but ${quote(member.link.table.name)} has rows for it`);
      }
    }
    return null;
  }

  function isIn(source: Source, { columns }: Link): boolean {
    return raw(source, columns[0]) !== null;
  }

  function keyOf(source: Source, columns: readonly Column[]): unknown {
    if (columns.length === 1) return primitiveOf(read(source, columns[0]));
    const values = columns.map((column) => read(source, column));
    return identityOf(values, columns.map((_, at) => at));
  }

  function raw(source: Source, column: Column, { slot } = readerOf(source.table, column)): unknown {
    const value = source.cells[slot];
    return value === undefined ? refuse(source, column, "the row lacks this column") : value;
  }

  function read(source: Source, column: Column, field?: FieldSchema): unknown {
    const reader = readerOf(source.table, column);
    const value = raw(source, column, reader);
    if (value === null) {
      return field && column.path.at(-1)!.nullable ? null : refuse(source, column, "it is null");
    }
    try {
      return reader.convert ? reader.convert(value) : jsonFromDatabase(field!, value, records);
    } catch (error) {
      if (error instanceof ValueError) refuse(source, column, error.message);
      throw error;
    }
  }

  function refuse({ table, index, cells }: Source, column: Column, reason: string): never {
    const place = `${quote(column.name)} in ${nameOf(table, cells, index)} of ${quote(table.name)}`;
    throw new SofaError(`Cannot read ${place}: ${reason}`);
  }

  try {
    return sourcesOf(root)
      .filter((source) => !root.owners.some((link) => isIn(source, link)))
      .map((source) => recordOf(source, 0));
  } catch (error) {
    throw error instanceof ValueError ? new SofaError(`Cannot join rows: ${error.message}`) : error;
  }
}

function readerOf(table: Table, column: Column): { slot: number; convert?: Convert } {
  let reader = readers.get(column);
  if (!reader) {
    const convert = column.json ? undefined : fromDatabase(column);
    readers.set(column, reader = { slot: table.columns.indexOf(column), convert });
  }
  return reader;
}
