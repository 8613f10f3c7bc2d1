import { type Dialect, dialectOf } from "../dialects/list.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Column, ColumnPurpose, Link, Member, Table } from "../view/types.ts";
import type { Entity, RecordEntity } from "../../model/types.ts";
import { defaultValue } from "../../values/default_value.ts";
import type { RecordSchema } from "../../schema/types.ts";
import { deeper, inField, inItem, ValueError } from "../../values/value_error.ts";
import { asArray, asMap, asString } from "../../values/values.ts";
import { ANY_RECORDS } from "./any_records.ts";
import { toColumn, toDatabase } from "./column_value.ts";
import { rootTables, type Row, type Rows } from "./root_tables.ts";
import { keyText, nameOf, rowId } from "./row_id.ts";

const UNSET: Partial<Record<ColumnPurpose, boolean>> = { presence: false, element: true };

/** A row in the making. */
interface Draft {
  readonly values: Map<Column, unknown>;
  /** Its lists and maps, which wait for its key. */
  readonly owned: { link: Link; entries: [string | number, unknown][]; depth: number }[];
}

/**
 * Splits a message of a root into rows. The tables, and the rows of each, are in an order in which
 * they can be inserted. Values are those of messages, and a JSON column is a text. With a `dialect`
 * they are as that database's drivers take them, and a value that it cannot hold is refused.
 *
 * ```ts
 * import { loadModel, toRows } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const rows = toRows(model.get("shop.Order")!, {
 *   orderId: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
 *   customer: { id: 7n, email: "ada@example.com" },
 *   placedAt: new Date(0),
 *   items: [{ product: { sku: "tea", price: "3.50" } }],
 * });
 * strictEqual(rows.order_item[0].product_sku, "tea");
 * ```
 *
 * @throws {SofaError} if the message does not fit its schema, or the dialect.
 */
export function toRows(
  entity: Entity,
  message: unknown,
  { dialect }: { readonly dialect?: Dialect } = {},
): Rows {
  const target = dialect === undefined ? undefined : dialectOf(dialect);
  const { root, all } = rootTables(entity);
  const rows = new Map<Table, Row[]>(all.map((table) => [table, []]));

  function addRow(table: Table, { values, owned }: Draft, id: () => string): void {
    if (table.key[0].purpose === "id") values.set(table.key[0], id());
    rows.get(table)!.push(Object.fromEntries(table.columns.map((column) => {
      const value = values.get(column) ?? UNSET[column.purpose] ?? null;
      try {
        return [column.name, toDatabase(column, value, target)];
      } catch (error) {
        throw along(error, column);
      }
    })));
    const key = table.key.map((column) => values.get(column));
    for (const { link, entries, depth } of owned) {
      try {
        addElements(link, key, entries, depth);
      } catch (error) {
        throw along(error, link);
      }
    }
  }

  function addElements(
    link: Link,
    key: unknown[],
    all: [string | number, unknown][],
    depth: number,
  ) {
    const { table } = link;
    const start = nameOf(link.name) + keyText(link.owner.key, key);
    const repeats = new Map<string, number>();
    for (const [position, [place, element]] of all.entries()) {
      try {
        const isThere = element !== null || !link.nullableElements;
        const draft: Draft = { values: new Map(), owned: [] };
        if (isThere) fill(draft, table.record, table.members, element, depth);
        link.columns.forEach((column, index) => draft.values.set(column, key[index]));
        for (const column of table.columns) {
          if (column.purpose === "position") draft.values.set(column, position);
          if (column.purpose === "mapKey" && link.kind === "map") draft.values.set(column, place);
          if (column.purpose === "element") draft.values.set(column, isThere);
        }
        const own = isThere && table.primary.length > 0
          ? primaryName(table, draft, repeats)
          : nameOf(link.kind === "map" ? "entry" : "position", String(place));
        addRow(table, draft, () => rowId(start + own));
      } catch (error) {
        throw inItem(error, place);
      }
    }
  }

  const { fullname } = entity.schema;
  try {
    const draft: Draft = { values: new Map(), owned: [] };
    fill(draft, root.record, root.members, message, 0);
    addRow(
      root,
      draft,
      () =>
        root.primary.length > 0
          ? rowId(nameOf(fullname) + primaryName(root, draft, new Map()))
          : crypto.randomUUID(),
    );
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    throw new SofaError(`Cannot make rows of this ${fullname}: ${error.message}`);
  }
  return Object.fromEntries([...rows].map(([{ name }, list]) => [name, list]));
}

/** Puts the fields of a record, and of those embedded in it, into a row. */
function fill(
  draft: Draft,
  record: RecordEntity,
  members: readonly Member[],
  given: unknown,
  above: number,
): void {
  const depth = deeper(above);
  const schema = definitionOf(record) as RecordSchema;
  const values = ANY_RECORDS.valuesOf(schema, given);
  for (const [index, member] of members.entries()) {
    const field = schema.fields[index];
    try {
      const value = values[index] === undefined ? defaultValue(field) : values[index];
      if (member.kind === "column") {
        draft.values.set(member.column, toColumn(member.column, field, value));
        continue;
      }
      if (member.presence && value === null) continue;
      if (member.presence) draft.values.set(member.presence, true);
      if (member.kind === "embedded") fill(draft, member.record, member.members, value, depth);
      else {
        const entries: [string | number, unknown][] = member.link.kind === "map"
          ? [...asMap(value)].map(([key, element]) => [asString(key), element])
          : [...asArray(value).entries()];
        draft.owned.push({ link: member.link, entries, depth: deeper(depth) });
      }
    } catch (error) {
      throw inField(error, field.name);
    }
  }
}

/** The end of an id's name: a row's primary values, and how often its list had them before. */
function primaryName({ primary }: Table, { values }: Draft, repeats: Map<string, number>): string {
  const text = keyText(primary, primary.map((column) => values.get(column)));
  const before = repeats.get(text) ?? 0;
  repeats.set(text, before + 1);
  return nameOf("key") + text + nameOf(String(before));
}

function along(error: unknown, { path }: Column | Link): unknown {
  return path.reduceRight((inner, { name }) => inField(inner, name), error);
}
