import {
  capitalize,
  type Column,
  type ColumnPurpose,
  javaClass,
  type JavaProperty,
  type JavaRecordClass,
  type Link,
  nonNull,
  type RecordEntity,
  type Table,
} from "@sofa/cli/template";
import { pass } from "../../classes/layout.ts";
import type { MapperJson } from "./json.ts";
import type { MapperValues } from "./values.ts";

/** The variables that the methods of a mapper have anyway. */
export const VARIABLES = ["message", "entity", "index", "fixed", "item", "json"];

/** A table, with the Java names that both directions of its mapper use. */
export class MappedTable {
  readonly table: Table;
  readonly values: MapperValues;
  readonly json: MapperJson;
  readonly support: string;
  readonly entity: string;
  readonly message: string;
  readonly #stems = new Map<Link, string>();

  constructor(table: Table, values: MapperValues, json: MapperJson) {
    this.table = table;
    this.values = values;
    this.json = json;
    this.support = values.scope.support;
    this.entity = values.entityType(table);
    this.message = values.messageType(table.record);
    const taken = new Set(["Owned"]);
    for (const link of table.owned) {
      const stem = this.steps(link).map(({ getter }) => capitalize(getter.slice(3))).join("");
      this.#stems.set(link, claim(stem, taken));
    }
  }

  /** What follows `split` and `join` in the methods for a list or map. */
  stemOf(link: Link): string {
    return this.#stems.get(link)!;
  }

  /** The properties that lead from the message's class to a list or map. */
  steps({ path }: Link): JavaProperty[] {
    let record = this.table.record;
    return path.map((field) => {
      const property = this.classOf(record).properties[record.fields.indexOf(field)];
      record = nonNull(field.type) as RecordEntity;
      return property;
    });
  }

  /** The type of a list or map in the message. */
  collection({ kind, table }: Link): string {
    const element = this.values.messageType(table.record);
    return kind === "array"
      ? `${this.use("java.util.List")}<${element}>`
      : `${this.use("java.util.Map")}<${this.use("java.lang.String")}, ${element}>`;
  }

  /** A statement that sets a column of `entity`. */
  set(table: Table, column: Column, value: string): string {
    return pass(`entity.${this.values.property(table, column).setter}`, value);
  }

  /** The same for an added column, if the table has it. */
  setAdded(table: Table, purpose: ColumnPurpose, value: string): string | false {
    const column = added(table, purpose);
    return column !== undefined && this.set(table, column, value);
  }

  /** A record's class in the messages. */
  classOf(record: RecordEntity): JavaRecordClass {
    const { messageOf, imports } = this.values.scope;
    return javaClass(messageOf(record), imports);
  }

  /** What this file calls a class. */
  use(name: string): string {
    return this.values.scope.imports.use(name);
  }
}

/** The column that the relational view added to a table for some purpose, if it has one. */
export function added({ columns }: Table, purpose: ColumnPurpose): Column | undefined {
  return columns.find((column) => column.purpose === purpose);
}

/** A name that is not taken yet, and is from now on. */
export function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  // The items of nested lists are item, item2, item3 and so on.
  for (let count = 2; taken.has(name) || /^item\d+$/.test(name); count++) {
    name = `${wanted}_${count}`;
  }
  taken.add(name);
  return name;
}
