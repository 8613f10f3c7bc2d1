import {
  capitalize,
  code,
  type Column,
  type ColumnMember,
  type ColumnPurpose,
  javaClass,
  type JavaProperty,
  type JavaRecordClass,
  javaString,
  type Link,
  type Member,
  nonNull,
  type RecordEntity,
  type Table,
} from "@sofa/cli";
import { call, paragraphs, pass } from "./layout.ts";
import { MapperJson, mayBeUnset } from "./mapper_json.ts";
import type { MapperValues, Scalar } from "./mapper_values.ts";

/** The variables that the methods of a mapper have anyway. */
const VARIABLES = ["message", "entity", "index", "fixed", "item", "json"];

/** The mapper of a record that has a table, or that JSON columns hold, or both. */
export function mapperClass(
  name: string,
  record: RecordEntity,
  isInJson: boolean,
  values: MapperValues,
): string {
  const { rows, messageOf } = values.scope;
  const json = new MapperJson(values);
  const row = rows.of(record);
  const methods = paragraphs(
    `private ${name}() {}`,
    row && new TableMapper(rows.tableOf(row), values, json).methods(),
    isInJson && json.recordMethods(messageOf(record)),
  );
  return code`
    /** Maps {@link ${values.messageType(record)}} to ${row ? "entities" : "JSON"}, and back. */
    public final class ${name} {
      ${paragraphs(methods, json.helpers())}
    }
  `;
}

/** The methods for one table. Those for its lists call the mappers of their elements. */
class TableMapper {
  readonly #table: Table;
  readonly #values: MapperValues;
  readonly #json: MapperJson;
  readonly #support: string;
  readonly #entity: string;
  readonly #message: string;
  /** What follows `split` and `join` in the methods for each list or map. */
  readonly #stems = new Map<Link, string>();

  constructor(table: Table, values: MapperValues, json: MapperJson) {
    this.#table = table;
    this.#values = values;
    this.#json = json;
    this.#support = values.scope.support;
    this.#entity = values.entityType(table);
    this.#message = values.messageType(table.record);
    const taken = new Set(["Owned"]);
    for (const link of table.owned) {
      const stem = this.#steps(link).map(({ getter }) => capitalize(getter.slice(3))).join("");
      this.#stems.set(link, claim(stem, taken));
    }
  }

