import {
  code,
  type FixedEntity,
  type JavaImports,
  type JavaRecordClass,
  javaString,
  javaType,
  type JavaUnion,
  type LogicalType,
  nonNull,
  type PrimitiveType,
  schemaJson,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { itemName } from "../classes/layout.ts";

/** What the methods of the support class call each logical type. */
const LOGICAL: Readonly<Record<LogicalType, string>> = {
  "decimal": "Decimal",
  "big-decimal": "BigDecimal",
  "uuid": "Uuid",
  "date": "Date",
  "time-millis": "TimeMillis",
  "time-micros": "TimeMicros",
  "timestamp-millis": "TimestampMillis",
  "timestamp-micros": "TimestampMicros",
  "timestamp-nanos": "TimestampNanos",
  "local-timestamp-millis": "LocalTimestampMillis",
  "local-timestamp-micros": "LocalTimestampMicros",
  "local-timestamp-nanos": "LocalTimestampNanos",
  "duration": "Duration",
};

/** The class of each unnamed type in Avro's readers and writers. */
const RAW = {
  null: "java.lang.Void",
  boolean: "java.lang.Boolean",
  int: "java.lang.Integer",
  long: "java.lang.Long",
  float: "java.lang.Float",
  double: "java.lang.Double",
  bytes: "java.nio.ByteBuffer",
  string: "java.lang.CharSequence",
  array: "java.util.Collection",
  map: "java.util.Map",
} as const;

/**
 * Converts between the fields of one class and what Avro reads and writes. The class converts
 * logical types itself, so that it works with every `SpecificData`, whatever that has registered.
 */
export class AvroValues {
  readonly #self: JavaRecordClass;
  readonly #imports: JavaImports;
  readonly #support: string;
  readonly #strict: boolean;
  readonly #fixedSchemas = new Map<FixedEntity, string>();

  constructor(self: JavaRecordClass, imports: JavaImports, support: string, strict: boolean) {
    this.#self = self;
    this.#imports = imports;
    this.#support = support;
    this.#strict = strict;
  }

  /** An expression that gives Avro the value of a field. Null stays null. */
  write(value: string, type: Type, depth = 1): string {
    const support = this.#support;
    switch (type.kind) {
      case "union": {
        const union = this.#self.unions.get(type);
        if (union) return `write${union.name}(${value})`;
        return nonNull(type) === type ? value : this.write(value, nonNull(type), depth);
      }
      case "array":
      case "map": {
        const item = itemName(depth);
        const inner = this.write(item, type.elementType, depth + 1);
        const back = this.read(item, type.elementType, depth + 1);
        const method = type.kind === "array" ? "viewList" : "viewMap";
        return `${support}.${method}(${value}, ${item} -> ${inner}, ${item} -> ${back})`;
      }
      case "record":
      case "enum":
        return value;
      case "fixed":
        if (!type.logicalType || type.logicalType === "duration") return value;
        return `${support}.write${LOGICAL[type.logicalType]}(${value}, ${this.#schemaOf(type)})`;
      default: {
        if (!type.logicalType) {
          return type.kind === "bytes" ? `${support}.writeBytes(${value})` : value;
        }
        const rest = type.logicalType === "decimal" ? `, ${type.precision}, ${type.scale}` : "";
        return `${support}.write${LOGICAL[type.logicalType]}(${value}${rest})`;
      }
    }
  }

  /** An expression that makes the value of a field from an `Object` that Avro has read. */
  read(value: string, type: Type, depth = 1): string {
    switch (type.kind) {
      case "union": {
        const union = this.#self.unions.get(type);
        if (union) return `read${union.name}(${value})`;
        return nonNull(type) === type ? "null" : this.read(value, nonNull(type), depth);
      }
      case "array":
      case "map": {
        const item = itemName(depth);
        const inner = this.read(item, type.elementType, depth + 1);
        const method = type.kind === "array" ? "readList" : "readMap";
        return `${this.#support}.${method}(${value}, ${item} -> ${inner})`;
      }
      case "record":
      case "enum":
        return `(${javaType(type, this.#imports)}) ${value}`;
      default:
        return this.#readScalar(value, type);
    }
  }

  /** The two methods for each union of several types. */
  unionMethods(): string[] {
    return [...this.#self.unions].map(([type, union]) => this.#unionMethods(type, union));
  }

  /** The constants that the expressions so far use. */
  constants(): string[] {
    const schema = this.#imports.use("org.apache.avro.Schema");
    return [...this.#fixedSchemas].map(([type, name]) =>
      `private static final ${schema} ${name} = new ${schema}.Parser().parse(\n` +
      `    ${javaString(schemaJson(type))});`
    );
  }

  #readScalar(value: string, type: PrimitiveType | FixedEntity): string {
    const support = this.#support;
    if (type.logicalType) {
      const rest = type.logicalType === "decimal"
        ? `, ${type.scale}`
        : type.logicalType === "duration"
        ? `, ${javaType(type, this.#imports)}::new`
        : "";
      return `${support}.read${LOGICAL[type.logicalType]}(${value}${rest})`;
    }
    if (type.kind === "string") return `${support}.readString(${value})`;
    if (type.kind === "bytes") return `${support}.readBytes(${value})`;
    return `(${this.#self.type(type, { boxed: true })}) ${value}`;
  }

  #unionMethods(type: UnionType, { name, branches }: JavaUnion): string {
    const object = this.#imports.use("java.lang.Object");
    const writes = branches.map((branch) =>
      code`
        if (value instanceof ${name}.${branch.name} branch) {
          return ${this.write("branch.value()", branch.type)};
        }
      `
    );
    const reads = branches.map((branch) =>
      code`
        if (${this.#isBranch(branch.type, type)}) {
          return new ${name}.${branch.name}(${this.read("value", branch.type)});
        }
      `
    );
    const { field } = this.#self.properties.find(({ field }) => holds(field.type, type))!;
    const refuse = this.#strict
      ? `unresolved(value, SCHEMA$.getField(${javaString(field.name)}))`
      : "noBranch(value)";
    return code`
      private static ${object} write${name}(${name} value) {
        ${writes}
        return null;
      }

      private static ${name} read${name}(${object} value) {
        ${reads}
        return ${this.#support}.${refuse};
      }
    `;
  }

  /** A reader gives a logical type as its underlying type, or converts it if it was told to. */
  #isBranch(branch: Type, union: UnionType): string {
    const imports = this.#imports;
    const isA = (name: string) => `value instanceof ${name}`;
    if (branch.kind === "record" || branch.kind === "enum") return isA(javaType(branch, imports));
    if (branch.kind === "union") throw new TypeError("A union cannot be a branch of a union");

    const isRaw = branch.kind === "fixed"
      ? `${this.#support}.isFixed(value, ${javaString(branch.schema.fullname)})`
      : isA(imports.use(RAW[branch.kind]));
    const converted = this.#convertedClass(branch);
    // Where two branches convert to one class, the value no longer tells which it was.
    const alike = union.types.filter((other) => this.#convertedClass(other) === converted);
    const taker = alike.find(({ kind }) => kind === "long") ?? alike[0];
    return converted && taker === branch ? `${isRaw} || ${isA(converted)}` : isRaw;
  }

  #convertedClass(type: Type): string | undefined {
    if (!("logicalType" in type) || !type.logicalType) return undefined;
    return type.logicalType === "duration"
      ? this.#imports.use("org.apache.avro.util.TimePeriod")
      : javaType(type, this.#imports);
  }

  #schemaOf(type: FixedEntity): string {
    let name = this.#fixedSchemas.get(type);
    if (!name) this.#fixedSchemas.set(type, name = `FIXED$${this.#fixedSchemas.size + 1}`);
    return name;
  }
}

function holds(type: Type, union: UnionType): boolean {
  if (type.kind === "union") return type === union || type.types.some((it) => holds(it, union));
  return "elementType" in type && holds(type.elementType, union);
}
