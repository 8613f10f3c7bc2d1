// Where a root's values go, as plain data that generated code carries. The support code of both
// stores reads it, and `generators/typescript/store/runtime/plan.ts` describes it.

import { definitionOf } from "../../model/definition_of.ts";
import { withoutNull } from "../../model/roles.ts";
import type { RecordEntity } from "../../model/types.ts";
import type { FieldSchema, RecordSchema, Schema } from "../../schema/types.ts";
import { toAvroJson } from "../../values/avro_json.ts";
import { defaultValue } from "../../values/default_value.ts";
import { ValueError } from "../../values/value_error.ts";
import { PLAIN_RECORDS } from "../../values/values.ts";
import { scalarOf } from "../view/storage.ts";
import type { Column, Member, Table } from "../view/types.ts";

/** The layout of the messages of `root`, which have their rows in `tables`. */
export function layoutOf(root: Table, tables: readonly Table[]): object {
  /** The records that JSON columns can hold. */
  const inJson = new Set<RecordSchema>();

  function typeOf(type: Schema): object {
    const { kind } = type;
    switch (kind) {
      case "array":
      case "map":
        return { kind, item: typeOf(type.elementType) };
      case "union":
        return { kind, branches: type.types.map(typeOf) };
      case "record":
        inJson.add(type);
        return { kind, name: type.fullname };
      case "enum":
        return { kind, name: type.fullname, symbols: type.symbols };
      default: {
        const { logicalType: logical, precision, scale } = type;
        const named = kind === "fixed" && { name: type.fullname, size: type.size };
        return { kind, ...named, logical, ...logical === "decimal" && { precision, scale } };
      }
    }
  }

  function tableOf(table: Table): object {
    const places = new Map(table.columns.map((column, index) => [column, index]));
    const place = (column: Column | undefined) => column && places.get(column);
    const jsonTypes = new Map<Column, Schema>();

    function membersOf(record: RecordEntity, members: readonly Member[]): object[] {
      const { fields } = definitionOf(record) as RecordSchema;
      return members.map((member, index) => {
        const { name, type } = fields[index];
        const field = { name, union: wrapperOf(type) };
        if (member.kind === "column") {
          if (member.column.json) jsonTypes.set(member.column, withoutNull(type));
          return { ...field, column: place(member.column) };
        }
        const presence = place(member.presence);
        if (member.kind === "embedded") {
          return { ...field, presence, members: membersOf(member.record, member.members) };
        }
        const { elementType } = withoutNull(type) as Extract<Schema, { kind: "array" | "map" }>;
        const link = {
          name: member.link.name,
          kind: member.link.kind,
          union: wrapperOf(elementType),
          table: tables.indexOf(member.link.table),
          columns: member.link.columns.map((it) => member.link.table.columns.indexOf(it)),
        };
        return { ...field, presence, link };
      });
    }

    const members = membersOf(table.record, table.members);
    const columns = table.columns.map((column) => ({
      name: column.name,
      purpose: column.purpose === "value" ? undefined : column.purpose,
      type: typeOf(jsonTypes.get(column) ?? scalarOf(column)),
      length: column.length,
    }));
    const [key, primary] = [table.key.map(place), table.primary.map(place)];
    return { name: table.name, key, primary, columns, members };
  }

  const laidOut = tables.map(tableOf);
  const records = [];
  // The loop also reaches the records that it adds.
  for (const { fullname, fields } of inJson) {
    const described = fields.map((field) => (
      { name: field.name, type: typeOf(field.type), default: defaultText(field) }
    ));
    records.push({ name: fullname, fields: described });
  }
  const name = root.record.schema.fullname;
  return { name, root: tables.indexOf(root), tables: laidOut, records };
}

/** The branches of a union that only wraps one type, with null or without. */
function wrapperOf(type: Schema): string[] | undefined {
  if (type.kind !== "union" || withoutNull(type) === type) return undefined;
  return type.types.map(({ kind }) => kind);
}

/** What a field is where a JSON column was written before its record had it. */
function defaultText(field: FieldSchema): string | undefined {
  const asStored = () => undefined;
  try {
    const value = defaultValue(field, PLAIN_RECORDS, asStored);
    return toAvroJson(field.type, value, PLAIN_RECORDS, asStored);
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}