  methods(): string {
    const table = this.#table;
    return paragraphs(
      table.record.isRoot && this.#rootMethods(),
      this.#toEntity(),
      table.owned.length > 0 && this.#splitOwned(),
      this.#toMessage(),
      ...table.owned.flatMap((link) => [this.#splitLink(link), this.#joinLink(link)]),
      code`
        private static ${this.#use("java.lang.String")} key(${this.#entity} entity) {
          return ${this.#values.key("entity", table, table.key)};
        }
      `,
    );
  }

  #rootMethods(): string {
    const table = this.#table;
    const [list, arrayList, object] = ["java.util.List", "java.util.ArrayList", "java.lang.Object"]
      .map((name) => this.#use(name));
    const id = table.primary.length === 0
      ? `${this.#use("java.util.UUID")}.randomUUID()`
      : `new ${this.#support}.Ids(${javaString(table.record.schema.fullname)}, "")` +
        `.ofKey(${this.#values.key("entity", table, table.primary)})`;
    const add = "messages.add(toMessage(entity, index));";
    const isUnowned = table.owners
      .map(({ columns }) => `${this.#values.get("entity", table, columns[0])} == null`);
    const addUnowned = isUnowned.length === 0 ? add : code`
      if (${isUnowned.join(" && ")}) {
        ${add}
      }
    `;

    return code`
      /**
       * Splits a message into entities, in an order in which they can be inserted. The first is the
       * message's own.
       *
       * @throws ${
      this.#use("java.lang.IllegalArgumentException")
    } if a value does not fit the schema
       */
      public static ${list}<${object}> split(${this.#message} message) {
        ${this.#entity} entity = toEntity(message);
        ${this.#setAdded(table, "id", id)}
        ${list}<${object}> entities = new ${arrayList}<>();
        entities.add(entity);
        ${table.owned.length > 0 && "splitOwned(message, entity, entities, 0);"}
        return entities;
      }

      /**
       * Joins entities into the messages that they hold. They may be in any order, and those of
       * other messages are passed over.
       *
       * @throws ${this.#use("java.lang.IllegalArgumentException")} if they contradict each other
       */
      public static ${list}<${this.#message}> join(${this.#use("java.lang.Iterable")}<?> entities) {
        ${this.#support}.Index index = new ${this.#support}.Index(entities);
        ${list}<${this.#message}> messages = new ${arrayList}<>();
        for (${this.#entity} entity : index.all(${this.#entity}.class)) {
          ${addUnowned}
        }
        return messages;
      }
    `;
  }

  #toEntity(): string {
    const { record, members } = this.#table;
    return code`
      /** For mappers: returns an entity with the fields of a record, and no id or owner yet. */
      public static ${this.#entity} toEntity(${this.#message} message) {
        ${this.#entity} entity = new ${this.#entity}();
        ${this.#setAdded(this.#table, "element", "true")}
        ${this.#fill("message", record, members, new Set(VARIABLES))}
        return entity;
      }
    `;
  }

  /** Statements that put the fields of a record into `entity`. */
  #fill(
    from: string,
    record: RecordEntity,
    members: readonly Member[],
    taken: Set<string>,
  ): string[] {
    const table = this.#table;
    const owner = this.#classOf(record);
    return members.map((member, index) => {
      const { field, getter, variable } = owner.properties[index];
      const place = javaString(`${record.schema.fullname}.${field.name}`);
      const get = `${from}.${getter}()`;
      const value = mayBeUnset(field, owner) ? `${this.#support}.required(${get}, ${place})` : get;
      if (member.kind === "column") {
        const { column } = member;
        const held = column.json
          ? this.#toJson(value, field, owner)
          : this.#values.toColumn(value, column.type as Scalar, place);
        return this.#set(table, column, held);
      }
      if (member.kind === "owned") {
        return member.presence ? this.#set(table, member.presence, `${get} != null`) : `${value};`;
      }
      const part = claim(variable, taken);
      const declaration = `${this.#values.messageType(member.record)} ${part} = ${value};`;
      const inner = this.#fill(part, member.record, member.members, taken);
      return !member.presence ? [declaration, ...inner].join("\n") : code`
        ${declaration}
        if (${part} != null) {
          ${this.#set(table, member.presence, "true")}
          ${inner}
        }
      `;
    });
  }

