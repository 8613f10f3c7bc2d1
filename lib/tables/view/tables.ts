import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { fail, SofaError } from "../../diagnostics/sofa_error.ts";
import { compareText, NO_PROPS } from "../../schema/names.ts";
import type { PrimitiveType } from "../../schema/types.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { components } from "../../model/cycles.ts";
import { nonNull } from "../../model/type_helpers.ts";
import type { ArrayType, Field, MapType, Model, RecordEntity, Type } from "../../model/types.ts";
import { type Ignores, isIgnored } from "./ignored.ts";
import { indexesOf, lengthOf } from "./indexes.ts";
import { nameColumns, nameTables } from "./names.ts";
import { checkKeyField, primaryOf } from "./primary.ts";
import { propertyProblems } from "./properties.ts";
import type { Column, ColumnPurpose, Link, Member, Table } from "./types.ts";

/** PostgreSQL's limit. */
const MAX_COLUMNS = 1600;
/** Embedded records need not add columns, so their number is bounded too. */
const MAX_EMBEDDED = 10 * MAX_COLUMNS;

const BOOLEAN: PrimitiveType = { kind: "boolean", props: NO_PROPS };
const INT: PrimitiveType = { kind: "int", props: NO_PROPS };
const STRING: PrimitiveType = { kind: "string", props: NO_PROPS };
/** As in a schema that was read, the logical type is a property too: JSON is written from those. */
const UUID: PrimitiveType = {
  kind: "string",
  logicalType: "uuid",
  props: Object.assign(Object.create(null), { logicalType: "uuid" }),
};

type Draft<T> = { -readonly [Key in keyof T]: T[Key] };
interface DraftTable extends Draft<Table> {
  columns: Column[];
  owners: Draft<Link>[];
  owned: Link[];
}

const cache = new WeakMap<Model, readonly Table[]>();

/**
 * The relational view of a model: a table for each root, and for each record that a table lists.
 * An owner comes before its dependents, unless they own each other.
 *
 * ```ts
 * import { loadModel, tables } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const [order, item] = tables(await loadModel("examples/shop/schemas"));
 * deepStrictEqual(order.key.map(({ name }) => name), ["order_id"]);
 * deepStrictEqual(item.columns.slice(0, 3).map(({ name }) => name), ["id", "order_id", "position"]);
 * ```
 *
 * @throws {SofaError} if a table has more than 1,600 columns, or a key or a property is unfit.
 */
export function tables(model: Model): readonly Table[] {
  let found = cache.get(model);
  if (!found) cache.set(model, found = buildTables(model, isIgnored));
  return found;
}

/** {@link tables} made anew, with a say in what is ignored. */
export function buildTables(model: Model, ignores: Ignores): Table[] {
  refuseAny(propertyProblems(model));
  const drafts = new Map<RecordEntity, DraftTable>();
  function tableOf(record: RecordEntity): DraftTable {
    const parts = { columns: [], key: [], primary: [], members: [], owners: [], owned: [] };
    if (!drafts.has(record)) drafts.set(record, { name: "", record, indexes: [], ...parts });
    return drafts.get(record)!;
  }
  for (const entity of model.entities) {
    if (entity.kind === "record" && entity.isRoot) tableOf(entity);
  }
  // The loop also reaches the tables that it adds.
  for (const table of drafts.values()) placeFields(table, tableOf);

  const all = [...drafts.values()].sort(byRecord);
  for (const table of all) chooseKey(table, ignores);
  for (const table of all) addColumns(table);

  // The search gives the groups that it starts at last first.
  const owned = (table: Table) => table.owned.map((link) => link.table).sort(byRecord).reverse();
  const owners = (table: Table) => table.owners.map((link) => link.owner);
  const ordered = components<Table>(all.reverse(), owned, owners)
    .flatMap((group) => group.sort(byRecord));
  nameTables(ordered);
  for (const table of ordered) nameColumns(table, ignores);
  const problems: Diagnostic[] = [];
  for (const table of all) table.indexes = indexesOf(table, (it) => drafts.has(it), problems);
  refuseAny(problems);
  return ordered;
}

/** A record that is embedded in many places has its problem in each. */
function refuseAny(problems: readonly Diagnostic[]): void {
  const errors = problems.filter(({ severity }) => severity === "error");
  const distinct = new Map(errors.map((error) => [error.message, error]));
  if (distinct.size > 0) throw new SofaError([...distinct.values()]);
}

function byRecord(a: Table, b: Table): number {
  return compareText(a.record.schema.fullname, b.record.schema.fullname);
}

