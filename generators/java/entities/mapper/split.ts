// The methods of a mapper that lead from a message to its entities.

import {
  code,
  type JavaProperty,
  type JavaRecordClass,
  javaString,
  type Link,
  type Member,
  nonNull,
  type RecordEntity,
} from "@sofa/cli/template";
import { call } from "../../classes/layout.ts";
import { claim, type MappedTable, VARIABLES } from "./mapped_table.ts";
import { mayBeUnset } from "./json.ts";
import type { Scalar } from "./values.ts";

/** `split`, for a root. */
export function split(at: MappedTable): string {
  const { table } = at;
  const [list, arrayList, object] = ["java.util.List", "java.util.ArrayList", "java.lang.Object"]
    .map((name) => at.use(name));
  const illegal = at.use("java.lang.IllegalArgumentException");
  const id = table.primary.length === 0
    ? `${at.use("java.util.UUID")}.randomUUID()`
    : `new ${at.support}.Ids(${javaString(table.record.schema.fullname)}, "")` +
      `.ofKey(${at.values.key("entity", table, table.primary)})`;
  return code`
    /**
     * Splits a message into entities, in an order in which they can be inserted. The first is the
     * message's own.
     *
     * @throws ${illegal} if a value does not fit the schema
     */
    public static ${list}<${object}> split(${at.message} message) {
      ${at.entity} entity = toEntity(message);
      ${at.setAdded(table, "id", id)}
      ${list}<${object}> entities = new ${arrayList}<>();
      entities.add(entity);
      ${table.owned.length > 0 && "splitOwned(message, entity, entities, 0);"}
      return entities;
    }
  `;
}

/** `toEntity`, which fills the columns of the record's own fields. */
export function toEntity(at: MappedTable): string {
  const { record, members } = at.table;
  return code`
    /** For mappers: returns an entity with the fields of a record, and no id or owner yet. */
    public static ${at.entity} toEntity(${at.message} message) {
      ${at.entity} entity = new ${at.entity}();
      ${at.setAdded(at.table, "element", "true")}
      ${fill(at, "message", record, members, new Set(VARIABLES))}
      return entity;
    }
  `;
}

/** Statements that put the fields of a record into `entity`. */
function fill(
  at: MappedTable,
  from: string,
  record: RecordEntity,
  members: readonly Member[],
  taken: Set<string>,
): string[] {
  const { table } = at;
  const owner = at.classOf(record);
  return members.map((member, index) => {
    const { field, getter, variable } = owner.properties[index];
    const place = javaString(`${record.schema.fullname}.${field.name}`);
    const get = `${from}.${getter}()`;
    const value = mayBeUnset(field, owner) ? `${at.support}.required(${get}, ${place})` : get;
    if (member.kind === "column") {
      const { column } = member;
      const held = column.json
        ? toJson(at, value, field, owner)
        : at.values.toColumn(value, column.type as Scalar, place);
      const { length } = column;
      return at.set(
        table,
        column,
        length ? `${at.support}.atMost(${length}, ${held}, ${place})` : held,
      );
    }
    if (member.kind === "owned") {
      return member.presence ? at.set(table, member.presence, `${get} != null`) : `${value};`;
    }
    const part = claim(variable, taken);
    const declaration = `${at.values.messageType(member.record)} ${part} = ${value};`;
    const inner = fill(at, part, member.record, member.members, taken);
    return !member.presence ? [declaration, ...inner].join("\n") : code`
      ${declaration}
      if (${part} != null) {
        ${at.set(table, member.presence, "true")}
        ${inner}
      }
    `;
  });
}

function toJson(
  at: MappedTable,
  value: string,
  { type, nullable }: JavaProperty["field"],
  owner: JavaRecordClass,
): string {
  if (nonNull(type).kind === "null") return "null";
  const write = (from: string) => at.json.write(from, nonNull(type), owner);
  return nullable ? `${at.support}.unlessNull(${value}, json -> ${write("json")})` : write(value);
}

/** `splitOwned`, which calls the method of each list or map. */
export function splitOwned(at: MappedTable): string {
  const calls = at.table.owned.map((link) => {
    let value = "message";
    const tests = at.steps(link).flatMap(({ field, getter }) => {
      value += `.${getter}()`;
      return field.nullable ? `${value} != null` : [];
    });
    const statement = `split${at.stemOf(link)}(${value}, entity, entities, depth);`;
    return tests.length === 0 ? statement : code`
      if (${tests.join(" && ")}) {
        ${statement}
      }
    `;
  });
  const parameters = [`${at.message} message`, `${at.entity} entity`, ...passed(at)];
  return code`
    /** For mappers: adds the entities that an entity owns, once it has its key. */
    ${call("public static void splitOwned", parameters)} {
      ${at.support}.checkDepth(depth);
      ${calls}
    }
  `;
}

/** The method that adds an entity for each element of a list or map. */
export function splitLink(at: MappedTable, link: Link): string {
  const { table, nullableElements } = link;
  const { values } = at;
  const [entity, element] = [values.entityType(table), values.messageType(table.record)];
  const mapper = values.scope.mapperOf(table.record);
  const name = javaString(link.name);
  const isMap = link.kind === "map";
  const keyText = `${at.support}.text(entry.getKey(), ${name})`;
  const mapKey = `${at.support}.required(${keyText}, "A map's key")`;

  const byPlace = isMap ? "ids.ofEntry(entry.getKey())" : "ids.ofPosition(position)";
  const byKey = `ids.ofKey(${values.key("entity", table, table.primary)})`;
  const orIfNull = (then: string, otherwise: string) =>
    nullableElements ? `element == null ? ${then} : ${otherwise}` : otherwise;
  const checked = nullableElements
    ? "element"
    : `${at.support}.required(element, ${javaString(`An element of ${link.name}`)})`;
  const keys = link.columns.map((column) =>
    at.set(table, column, values.get("owner", link.owner, column.references!))
  );
  const descend = `${mapper}splitOwned(element, entity, entities, depth + 1);`;
  const descendUnlessNull = !nullableElements ? descend : code`
    if (element != null) {
      ${descend}
    }
  `;
  const loop = isMap
    ? `${at.use("java.util.Map")}.Entry<${
      at.use("java.lang.String")
    }, ${element}> entry : elements.entrySet()`
    : `${element} element : elements`;
  const parameters = [`${at.collection(link)} elements`, `${at.entity} owner`];

  return code`
    ${call(`private static void split${at.stemOf(link)}`, [...parameters, ...passed(at)])} {
      ${at.support}.Ids ids = new ${at.support}.Ids(${name}, key(owner));
      int position = 0;
      for (${loop}) {
        ${isMap && `${element} element = entry.getValue();`}
        ${entity} entity = ${orIfNull(`new ${entity}()`, `${mapper}toEntity(${checked})`)};
        ${keys}
        ${isMap && at.setAdded(table, "mapKey", mapKey)}
        ${at.setAdded(table, "element", "element != null")}
        ${at.setAdded(table, "id", table.primary.length > 0 ? orIfNull(byPlace, byKey) : byPlace)}
        ${at.setAdded(table, "position", "position++")}
        entities.add(entity);
        ${table.owned.length > 0 && descendUnlessNull}
      }
    }
  `;
}

function passed(at: MappedTable): string[] {
  return [
    `${at.use("java.util.List")}<${at.use("java.lang.Object")}> entities`,
    "int depth",
  ];
}
