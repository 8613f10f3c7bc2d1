import {
  branchName,
  code,
  javaClass,
  type JavaRecordClass,
  javaString,
  nonNull,
  type RecordEntity,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { itemName, paragraphs, pass } from "../../classes/layout.ts";
import type { MapperValues, Scalar } from "./values.ts";

/** The method of a parsed JSON value that gives each kind of scalar. */
const READERS = {
  null: "asNull",
  boolean: "asBoolean",
  int: "asInt",
  long: "asLong",
  float: "asFloat",
  double: "asDouble",
  bytes: "asBytes",
  fixed: "asBytes",
  string: "asString",
  enum: "asString",
} as const;

/**
 * Avro's JSON encoding of the values of messages, for one mapper. Types are those of the messages'
 * naming, and `owner` is the class whose field holds the value, and so declares its unions.
 */
export class MapperJson {
  readonly #values: MapperValues;
  readonly #json: string;
  readonly #unions = new Map<UnionType, string>();
  readonly #unionMethods: string[] = [];

  constructor(values: MapperValues) {
    this.#values = values;
    this.#json = `${values.scope.support}.Json`;
  }

  /** An expression for the JSON text of a value. */
  write(value: string, type: Type, owner: JavaRecordClass, depth = 1): string {
    const json = this.#json;
    const item = itemName(depth);
    const each = (inner: Type) => `${item} -> ${this.write(item, inner, owner, depth + 1)}`;
    switch (type.kind) {
      case "array":
      case "map":
        return `${json}.${type.kind}(${value}, ${each(type.elementType)})`;
      case "record":
        return `${this.#values.scope.mapperOf(type)}toJson(${value})`;
      case "union": {
        if (owner.unions.has(type)) return `write${this.#union(type, owner)}(${value})`;
        const only = nonNull(type);
        if (only === type || only.kind === "null") return '"null"';
        const name = javaString(branchName(only));
        return type.nullable
          ? `${json}.optional(${value}, ${name}, ${each(only)})`
          : `${json}.branch(${name}, ${this.write(value, only, owner, depth)})`;
      }
      case "null":
        return '"null"';
      default:
        return `${json}.of(${this.#values.underlying(value, type)})`;
    }
  }

  /** An expression for the value that some parsed JSON stands for. */
  read(json: string, type: Type, owner: JavaRecordClass, depth = 1): string {
    const item = itemName(depth);
    const each = (inner: Type) => `${item} -> ${this.read(item, inner, owner, depth + 1)}`;
    switch (type.kind) {
      case "array":
        return `${json}.asList(${each(type.elementType)})`;
      case "map":
        return `${json}.asMap(${each(type.elementType)})`;
      case "record":
        return `${this.#values.scope.mapperOf(type)}fromJson(${json})`;
      case "union": {
        const union = underTodaysName(json, type);
        if (owner.unions.has(type)) return `read${this.#union(type, owner)}(${union})`;
        const only = nonNull(type);
        if (only === type || only.kind === "null") return `${json}.asNull()`;
        const name = javaString(branchName(only));
        return type.nullable
          ? `${union}.asOptional(${name}, ${each(only)})`
          : this.read(`${union}.field(${name})`, only, owner, depth);
      }
      default:
        return this.#values.fromUnderlying(`${json}.${READERS[type.kind]}()`, type as Scalar);
    }
  }

  /** `toJson` and `fromJson` for a record of the messages. */
  recordMethods(record: RecordEntity): string {
    const { imports, support } = this.#values.scope;
    const [type, string, joiner] = [
      this.#values.messageType(record),
      imports.use("java.lang.String"),
      imports.use("java.util.StringJoiner"),
    ];
    const self = javaClass(record, imports);
    const writes = self.properties.map(({ field, getter }) => {
      const get = `message.${getter}()`;
      const place = javaString(`${record.schema.fullname}.${field.name}`);
      const value = mayBeUnset(field, self) ? `${support}.required(${get}, ${place})` : get;
      const key = javaString(`"${field.name}":`);
      return pass("json.add", `${key} + ${this.write(value, field.type, self)}`);
    });
    const reads = self.properties.map(({ field, setter }) => {
      const name = javaString(field.name);
      const set = pass(`message.${setter}`, this.read(`json.field(${name})`, field.type, self));
      return field.default === undefined ? set : code`
        if (json.has(${name})) {
          ${set}
        }
      `;
    });
    return code`
      /** For mappers: returns a record in Avro's JSON encoding. */
      public static ${string} toJson(${type} message) {
        ${joiner} json = new ${joiner}(",", "{", "}");
        ${writes}
        return json.toString();
      }

      /** For mappers: reads that encoding. A field that is absent takes its default. */
      public static ${type} fromJson(${this.#json} json) {
        json.allow(${record.fields.map(({ name }) => javaString(name)).join(", ")});
        ${type} message = new ${type}();
        ${reads}
        return message;
      }
    `;
  }

  /** The methods that the expressions so far call. */
  helpers(): string {
    return paragraphs(...this.#unionMethods);
  }

  /** What follows `write` and `read` in the methods for a union of several types. */
  #union(type: UnionType, owner: JavaRecordClass): string {
    const known = this.#unions.get(type);
    if (known) return known;
    const { name, branches } = owner.unions.get(type)!;
    const stem = [...this.#unions.values()].includes(name) ? name + this.#unions.size : name;
    this.#unions.set(type, stem);

    const json = this.#json;
    const union = owner.type(type);
    const writes = branches.map((branch) => {
      const inner = this.write("branch.value()", branch.type, owner);
      return code`
        if (value instanceof ${union}.${branch.name} branch) {
          return ${json}.branch(${javaString(branchName(branch.type))}, ${inner});
        }
      `;
    });
    const reads = branches.map((branch) => {
      const key = javaString(branchName(branch.type));
      const inner = this.read(`json.field(${key})`, branch.type, owner);
      return `case ${key} -> new ${union}.${branch.name}(${inner});`;
    });
    const { imports, support } = this.#values.scope;
    this.#unionMethods.push(code`
      private static ${imports.use("java.lang.String")} write${stem}(${union} value) {
        ${!type.nullable && `${support}.required(value, "A union");`}
        ${writes}
        return "null";
      }

      private static ${union} read${stem}(${json} json) {
        return switch (json.branchName()) {
          ${reads}
          ${type.nullable && 'case "null" -> null;'}
          default -> throw json.expected("a branch of its union");
        };
      }
    `);
    return stem;
  }
}

/** No migration renames the branches in the JSON of a row that is in a topic or a buffer. */
function underTodaysName(json: string, { types }: UnionType): string {
  const named = types.flatMap((type) =>
    "schema" in type ? [javaString([type.schema.fullname, ...type.schema.aliases].join(" "))] : []
  );
  return named.length > 0 ? `${json}.renamed(${named.join(", ")})` : json;
}

/** Whether Java can hold a null in a field that the schema requires. */
export function mayBeUnset(
  { nullable, type }: { readonly nullable: boolean; readonly type: Type },
  owner: JavaRecordClass,
): boolean {
  return !nullable && !/^(boolean|int|long|float|double)$/.test(owner.type(type));
}
