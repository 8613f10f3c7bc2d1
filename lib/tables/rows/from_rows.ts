import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Column, ColumnPurpose, Link, Member, Table } from "../view/types.ts";
import type { Entity, RecordEntity } from "../../model/types.ts";
import type { FieldSchema, RecordSchema } from "../../schema/types.ts";
import { deeper, ValueError } from "../../values/value_error.ts";
import { PLAIN_RECORDS } from "../../values/values.ts";
import { fromDatabase, jsonFromDatabase } from "./column_value.ts";
import { rootTables } from "./root_tables.ts";
import { keyText } from "./row_id.ts";

/** A row, with what an error needs to say which one it is. */
interface Source {
  readonly table: Table;
  readonly index: number;
  readonly row: object;
}

/**
 * Joins rows into the messages of a root that they hold, in the order of the root's rows. The other
 * rows may be in any order, and those of other messages are passed over. A value may be as
 * {@link toRows} gives it, as a driver reads it, or as the database prints it.
 *
 * ```ts
 * import { fromRows, loadModel, toRows } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order")!;
 * const rows = toRows(order, {
 *   orderId: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
 *   customer: { id: 7n, email: "ada@example.com" },
 *   placedAt: new Date(0),
 * });
 * deepStrictEqual(fromRows(order, rows)[0].items, []);
 * ```
 *
 * @throws {SofaError} if a row does not fit its table, or rows contradict each other.
 */
export function fromRows<Message = { [field: string]: unknown }>(
  entity: Entity,
  rows: { readonly [table: string]: readonly object[] },
): Message[] {
  const { root } = rootTables(entity);
  const indexes = new Map<Link, Map<string, Source[]>>();
  const seen = new Map<Table, Set<string>>();

  function sourcesOf(table: Table): Source[] {
    const list = Object.hasOwn(rows, table.name) ? rows[table.name] : table !== root && [];
    if (Array.isArray(list)) return list.map((row, index) => ({ table, index, row }));
    throw new SofaError(`The rows have no list for the table ${quote(table.name)}`, {
      hint: `Give { ${quote(table.name)}: [rows], … }, with a list for each table.`,
    });
  }

  /** The rows that point to an owner, in their order. */
  function elementsOf(link: Link, owner: string): Source[] {
    let index = indexes.get(link);
    if (!index) {
      const owned = sourcesOf(link.table).filter((source) => isIn(source, link));
      indexes.set(link, index = Map.groupBy(owned, (source) => keyOf(source, link.columns)));
    }
    const position = columnFor(link.table, "position")!;
    const placed = (index.get(owner) ?? [])
      .map((source) => ({ source, place: read(source, position) as number }))
      .sort((a, b) => a.place - b.place);
    return placed.map(({ source, place }, at) =>
      place === placed[at - 1]?.place ? refuse(source, position, "its list has it twice") : source
    );
  }

  function collection(link: Link, owner: string, depth: number): unknown {
    const flag = columnFor(link.table, "element");
    const sources = elementsOf(link, owner);
    const elements = sources.map((source) => {
      if (!flag || read(source, flag)) return recordOf(source, depth);
      if (!link.nullableElements) refuse(source, flag, `${link.name} cannot hold null`);
      return absent(source, link.table.members, flag);
    });
    if (link.kind === "array") return elements;
    const mapKey = columnFor(link.table, "mapKey")!;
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
    if (!seen.has(table)) seen.set(table, new Set());
    if (seen.get(table)!.has(key)) refuse(source, table.key[0], "this key occurs twice");
    seen.get(table)!.add(key);
    return fieldsOf(source, key, table.record, table.members, depth);
  }

  function fieldsOf(
    source: Source,
    key: string,
    record: RecordEntity,
    members: readonly Member[],
    above: number,
  ): unknown {
    const depth = deeper(above);
    const schema = definitionOf(record) as RecordSchema;
    const values: unknown[] = [];
    for (const [index, member] of members.entries()) {
      if (member.kind === "column") values.push(read(source, member.column, schema.fields[index]));
      else if (member.presence && !read(source, member.presence)) {
        values.push(absent(source, [member], member.presence));
      } else if (member.kind === "owned") values.push(collection(member.link, key, deeper(depth)));
      else values.push(fieldsOf(source, key, member.record, member.members, depth));
    }
    return PLAIN_RECORDS.create(schema, values);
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

  try {
    return sourcesOf(root)
      .filter((source) => !root.owners.some((link) => isIn(source, link)))
      .map((source) => recordOf(source, 0) as Message);
  } catch (error) {
    throw error instanceof ValueError ? new SofaError(`Cannot join rows: ${error.message}`) : error;
  }
}

function columnFor(table: Table, purpose: ColumnPurpose): Column | undefined {
  return table.columns.find((column) => column.purpose === purpose);
}

function isIn(source: Source, { columns: [first] }: Link): boolean {
  return raw(source, first) !== null;
}

function keyOf(source: Source, columns: readonly Column[]): string {
  return keyText(columns, columns.map((column) => read(source, column)));
}

function raw(source: Source, column: Column): unknown {
  const value = (source.row as Record<string, unknown> | null)?.[column.name];
  return value === undefined ? refuse(source, column, "the row lacks this column") : value;
}

function read(source: Source, column: Column, field?: FieldSchema): unknown {
  const value = raw(source, column);
  if (value === null) {
    return field && column.path.at(-1)!.nullable ? null : refuse(source, column, "it is null");
  }
  try {
    return column.json ? jsonFromDatabase(field!, value) : fromDatabase(column, value);
  } catch (error) {
    if (error instanceof ValueError) refuse(source, column, error.message);
    throw error;
  }
}

function refuse({ table, index }: Source, column: Column, reason: string): never {
  const place = `${quote(column.name)} in row ${index + 1} of ${quote(table.name)}`;
  throw new SofaError(`Cannot read ${place}: ${reason}`);
}