/** Gives each field of a table's record, and of those embedded in it, its columns or its link. */
function placeFields(table: DraftTable, tableOf: (record: RecordEntity) => DraftTable): void {
  const open = new Set<RecordEntity>();
  let embedded = 0;

  function add(purpose: ColumnPurpose, type: Type, path: Field[], rest: Partial<Column>): Column {
    const column = { name: "", purpose, type, json: false, nullable: false, path, ...rest };
    if (table.columns.push(column) > MAX_COLUMNS) refuseWidth(table);
    return column;
  }

  function membersOf(record: RecordEntity, above: Field[], optional: boolean): Member[] {
    if (++embedded > MAX_EMBEDDED || above.length > MAX_COLUMNS) refuseWidth(table);
    open.add(record);
    const members: Member[] = [];
    for (const field of record.fields) members.push(memberOf(field, [...above, field], optional));
    open.delete(record);
    return members;
  }

  function memberOf(field: Field, path: Field[], optional: boolean): Member {
    const type = nonNull(field.type);
    const flag = () => {
      const doc = `Whether ${path.map(({ name }) => name).join(".")} is not null.`;
      return field.nullable ? add("presence", BOOLEAN, path, { doc }) : undefined;
    };
    if (field.owned) {
      const link = linkOf(table, path, tableOf(field.owned));
      return { kind: "owned", field, link, presence: flag() };
    }
    if (type.kind === "record" && !open.has(type)) {
      const presence = flag();
      const members = membersOf(type, path, optional || field.nullable);
      return { kind: "embedded", field, record: type, members, presence };
    }
    const column = add("value", type, path, {
      json: isJson(type),
      nullable: optional || field.nullable,
      default: optional ? undefined : field.default,
      doc: field.doc,
    });
    const member: Member = { kind: "column", field, column };
    const length = lengthOf(member);
    if (length !== undefined) Object.assign(column, { length });
    return member;
  }

  table.members = membersOf(table.record, [], false);
}

/** Whether values of a type, which is no optional `T`, have no column type of their own. */
export function isJson({ kind }: Type): boolean {
  return ["null", "array", "map", "union", "record"].includes(kind);
}

function linkOf(owner: DraftTable, path: Field[], table: DraftTable): Link {
  const { kind, elementType } = nonNull(path.at(-1)!.type) as ArrayType | MapType;
  const name = [owner.record.schema.fullname, ...path.map(({ name }) => name)].join(".");
  const nullableElements = elementType.kind === "union" && elementType.nullable;
  const link = { name, kind, owner, path, table, columns: [], nullableElements };
  owner.owned.push(link);
  if (table.owners.push(link) > MAX_COLUMNS) refuseWidth(table);
  return link;
}

function chooseKey(table: DraftTable, ignores: Ignores): void {
  table.primary = primaryOf(table.record, ignores).flatMap((field) => {
    for (const { path } of table.owned) {
      if (path[0] === field) checkKeyField(table.record, path, false);
    }
    const columns = table.columns.filter(({ path }) => path[0] === field);
    for (const { path, json } of columns) checkKeyField(table.record, path, !json);
    return columns;
  });
  const needsId = table.owners.length > 0 || table.primary.length === 0;
  table.key = needsId ? [added("id", UUID, false, "Identifies the row.")] : table.primary;
}

/** Puts the columns that say which row this is, and where it belongs, in front of the fields. */
function addColumns(table: DraftTable): void {
  const { owners, record } = table;
  owners.sort((a, b) => compareText(a.name, b.name));
  const front = table.key.filter(({ purpose }) => purpose === "id");
  for (const link of owners) {
    const nullable = record.isRoot || owners.length > 1;
    const doc = `The owner, in ${link.name}.`;
    link.columns = link.owner.key.map((references) => {
      const { type, length } = references;
      return { ...added("owner", type, nullable, doc), ...length && { length }, references };
    });
    if (front.push(...link.columns) > MAX_COLUMNS) refuseWidth(table);
  }
  if (owners.length > 0) {
    front.push(added("position", INT, record.isRoot, "The place in the owner's list, from 0."));
  }
  if (owners.some(({ kind }) => kind === "map")) {
    const nullable = record.isRoot || owners.some(({ kind }) => kind !== "map");
    front.push(added("mapKey", STRING, nullable, "The key in the owner's map."));
  }
  if (owners.some((link) => link.nullableElements)) {
    front.push(added("element", BOOLEAN, false, "Whether the element is not null."));
    for (const column of table.columns) {
      if (column.purpose === "value") Object.assign(column, { nullable: true, default: undefined });
    }
  }
  if (table.columns.unshift(...front) > MAX_COLUMNS) refuseWidth(table);
}

function added(purpose: ColumnPurpose, type: Type, nullable: boolean, doc: string): Column {
  return { name: "", purpose, type, json: false, nullable, path: [], doc };
}

function refuseWidth({ record }: Table): never {
  fail(`The table of ${record.schema.fullname} is beyond the limit of 1,600 columns`, {
    at: definitionOf(record).at,
    hint: "One-to-one records are embedded, and each list of this record adds a foreign key. " +
      "Refer to some records by a key instead.",
  });
}
