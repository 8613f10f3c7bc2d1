import type { Column, Link, Table } from "../view/types.ts";
import type { Field, RecordEntity } from "../../model/types.ts";
import { fieldSchemas, toColumn, toLiteral } from "../rows/column_value.ts";
import { defaultValue } from "../../values/default_value.ts";
import { ValueError } from "../../values/value_error.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import { recordShapes, shapeOf } from "../changes/shape.ts";
import type { ColumnState, OwnerState, Snapshot, TableState } from "../changes/state.ts";

/** The snapshot of some tables of the view, which are in its order. */
export function takeSnapshot(view: readonly Table[], dialect: SqlDialect, docs: boolean): Snapshot {
  const places = new Map(view.map((table, index) => [table, index]));
  const inJson = new Set<RecordEntity>();
  const docOf = (doc?: string) => docs && doc?.replaceAll("\0", "").toWellFormed() || undefined;

  function columnOf(table: Table, column: Column): ColumnState {
    const { purpose, path } = column;
    const isRequired = purpose === "value" && !path.at(-1)!.nullable;
    return {
      from: purpose === "value" || purpose === "presence"
        ? pathText(path) + (purpose === "presence" ? "?" : "")
        : `#${purpose}`,
      type: shapeOf(column.type, inJson),
      nullable: column.nullable ? (isRequired ? "record" : true) : undefined,
      default: defaultOf(table, column, dialect),
      doc: purpose === "value" ? docOf(column.doc) : undefined,
    };
  }

  function ownerOf({ owner, table, path, columns, kind, nullableElements }: Link): OwnerState {
    return {
      record: owner.record.schema.fullname,
      field: pathText(path),
      table: places.has(owner) ? owner.name : undefined,
      columns: Object.fromEntries(columns.map(({ name, references }) => [name, references!.name])),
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
    };
    const columns = new Map(table.columns.map((column) => [column.name, columnOf(table, column)]));
    return [table.name, { head, columns }];
  }));
  return { tables, records: recordShapes(inJson) };
}

/** The names of some fields, joined by dots. */
export function pathText(path: readonly Field[]): string {
  return path.map(({ name }) => name).join(".");
}

function defaultOf(table: Table, column: Column, dialect: SqlDialect): string | undefined {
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
