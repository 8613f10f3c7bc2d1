import type { Column, Index, Link, Table } from "../view/types.ts";
import type { Field, RecordEntity } from "../../model/types.ts";
import { fieldSchemas, toColumn, toLiteral } from "../rows/column_value.ts";
import { defaultValue } from "../../values/default_value.ts";
import { ValueError } from "../../values/value_error.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import { recordShapes, shapeOf } from "../changes/shape.ts";
import { type Aliases, aliasesOf } from "./aliases.ts";
import type {
  ColumnState,
  IndexState,
  OwnerState,
  Snapshot,
  TableState,
} from "../changes/state.ts";

/** What a finding is about: a table, its record's Avro full name, and the path of a field. */
export interface Origin {
  readonly table: string;
  readonly type: string;
  readonly field?: string;
}

/** The snapshot of some tables of the view, which are in its order. */
export function takeSnapshot(
  view: readonly Table[],
  dialect: SqlDialect,
  docs: boolean,
): Snapshot & { readonly aliases: Aliases } {
  const places = new Map(view.map((table, index) => [table, index]));
  const inJson = new Set<RecordEntity>();
  const docOf = (doc?: string) => docs && doc?.replaceAll("\0", "").toWellFormed() || undefined;

  function columnOf(table: Table, column: Column): ColumnState {
    const { purpose, path } = column;
    const isRequired = purpose === "value" && !path.at(-1)!.nullable;
    return {
      from: sourceOf(column),
      type: column.length ? `string(${column.length})` : shapeOf(column.type, inJson),
      nullable: column.nullable ? (isRequired ? "record" : true) : undefined,
      default: defaultOf(table, column, dialect),
      doc: purpose === "value" ? docOf(column.doc) : undefined,
    };
  }

  function ownerOf(link: Link): OwnerState {
    const { owner, table, kind, nullableElements } = link;
    const { record, field, columns } = linkState(link);
    return {
      record,
      field,
      table: places.has(owner) ? owner.name : undefined,
      columns,
      map: kind === "map" || undefined,
      nullElements: nullableElements || undefined,
      deferred: places.get(owner)! > places.get(table)! || undefined,
    };
  }

  const tables = new Map(view.map((table): [string, TableState] => {
    const { schema, isRoot } = table.record;
    const head = {
      record: schema.fullname,
      root: isRoot || undefined,
      doc: docOf(schema.doc),
      key: table.key.map(({ name }) => name),
      owners: table.owners.length > 0 ? table.owners.map(ownerOf) : undefined,
      indexes: table.indexes.length > 0 ? table.indexes.map(indexOf) : undefined,
    };
    const columns = new Map(table.columns.map((column) => [column.name, columnOf(table, column)]));
    return [table.name, { head, columns }];
  }));
  const records = recordShapes(inJson);
  return { tables, records, aliases: aliasesOf(view, inJson) };
}

/** Where a column's values come from, as `ColumnState` spells it. */
export function sourceOf({ purpose, path }: Column): string {
  if (purpose !== "value" && purpose !== "presence") return `#${purpose}`;
  return pathText(path) + (purpose === "presence" ? "?" : "");
}

/** What tells a foreign key from the others. */
export function linkState({ owner, path, columns }: Link): OwnerState {
  return {
    record: owner.record.schema.fullname,
    field: pathText(path),
    columns: Object.fromEntries(columns.map(({ name, references }) => [name, references!.name])),
  };
}

/** The origin of a table, or of the field at a path in it. */
export function originOf({ name, record }: Table, path: readonly Field[] = []): Origin {
  return { table: name, type: record.schema.fullname, field: pathText(path) || undefined };
}

/** The names of some fields, joined by dots. */
export function pathText(path: readonly Field[]): string {
  return path.map(({ name }) => name).join(".");
}

function indexOf({ columns, unique }: Index): IndexState {
  return { columns: columns.map(({ name }) => name), unique: unique || undefined };
}

/** A column's default as a literal, if it has one. */
export function defaultOf(table: Table, column: Column, dialect: SqlDialect): string | undefined {
  if (column.purpose === "presence") return toLiteral(column, false, dialect);
  if (column.purpose === "element") return toLiteral(column, true, dialect);
  if (column.default === undefined || column.default === null) return undefined;
  const field = fieldSchemas(table.record, column.path).at(-1)!;
  try {
    return toLiteral(column, toColumn(column, field, defaultValue(field)), dialect);
  } catch (error) {
    // Such as "" for a UUID. The column then has no default, and `toRows` refuses that value.
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}
