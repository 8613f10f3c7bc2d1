// Stores of the entity shape hold rows too, so their fields follow the columns.

import type { Model } from "../../model/types.ts";
import type { OwnerState } from "../changes/state.ts";
import { movedName, rowModel } from "../view/row_model.ts";
import { tables } from "../view/tables.ts";
import { type Aliases, aliasesOf } from "./aliases.ts";
import { matchTables, type Outline } from "./match.ts";
import { linkState, sourceOf } from "./snapshot.ts";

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
}

interface Layout extends RowLayout {
  readonly tables: {
    readonly [name: string]: {
      readonly record: string;
      readonly owners?: readonly OwnerState[];
      /** Where each column comes from. */
      readonly columns: { readonly [name: string]: string };
      /** The field of each column whose name is no Avro name. */
      readonly fields?: { readonly [column: string]: string };
    };
  };
  readonly aliases: Aliases;
}

/** The layout of the rows of a model of messages, for a generator's state. See {@link rowOrigins}. */
export function rowLayout(model: Model): RowLayout {
  const entries = tables(model).map(({ name, record, owners, columns }) => {
    const { fields } = rowModel(model).of(record)!;
    const others = columns.map(({ name }, index) => [name, fields[index].name])
      .filter(([column, field]) => column !== field);
    return [name, {
      record: record.schema.fullname,
      ...owners.length > 0 && { owners: owners.map(linkState) },
      columns: Object.fromEntries(columns.map((column) => [column.name, sourceOf(column)])),
      ...others.length > 0 && { fields: Object.fromEntries(others) },
    }];
  });
  const aliases = aliasesOf(tables(model));
  const layout: Layout = { format: FORMAT, tables: Object.fromEntries(entries), aliases };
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
  const outlines = Object.entries(layout.tables).map(([name, table]): [string, Outline] => {
    const columns = Object.entries(table.columns).map(([name, from]) => [name, { from }] as const);
    return [name, { head: table, columns: new Map(columns) }];
  });
  const earlier = { tables: new Map(outlines), aliases: layout.aliases };
  const matches = [...matchTables(earlier, tables(model), model)];
  return new Map(matches.map(([{ record, columns }, match]) => {
    const row = rowModel(model).of(record)!;
    const others = new Map(Object.entries(layout.tables[match.name].fields ?? {}));
    const fields = columns.flatMap((column, index): [string, string][] => {
      const was = match.columns.get(column);
      return was === undefined ? [] : [[row.fields[index].name, others.get(was) ?? was]];
    });
    return [row.schema.fullname, {
      was: movedName(match.old.head.record),
      fields: new Map(fields),
    }];
  }));
}
