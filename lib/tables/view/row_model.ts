import { defaultValue } from "../../values/default_value.ts";
import { toAvroJson } from "../../values/avro_json.ts";
import { compareText, isName, NO_PROPS, PRIMITIVES, splitName } from "../../schema/names.ts";
import type { FieldSchema, NamedSchema, Props, RecordSchema, Schema } from "../../schema/types.ts";
import { ValueError } from "../../values/value_error.ts";
import { buildModel } from "../../model/build_model.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { analyse, withoutNull } from "../../model/roles.ts";
import type { Entity, Model, Names, RecordEntity } from "../../model/types.ts";
import { formerNames } from "./names.ts";
import { tables } from "./tables.ts";
import type { Column, Member, Table } from "./types.ts";

/** The entity shape as a model of its own. See {@link rowModel}. */
export interface RowModel extends Model {
  /** What stands here for an entity of the messages; `undefined` if it has no table or column. */
  of<E extends Entity>(entity: E): Extract<Entity, { kind: E["kind"] }> | undefined;
  /** The table of one of its records, whose `fields[i]` is the table's `columns[i]`. */
  tableOf(row: RecordEntity): Table;
}

const cache = new WeakMap<Model, RowModel>();
const rowEntities = new WeakSet<Entity>();

/**
 * The tables of a model as ordinary flat records, with the enums and fixed types of their columns.
 * Whatever works on messages works on these: `schemaJson`, `javaClass`, a context's `from`.
 *
 * - Each entity has the generated names of the one that it stands for. In Avro, its namespace ends
 *   in `.entities`, since it is another schema.
 * - A record has a field for each column, with the column's name. Where that is no Avro name, the
 *   field has `_` for what does not fit, and the property `column`.
 * - A JSON column is a `string`. A nullable column is a union with `null`, and has a default.
 *
 * ```ts
 * import { loadModel, type RecordEntity, rowModel } from "@sofa/cli";
 * import { deepStrictEqual, strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const row = rowModel(model).of(model.get("shop.OrderItem") as RecordEntity)!;
 * strictEqual(row.schema.fullname, "shop.entities.OrderItem");
 * deepStrictEqual(row.fields.slice(0, 3).map(({ name }) => name), ["id", "order_id", "position"]);
 * ```
 */
export function rowModel(model: Model): RowModel {
  let found = cache.get(model);
  if (!found) cache.set(model, found = build(model));
  return found;
}

/** Whether an entity is of a {@link rowModel}. */
export function isRowEntity(entity: Entity): boolean {
  return rowEntities.has(entity);
}

function build(model: Model): RowModel {
  const schemas = new Map<Entity, NamedSchema>();
  const tablesByName = new Map<string, Table>();

  function typeOf({ type, json }: Column): Schema {
    if (json) return PRIMITIVES.get("string")!;
    if (!("schema" in type)) return type as Schema;
    if (!schemas.has(type)) schemas.set(type, moved(definitionOf(type)));
    return schemas.get(type)!;
  }
  for (const table of tables(model)) {
    const row: RecordSchema = {
      ...moved(definitionOf(table.record) as RecordSchema),
      isError: false,
      topLevel: true,
      props: propsOf({ table: table.name }),
      fields: fieldsOf(table, typeOf),
    };
    schemas.set(table.record, row);
    tablesByName.set(row.fullname, table);
  }

  const names = new Map<NamedSchema, Names>();
  for (const [{ name, namespace, fullname, folder, filename }, schema] of schemas) {
    names.set(schema, { name, namespace, fullname, folder, filename });
  }
  const sorted = [...schemas.values()].sort((a, b) => compareText(a.fullname, b.fullname));
  const rows = buildModel(analyse(sorted), (schema) => names.get(schema)!);
  for (const entity of rows.entities) rowEntities.add(entity);
  return {
    ...rows,
    of: ({ schema }) => rows.get(movedName(schema.fullname)) as never,
    tableOf: ({ schema }) => tablesByName.get(schema.fullname)!,
  };
}

function moved<S extends NamedSchema>(schema: S): S {
  const fullname = movedName(schema.fullname);
  return { ...schema, ...splitName(fullname), fullname, aliases: schema.aliases.map(movedName) };
}

/** The Avro full name of the row entity that stands for an entity. */
export function movedName(fullname: string): string {
  return fullname.replace(/[^.]*$/, "entities.$&");
}

function fieldsOf(table: Table, typeOf: (column: Column) => Schema): FieldSchema[] {
  const sources = sourcesOf(table.record, table.members, new Map());
  const taken = new Set(table.columns.map(({ name }) => name));
  const claim = (wanted: string) => {
    while (taken.has(wanted)) wanted += "_";
    return (taken.add(wanted), wanted);
  };

  return table.columns.map((column) => {
    const name = isName(column.name) ? column.name : claim(validName(column.name));
    const aliases = formerNames(column, table.record)
      .filter((alias) => isName(alias) && !taken.has(alias))
      .map(claim);
    const given = defaultOf(column, sources.get(column));
    const [type, nothing] = [typeOf(column), PRIMITIVES.get("null")!];
    return {
      name,
      type: column.nullable
        ? { kind: "union", types: given ? [type, nothing] : [nothing, type] }
        : type,
      doc: column.doc,
      aliases,
      order: "ascending",
      ...given ?? constant(column.nullable ? null : undefined),
      props: name === column.name ? NO_PROPS : propsOf({ column: column.name }),
    };
  });
}

/** The field of the schema behind each column that has one. */
function sourcesOf(
  record: RecordEntity,
  members: readonly Member[],
  into: Map<Column, FieldSchema>,
): Map<Column, FieldSchema> {
  const { fields } = definitionOf(record) as RecordSchema;
  members.forEach((member, index) => {
    const column = member.kind === "column" ? member.column : member.presence;
    if (column) into.set(column, fields[index]);
    if (member.kind === "embedded") sourcesOf(member.record, member.members, into);
  });
  return into;
}

type Default = Pick<FieldSchema, "default" | "defaultJson">;

/** A column's default, unless it has none or that is null. */
function defaultOf(column: Column, field: FieldSchema | undefined): Default | undefined {
  if (column.purpose === "presence") return field!.default === null ? constant(false) : undefined;
  if (!field || column.default === undefined || column.default === null) return undefined;
  if (!column.json) return { default: field.default, defaultJson: field.defaultJson };
  try {
    return constant(toAvroJson(withoutNull(field.type), defaultValue(field)));
  } catch (error) {
    // Avro allows a default that does not fit its logical type, such as an empty UUID.
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

function constant(value: string | boolean | null | undefined): Default {
  return { default: value, defaultJson: value };
}

function validName(text: string): string {
  return text.replace(/[^\p{L}\p{Nd}_]/gu, "_").replace(/^\p{Nd}/u, "_$&");
}

function propsOf(props: Props): Props {
  return Object.assign(Object.create(null), props);
}
