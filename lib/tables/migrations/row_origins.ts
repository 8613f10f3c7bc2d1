// Stores of the entity shape hold rows too, so their fields follow the columns.

import type { Model, RecordEntity } from "../../model/types.ts";
import { type RecordShape, recordShapes, type Shape, shapeOf } from "../changes/shape.ts";
import type { OwnerState } from "../changes/state.ts";
import { movedName, rowModel } from "../view/row_model.ts";
import { tables } from "../view/tables.ts";
import { type Aliases, aliasesOf } from "./aliases.ts";
import { matchTables, type Outline } from "./match.ts";
import { shapeChecker } from "./misfit.ts";
import { followPast, type RowPast } from "./row_past.ts";
import { linkState, sourceOf } from "./snapshot.ts";
import { movedFrom, type StaleColumn, unconverted, unfilled } from "./stale_rows.ts";

export type { StaleColumn };

const FORMAT = 1;

/** What {@link rowOrigins} needs to know of an earlier version. It is plain JSON. */
export interface RowLayout {
  /** The version of its format. */
  readonly format: number;
}

/** What a record of a `rowModel` was in an earlier version. */
export interface RowOrigin {
  /** Its Avro full name then. */
  readonly was: string;
  /** For the name of each field that is not new, its name then. */
  readonly fields: ReadonlyMap<string, string>;
  /** The names of dropped columns whose data no field may take, since they were of other fields. */
  readonly buried: readonly string[];
  /** By field, or by the path of a list: where earlier rows now differ from their messages. */
  readonly stale: ReadonlyMap<string, StaleColumn>;
}

interface Layout extends RowLayout {
  readonly tables: {
    readonly [name: string]: RowPast & {
      readonly record: string;
      readonly owners?: readonly OwnerState[];
      /** Where each column comes from. */
      readonly columns: { readonly [name: string]: string };
      /** The field of each column whose name is no Avro name. */
      readonly fields?: { readonly [column: string]: string };
      /** The type of each JSON column. */
      readonly json?: { readonly [column: string]: Shape };
    };
  };
  /** The records in those. */
  readonly records?: { readonly [fullname: string]: RecordShape };
  readonly aliases: Aliases;
}

/**
 * The layout of the rows of a model of messages, for a generator's state. It goes on from the
 * layout `before` it, if there is one. See {@link rowOrigins}.
 */
export function rowLayout(model: Model, before?: RowLayout): RowLayout {
  const pasts = new Map(
    (before ? follow(before as Layout, model) : []).map(({ table, past }) => [table.name, past]),
  );
  const inJson = new Set<RecordEntity>();
  const entries = tables(model).map(({ name, record, owners, columns }) => {
    const { fields } = rowModel(model).of(record)!;
    const others = columns.map(({ name }, index) => [name, fields[index].name])
      .filter(([column, field]) => column !== field);
    const json = columns.filter(({ json }) => json)
      .map(({ name, type }) => [name, shapeOf(type, inJson)]);
    return [name, {
      record: record.schema.fullname,
      ...owners.length > 0 && { owners: owners.map(linkState) },
      columns: Object.fromEntries(columns.map((column) => [column.name, sourceOf(column)])),
      ...others.length > 0 && { fields: Object.fromEntries(others) },
      ...json.length > 0 && { json: Object.fromEntries(json) },
      ...pasts.get(name),
    }];
  });
  const records = recordShapes(inJson);
  const layout: Layout = {
    format: FORMAT,
    tables: Object.fromEntries(entries),
    ...records.size > 0 && { records: Object.fromEntries(records) },
    aliases: aliasesOf(tables(model), inJson),
  };
  return layout;
}

/**
 * What each record of `rowModel(model)` was in an earlier layout, by its Avro full name. The answer
 * is that of a migration: a column follows its field, whatever renames it.
 *
 * ```ts
 * import { loadModel, rowLayout, rowOrigins } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const origin = rowOrigins(rowLayout(model), model).get("shop.entities.OrderItem")!;
 * strictEqual(origin.fields.get("order_id"), "order_id");
 * ```
 */
export function rowOrigins(before: RowLayout, model: Model): Map<string, RowOrigin> {
  const layout = before as Layout;
  const recordsOf = ({ records = {} }: Layout) => new Map(Object.entries(records));
  const fitOf = shapeChecker(
    { records: recordsOf(layout), aliases: layout.aliases },
    recordsOf(rowLayout(model) as Layout),
    model,
  );
  return new Map(
    follow(layout, model).map(({ table, match, row, nameOf, buried, stale }) => {
      const shapes = new Map(Object.entries(layout.tables[match.name].json ?? {}));
      const [fields, stales] = [new Map<string, string>(), new Map(stale)];
      for (const [index, column] of table.columns.entries()) {
        const { name } = row.fields[index];
        const was = match.columns.get(column);
        if (was !== undefined) fields.set(name, nameOf(was));
        const own = was === undefined
          ? unfilled(table, column, match)
          : column.purpose === "value" && match.moved.includes(column)
          ? movedFrom(match.old.columns.get(was)!.from, column)
          : shapes.has(was) && unconverted(column, shapes.get(was)!, fitOf);
        if (own) stales.set(name, own);
      }
      const was = movedName(match.old.head.record);
      return [row.schema.fullname, { was, fields, buried, stale: stales }];
    }),
  );
}

/** Each table that an earlier layout has too, with what became of it. */
function follow(layout: Layout, model: Model) {
  const outlines = Object.entries(layout.tables).map(([name, table]): [string, Outline] => {
    const columns = Object.entries(table.columns).map(([name, from]) => [name, { from }] as const);
    return [name, { head: table, columns: new Map(columns) }];
  });
  const earlier = { tables: new Map(outlines), aliases: layout.aliases };
  return [...matchTables(earlier, tables(model), model)].map(([table, match]) => {
    const old = layout.tables[match.name];
    const row = rowModel(model).of(table.record)!;
    const others = new Map(Object.entries(old.fields ?? {}));
    const nameOf = (column: string) => others.get(column) ?? column;
    return { table, match, row, nameOf, ...followPast(old, table, row.fields, match, nameOf) };
  });
}