  #toJson(
    value: string,
    { type, nullable }: JavaProperty["field"],
    owner: JavaRecordClass,
  ): string {
    if (nonNull(type).kind === "null") return "null";
    const write = (from: string) => this.#json.write(from, nonNull(type), owner);
    return nullable
      ? `${this.#support}.unlessNull(${value}, json -> ${write("json")})`
      : write(value);
  }

  #splitOwned(): string {
    const calls = this.#table.owned.map((link) => {
      let value = "message";
      const tests = this.#steps(link).flatMap(({ field, getter }) => {
        value += `.${getter}()`;
        return field.nullable ? `${value} != null` : [];
      });
      const split = `split${this.#stems.get(link)}(${value}, entity, entities, depth);`;
      return tests.length === 0 ? split : code`
        if (${tests.join(" && ")}) {
          ${split}
        }
      `;
    });
    const parameters = [`${this.#message} message`, `${this.#entity} entity`, ...this.#passed()];
    return code`
      /** For mappers: adds the entities that an entity owns, once it has its key. */
      ${call("public static void splitOwned", parameters)} {
        ${this.#support}.checkDepth(depth);
        ${calls}
      }
    `;
  }

  #splitLink(link: Link): string {
    const { table, nullableElements } = link;
    const values = this.#values;
    const [entity, element] = [values.entityType(table), values.messageType(table.record)];
    const mapper = values.scope.mapperOf(table.record);
    const name = javaString(link.name);
    const isMap = link.kind === "map";
    const mapKey = `${this.#support}.text(entry.getKey(), ${name})`;

    const byPlace = isMap ? "ids.ofEntry(entry.getKey())" : "ids.ofPosition(position)";
    const byKey = `ids.ofKey(${values.key("entity", table, table.primary)})`;
    const orIfNull = (then: string, otherwise: string) =>
      nullableElements ? `element == null ? ${then} : ${otherwise}` : otherwise;
    const checked = nullableElements
      ? "element"
      : `${this.#support}.required(element, ${javaString(`An element of ${link.name}`)})`;
    const keys = link.columns.map((column) =>
      this.#set(table, column, values.get("owner", link.owner, column.references!))
    );
    const descend = `${mapper}splitOwned(element, entity, entities, depth + 1);`;
    const descendUnlessNull = !nullableElements ? descend : code`
      if (element != null) {
        ${descend}
      }
    `;
    const loop = isMap
      ? `${this.#use("java.util.Map")}.Entry<${
        this.#use("java.lang.String")
      }, ${element}> entry : elements.entrySet()`
      : `${element} element : elements`;
    const parameters = [`${this.#collection(link)} elements`, `${this.#entity} owner`];

    return code`
      ${
      call(`private static void split${this.#stems.get(link)}`, [...parameters, ...this.#passed()])
    } {
        ${this.#support}.Ids ids = new ${this.#support}.Ids(${name}, key(owner));
        int position = 0;
        for (${loop}) {
          ${isMap && `${element} element = entry.getValue();`}
          ${entity} entity = ${orIfNull(`new ${entity}()`, `${mapper}toEntity(${checked})`)};
          ${keys}
          ${
      isMap &&
      this.#setAdded(table, "mapKey", `${this.#support}.required(${mapKey}, "A map's key")`)
    }
          ${this.#setAdded(table, "element", "element != null")}
          ${
      this.#setAdded(table, "id", table.primary.length > 0 ? orIfNull(byPlace, byKey) : byPlace)
    }
          ${this.#setAdded(table, "position", "position++")}
          entities.add(entity);
          ${table.owned.length > 0 && descendUnlessNull}
        }
      }
    `;
  }

  #toMessage(): string {
    const table = this.#table;
    const flag = added(table, "element");
    const nullElement = flag !== undefined && code`
      if (!${this.#values.get("entity", table, flag)}) {
        ${this.#absent(flag, table.members)}
        return null;
      }
    `;
    const parameters = [`${this.#entity} entity`, `${this.#support}.Index index`];
    return code`
      /** For mappers: returns the record of an entity, with all that it owns. */
      ${call(`public static ${this.#message} toMessage`, parameters)} {
        index.visit(${javaString(table.name)}, key(entity));
        ${nullElement}
        ${this.#message} message = new ${this.#message}();
        ${this.#read("message", table.record, table.members, new Set(VARIABLES))}
        return message;
      }
    `;
  }

  /** Statements that set the fields of a record from `entity`. */
  #read(
    to: string,
    record: RecordEntity,
    members: readonly Member[],
    taken: Set<string>,
  ): string[] {
    const owner = this.#classOf(record);
    return members.map((member, index) => {
      const property = owner.properties[index];
      const set = (value: string) => pass(`${to}.${property.setter}`, value);
      if (member.kind === "column") return set(this.#columnValue(member, property, owner));

      let present = member.kind === "owned" ? set(this.#joined(member.link)) : "";
      if (member.kind === "embedded") {
        const part = claim(property.variable, taken);
        const type = this.#values.messageType(member.record);
        present = code`
          ${type} ${part} = new ${type}();
          ${this.#read(part, member.record, member.members, taken)}
          ${set(part)}
        `;
      }
      return !member.presence ? present : code`
        if (${this.#values.get("entity", this.#table, member.presence)}) {
          ${present}
        } else {
          ${this.#absent(member.presence, [member])}
          ${set("null")}
        }
      `;
    });
  }

  #columnValue({ column }: ColumnMember, { field }: JavaProperty, owner: JavaRecordClass): string {
    const get = this.#values.get("entity", this.#table, column);
    const canBeNull = column.nullable || column.json || mayBeUnset(field, owner);
    const place = javaString(`The column ${this.#table.name}.${column.name}`);
    const value = !field.nullable && canBeNull
      ? `${this.#support}.required(${get}, ${place})`
      : get;
    if (!column.json) return this.#values.fromColumn(value, column.type as Scalar);

    const read = (text: string) =>
      this.#json.read(`${this.#support}.Json.parse(${text})`, nonNull(field.type), owner);
    return field.nullable
      ? `${this.#support}.unlessNull(${value}, json -> ${read("json")})`
      : read(value);
  }

  /** A statement that makes sure that a flag that is false hides nothing. */
  #absent(flag: Column, members: readonly Member[]): string | false {
    const held = (member: Member): string[] =>
      member.kind === "embedded" ? member.members.flatMap(held) : [
        member.kind === "owned"
          ? this.#joined(member.link)
          : this.#values.get("entity", this.#table, member.column),
      ];
    const all = members.flatMap(held);
    const place = javaString(`${this.#table.name}.${flag.name}`);
    return all.length > 0 && `${call(`${this.#support}.absent`, [place, ...all])};`;
  }

  #joinLink(link: Link): string {
    const { table, columns } = link;
    const values = this.#values;
    const entity = values.entityType(table);
    const name = javaString(link.name);
    const key = values.key("each", table, columns);
    const position = values.get("each", table, added(table, "position")!);
    const query = call("index.elements", [
      name,
      "key(owner)",
      `${entity}.class`,
      `each -> ${
        columns[0].nullable
          ? `${values.get("each", table, columns[0])} == null ? null : ${key}`
          : key
      }`,
      `each -> ${position}`,
    ]);
    let element = `${values.scope.mapperOf(table.record)}toMessage(entity, index)`;
    if (added(table, "element") && !link.nullableElements) {
      element = `${this.#support}.required(${element}, ${
        javaString(`An element of ${link.name}`)
      })`;
    }
    const [empty, add] = link.kind === "array"
      ? ["java.util.ArrayList", `elements.add(${element})`]
      : [
        "java.util.LinkedHashMap",
        call(`${this.#support}.put`, [
          "elements",
          values.get("entity", table, added(table, "mapKey")!),
          element,
          name,
        ]),
      ];
    const type = this.#collection(link);
    const parameters = [`${this.#entity} owner`, `${this.#support}.Index index`];
    return code`
      ${call(`private static ${type} join${this.#stems.get(link)}`, parameters)} {
        ${this.#use("java.util.List")}<${entity}> entities = ${query};
        ${type} elements = new ${this.#use(empty)}<>();
        for (${entity} entity : entities) {
          ${add};
        }
        return elements;
      }
    `;
  }

  #joined(link: Link): string {
    return `join${this.#stems.get(link)}(entity, index)`;
  }

  /** The properties that lead from the message's class to a list or map. */
  #steps({ path }: Link): JavaProperty[] {
    let record = this.#table.record;
    return path.map((field) => {
      const property = this.#classOf(record).properties[record.fields.indexOf(field)];
      record = nonNull(field.type) as RecordEntity;
      return property;
    });
  }

  #collection({ kind, table }: Link): string {
    const element = this.#values.messageType(table.record);
    return kind === "array"
      ? `${this.#use("java.util.List")}<${element}>`
      : `${this.#use("java.util.Map")}<${this.#use("java.lang.String")}, ${element}>`;
  }

  #passed(): string[] {
    return [
      `${this.#use("java.util.List")}<${this.#use("java.lang.Object")}> entities`,
      "int depth",
    ];
  }

  #set(table: Table, column: Column, value: string): string {
    return pass(`entity.${this.#values.property(table, column).setter}`, value);
  }

  #setAdded(table: Table, purpose: ColumnPurpose, value: string): string | false {
    const column = added(table, purpose);
    return column !== undefined && this.#set(table, column, value);
  }

  #classOf(record: RecordEntity): JavaRecordClass {
    const { messageOf, imports } = this.#values.scope;
    return javaClass(messageOf(record), imports);
  }

  #use(name: string): string {
    return this.#values.scope.imports.use(name);
  }
}

function added({ columns }: Table, purpose: ColumnPurpose): Column | undefined {
  return columns.find((column) => column.purpose === purpose);
}

function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  // The items of nested lists are item, item2, item3 and so on.
  for (let count = 2; taken.has(name) || /^item\d+$/.test(name); count++) {
    name = `${wanted}_${count}`;
  }
  taken.add(name);
  return name;
}
