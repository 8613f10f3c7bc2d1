import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { modelOf } from "../../model/build_model.ts";
import { tables } from "../view/tables.ts";
import type { Column, ColumnPurpose, Table } from "../view/types.ts";
import type { Entity } from "../../model/types.ts";

/** A row: its values by the names of the columns. */
export type Row = { [column: string]: unknown };

/** A row: its values in the order of the columns. */
export type Cells = unknown[];

/** Rows by the names of their tables. */
export type Rows = { [table: string]: Row[] };

/** A root's table, and all that a message of it may have rows in, owners first. */
export interface RootTables {
  readonly root: Table;
  readonly all: readonly Table[];
}

const cache = new WeakMap<Entity, RootTables>();

/** The tables of a root. Refuses any other entity. */
export function rootTables(entity: Entity): RootTables {
  let found = cache.get(entity);
  if (found) return found;
  const model = modelOf(entity);
  if (!model) {
    throw new SofaError("Rows need an entity of a model", {
      hint: 'Take it from loadModel, by its full name: model.get("shop.Order").',
    });
  }
  if (entity.kind !== "record" || !entity.isRoot) {
    throw new SofaError(`${entity.schema.fullname} is no root, so it has no messages of its own`, {
      hint: 'Give the record that holds it, or name it in "roots": loadModel(paths, { roots }).',
    });
  }
  const root = tables(model).find(({ record }) => record === entity)!;
  const reached = new Set([root]);
  for (const table of reached) for (const link of table.owned) reached.add(link.table);
  cache.set(entity, found = { root, all: tables(model).filter((table) => reached.has(table)) });
  return found;
}

/** Where some columns are in a row of their table. */
export function slotsOf(table: Table, columns: readonly Column[]): number[] {
  return columns.map((column) => table.columns.indexOf(column));
}

/** Where the added column of a purpose is, or -1 if the table has none. */
export function slotFor(table: Table, purpose: ColumnPurpose): number {
  return table.columns.findIndex((column) => column.purpose === purpose);
}

/** An absent table has no rows. So a misspelt one would empty its lists, if nothing refused it. */
export function checkTableNames(entity: Entity, needed: readonly Table[], rows: object): void {
  const absent = needed.map(({ name }) => name).filter((name) => !Object.hasOwn(rows, name));
  if (absent.length === 0) return;
  const known = new Set(tables(modelOf(entity)!).map(({ name }) => name));
  const strays = Object.keys(rows).filter((key) => !known.has(key));
  if (strays.length === 0) return;
  const stray = strays.find((key) => suggest(key, absent)?.startsWith("Did")) ?? strays[0];
  const lacking = absent.map((name) => quote(name)).join(", ");
  throw new SofaError(`The rows have ${quote(stray)}, which is no table, and lack ${lacking}`, {
    hint: `${suggest(stray, absent)} For a table with no rows, give an empty list.`,
  });
}
