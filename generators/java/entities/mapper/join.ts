// The methods of a mapper that lead from entities back to their message.

import {
  code,
  type Column,
  type ColumnMember,
  type JavaProperty,
  type JavaRecordClass,
  javaString,
  type Link,
  type Member,
  nonNull,
  type RecordEntity,
} from "@sofa/cli/template";
import { call, pass } from "../../classes/layout.ts";
import { added, claim, type MappedTable, VARIABLES } from "./mapped_table.ts";
import { mayBeUnset } from "./json.ts";
import type { Scalar } from "./values.ts";

/** `join`, for a root. */
export function join(at: MappedTable): string {
  const { table } = at;
  const [list, arrayList] = ["java.util.List", "java.util.ArrayList"].map((name) => at.use(name));
  const add = "messages.add(toMessage(entity, index));";
  const isUnowned = table.owners
    .map(({ columns }) => `${at.values.get("entity", table, columns[0])} == null`);
  const addUnowned = isUnowned.length === 0 ? add : code`
    if (${isUnowned.join(" && ")}) {
      ${add}
    }
  `;
  return code`
    /**
     * Joins entities into the messages that they hold. They may be in any order, and those of
     * other messages are passed over.
     *
     * @throws ${at.use("java.lang.IllegalArgumentException")} if they contradict each other
     */
    public static ${list}<${at.message}> join(${at.use("java.lang.Iterable")}<?> entities) {
      ${at.support}.Index index = new ${at.support}.Index(entities);
      ${list}<${at.message}> messages = new ${arrayList}<>();
      for (${at.entity} entity : index.all(${at.entity}.class)) {
        ${addUnowned}
      }
      return messages;
    }
  `;
}

/** `toMessage`, which makes the record of an entity. */
export function toMessage(at: MappedTable): string {
  const { table } = at;
  const flag = added(table, "element");
  const nullElement = flag !== undefined && code`
    if (!${at.values.get("entity", table, flag)}) {
      ${absent(at, flag, table.members)}
      return null;
    }
  `;
  const parameters = [`${at.entity} entity`, `${at.support}.Index index`];
  return code`
    /** For mappers: returns the record of an entity, with all that it owns. */
    ${call(`public static ${at.message} toMessage`, parameters)} {
      index.visit(${javaString(table.name)}, key(entity));
      ${nullElement}
      ${at.message} message = new ${at.message}();
      ${read(at, "message", table.record, table.members, new Set(VARIABLES))}
      return message;
    }
  `;
}

/** Statements that set the fields of a record from `entity`. */
function read(
  at: MappedTable,
  to: string,
  record: RecordEntity,
  members: readonly Member[],
  taken: Set<string>,
): string[] {
  const owner = at.classOf(record);
  return members.map((member, index) => {
    const property = owner.properties[index];
    const set = (value: string) => pass(`${to}.${property.setter}`, value);
    if (member.kind === "column") return set(columnValue(at, member, property, owner));

    let present = member.kind === "owned" ? set(joined(at, member.link)) : "";
    if (member.kind === "embedded") {
      const part = claim(property.variable, taken);
      const type = at.values.messageType(member.record);
      present = code`
        ${type} ${part} = new ${type}();
        ${read(at, part, member.record, member.members, taken)}
        ${set(part)}
      `;
    }
    return !member.presence ? present : code`
      if (${at.values.get("entity", at.table, member.presence)}) {
        ${present}
      } else {
        ${absent(at, member.presence, [member])}
        ${set("null")}
      }
    `;
  });
}

function columnValue(
  at: MappedTable,
  { column }: ColumnMember,
  { field }: JavaProperty,
  owner: JavaRecordClass,
): string {
  const get = at.values.get("entity", at.table, column);
  const canBeNull = column.nullable || column.json || mayBeUnset(field, owner);
  const place = javaString(`The column ${at.table.name}.${column.name}`);
  const value = !field.nullable && canBeNull ? `${at.support}.required(${get}, ${place})` : get;
  if (!column.json) return at.values.fromColumn(value, column.type as Scalar);

  const read = (text: string) =>
    at.json.read(`${at.support}.Json.parse(${text})`, nonNull(field.type), owner);
  return field.nullable
    ? `${at.support}.unlessNull(${value}, json -> ${read("json")})`
    : read(value);
}

/** A statement that makes sure that a flag that is false hides nothing. */
function absent(at: MappedTable, flag: Column, members: readonly Member[]): string | false {
  const held = (member: Member): string[] =>
    member.kind === "embedded" ? member.members.flatMap(held) : [
      member.kind === "owned"
        ? joined(at, member.link)
        : at.values.get("entity", at.table, member.column),
    ];
  const all = members.flatMap(held);
  const place = javaString(`${at.table.name}.${flag.name}`);
  return all.length > 0 && `${call(`${at.support}.absent`, [place, ...all])};`;
}

/** The method that collects the elements of a list or map. */
export function joinLink(at: MappedTable, link: Link): string {
  const { table, columns } = link;
  const { values } = at;
  const entity = values.entityType(table);
  const name = javaString(link.name);
  const key = values.key("each", table, columns);
  const position = values.get("each", table, added(table, "position")!);
  const query = call("index.elements", [
    name,
    "key(owner)",
    `${entity}.class`,
    `each -> ${
      columns[0].nullable ? `${values.get("each", table, columns[0])} == null ? null : ${key}` : key
    }`,
    `each -> ${position}`,
  ]);
  let element = `${values.scope.mapperOf(table.record)}toMessage(entity, index)`;
  if (added(table, "element") && !link.nullableElements) {
    element = `${at.support}.required(${element}, ${javaString(`An element of ${link.name}`)})`;
  }
  const [empty, add] = link.kind === "array"
    ? ["java.util.ArrayList", `elements.add(${element})`]
    : [
      "java.util.LinkedHashMap",
      call(`${at.support}.put`, [
        "elements",
        values.get("entity", table, added(table, "mapKey")!),
        element,
        name,
      ]),
    ];
  const type = at.collection(link);
  const parameters = [`${at.entity} owner`, `${at.support}.Index index`];
  return code`
    ${call(`private static ${type} join${at.stemOf(link)}`, parameters)} {
      ${at.use("java.util.List")}<${entity}> entities = ${query};
      ${type} elements = new ${at.use(empty)}<>();
      for (${entity} entity : entities) {
        ${add};
      }
      return elements;
    }
  `;
}

function joined(at: MappedTable, link: Link): string {
  return `join${at.stemOf(link)}(entity, index)`;
}
