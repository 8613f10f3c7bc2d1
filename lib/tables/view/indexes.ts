// The indexes and lengths that properties ask for.

import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import type { Field, Model, RecordEntity } from "../../model/types.ts";
import { compareText } from "../../schema/names.ts";
import { constraintName } from "./distinct_names.ts";
import { type IndexSetting, propertyAt } from "./properties.ts";
import type { Column, Index, Member, Table } from "./types.ts";

/** PostgreSQL's limit. */
const MAX_INDEX_COLUMNS = 32;

/** A record's fields in one place of a table. */
interface Placed {
  readonly record: RecordEntity;
  readonly members: readonly Member[];
}

/** The length that a field's property gives to its column, if that holds a plain string. */
export function lengthOf(member: Member): number | undefined {
  const { type } = member.kind === "column" ? member.column : { type: undefined };
  const isText = type?.kind === "string" && type.logicalType === undefined;
  return isText ? member.field.props["sql.length"] as number ?? undefined : undefined;
}

/**
 * The indexes of a table whose columns have their names. What is unique in a record's own table
 * may well repeat where other records embed it. What cannot be done is added to `problems`.
 */
export function indexesOf(
  table: Table,
  hasTable: (record: RecordEntity) => boolean,
  problems: Diagnostic[],
): Index[] {
  const wanted = new Map<string, Pick<Index, "columns" | "unique">>();
  const keyOf = (columns: readonly Column[]) => columns.map(({ name }) => name).join("\n");

  for (const { record, members } of placesOf(table)) {
    const { fullname, props } = record.schema;
    const refuse = (key: string, field: Field | undefined, fault: string, hint?: string) => {
      const name = field ? `${fullname}.${field.name}` : fullname;
      const message = `The property ${quote(key)} of ${name} ${fault}`;
      const at = propertyAt(field?.props ?? props, key, record);
      problems.push(diagnostic("error", message, { at, hint }));
    };
    const add = (key: string, field: Field | undefined, parts: Member[], unique: boolean) => {
      const columns = columnsOf(parts);
      if (typeof columns === "string") return refuse(key, field, `cannot index ${columns}`);
      if (unique && record !== table.record && hasTable(record)) return;
      if (unique || !wanted.has(keyOf(columns))) wanted.set(keyOf(columns), { columns, unique });
    };

    for (const member of members) {
      const { field } = member;
      const { props } = field;
      if (props["sql.index"]) add("sql.index", field, [member], false);
      if (props["sql.unique"]) add("sql.unique", field, [member], true);
      if (props["sql.length"] && lengthOf(member) === undefined) {
        refuse("sql.length", field, "is for a plain string, which this field is not");
      }
    }
    for (const { fields, unique } of props["sql.indexes"] as unknown as IndexSetting[] ?? []) {
      const parts = fields.flatMap((path) => {
        const found = memberAt(members, path.split("."));
        if ("field" in found) return found;
        refuse("sql.indexes", undefined, `names ${quote(path)}, which is no field`, found.hint);
        return [];
      });
      if (parts.length === fields.length) add("sql.indexes", undefined, parts, unique ?? false);
    }
  }

  // The key has an index already.
  wanted.delete(keyOf(table.key));
  return [...wanted].sort(([a], [b]) => compareText(a, b)).map(([, { columns, unique }]) => (
    { name: indexName(table.name, columns.map(({ name }) => name), unique), columns, unique }
  ));
}

/** The name of an index. */
export function indexName(table: string, columns: readonly string[], unique?: boolean): string {
  return constraintName([table, ...columns], unique ? "key" : "idx");
}

/** Warnings of the properties of records that have no columns, since only JSON holds them. */
export function idleProperties({ entities }: Model, view: readonly Table[]): Diagnostic[] {
  const placed = new Set(view.flatMap(placesOf).map(({ record }) => record));
  return entities.flatMap((entity) => {
    if (entity.kind !== "record" || placed.has(entity)) return [];
    const [first] = [entity.schema, ...entity.fields].flatMap(({ props }) =>
      Object.keys(props).filter((key) => key.startsWith("sql.") && props[key] !== null)
        .map((key) => ({ props, key }))
    );
    if (!first) return [];
    const message = `The property ${quote(first.key)} in ${entity.schema.fullname} does nothing, ` +
      "since that record is stored as JSON";
    return [diagnostic("warning", message, { at: propertyAt(first.props, first.key, entity) })];
  });
}

/** A table's record, and each that is embedded in it. */
export function placesOf({ record, members }: Table): Placed[] {
  const all: Placed[] = [{ record, members }];
  for (const { members } of all) {
    for (const member of members) if (member.kind === "embedded") all.push(member);
  }
  return all;
}

/** A path may still have a field's earlier name. */
function memberAt(
  members: readonly Member[],
  [name, ...rest]: string[],
): Member | { hint?: string } {
  const found = members.find(({ field }) => field.name === name) ??
    members.find(({ field }) => field.aliases.includes(name));
  if (!found) return { hint: suggest(name, members.map(({ field }) => field.name)) };
  if (rest.length === 0) return found;
  if (found.kind === "embedded") return memberAt(found.members, rest);
  return { hint: `A path leads only into an embedded record, which ${quote(name)} is not.` };
}

/** The columns of some fields, an embedded record's in their order; or what cannot be indexed. */
function columnsOf(parts: readonly Member[]): Column[] | string {
  const columns = new Set<Column>();
  const pending = parts.toReversed();
  for (let member; (member = pending.pop());) {
    const name = quote(member.field.name);
    if (member.kind === "owned") return `${name}, whose elements are rows of another table`;
    if (member.kind === "embedded") pending.push(...member.members.toReversed());
    else if (member.column.json) return `${name}, which is stored as JSON`;
    else if (columns.has(member.column)) return `${name} twice`;
    else columns.add(member.column);
  }
  if (columns.size > MAX_INDEX_COLUMNS) return `more than ${MAX_INDEX_COLUMNS} columns`;
  return columns.size > 0 ? [...columns] : "a record with no fields";
}
