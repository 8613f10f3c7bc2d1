import {
  type Column,
  type Entity,
  type EnumEntity,
  type FixedEntity,
  javaClass,
  type JavaImports,
  type JavaProperty,
  javaString,
  javaType,
  type PrimitiveType,
  type RecordEntity,
  type RowModel,
  type Table,
} from "@sofa/cli/template";
import { call } from "../../classes/layout.ts";

/** A type that has a column type of its own. */
export type Scalar = PrimitiveType | EnumEntity | FixedEntity;

/** What the file of one mapper knows of the others. Entities are under this generator's naming. */
export interface MapperScope {
  readonly imports: JavaImports;
  readonly rows: RowModel;
  /** What this file calls the support class. */
  readonly support: string;
  /** The same entity, under the naming of the messages. */
  messageOf<E extends Entity>(entity: E): E;
  /** What stands before a method of a record's mapper: `OrderMapper.`, or nothing in its own. */
  mapperOf(record: RecordEntity): string;
}

const places = new WeakMap<Table, ReadonlyMap<Column, number>>();

/** The expressions by which a mapper reads and converts the values of columns. */
export class MapperValues {
  readonly scope: MapperScope;

  constructor(scope: MapperScope) {
    this.scope = scope;
  }

  /** The class of a table's rows. */
  entityType({ record }: Table): string {
    return javaType(record, this.scope.imports);
  }

  /** The class of a named type in a message. */
  messageType(entity: Entity): string {
    return javaType(this.scope.messageOf(entity), this.scope.imports);
  }

  /** The names that the class of a table has for a column. */
  property(table: Table, column: Column): JavaProperty {
    const { rows, imports } = this.scope;
    if (!places.has(table)) places.set(table, new Map(table.columns.map((each, at) => [each, at])));
    return javaClass(rows.of(table.record)!, imports).properties[places.get(table)!.get(column)!];
  }

  /** The value of a column in the entity that a variable holds. */
  get(variable: string, table: Table, column: Column): string {
    return `${variable}.${this.property(table, column).getter}()`;
  }

  /** Some columns of an entity as one text, which is equal for equal keys and names ids. */
  key(variable: string, table: Table, columns: readonly Column[]): string {
    const texts = columns.map((column) =>
      this.#keyPart(this.get(variable, table, column), column.type as Scalar)
    );
    return call(`${this.scope.support}.key`, texts);
  }

  /** A message's value as its column holds it. Null stays null. */
  toColumn(value: string, type: Scalar, place: string): string {
    const { support } = this.scope;
    const logicalType = type.kind === "enum" ? undefined : type.logicalType;
    if (logicalType === "decimal") {
      const { precision, scale } = type as PrimitiveType;
      return `${support}.decimal(${value}, ${precision}, ${scale}, ${place})`;
    }
    if (logicalType === "big-decimal") return `${support}.plain(${value}, ${place})`;
    if (logicalType?.includes("time")) {
      return `${support}.exact(${value}, ${perSecond(logicalType)}, ${place})`;
    }
    if (type.kind === "string" && !logicalType) return `${support}.text(${value}, ${place})`;
    return this.#twin(value, type, (entity) => entity);
  }

  /** A column's value as a message holds it. Null stays null. */
  fromColumn(value: string, type: Scalar): string {
    return this.#twin(value, type, this.scope.messageOf);
  }

  /** What Avro stores for a value that is not null: a number, a `String` or a `byte[]`. */
  underlying(value: string, type: Scalar): string {
    const { support, imports } = this.scope;
    if (type.kind === "enum") return call(`${support}.symbol`, [value, ...this.#symbols(type)]);
    switch (type.logicalType) {
      case "decimal": {
        const size = type.kind === "fixed" ? type.size : 0;
        return `${support}.digits(${value}, ${type.precision}, ${type.scale}, ${size})`;
      }
      case "big-decimal":
        return `${support}.bigDigits(${value})`;
      case "uuid":
        return type.kind === "fixed" ? `${support}.bytes(${value})` : `${value}.toString()`;
      case "date":
        return `${support}.days(${value})`;
      case "duration":
      case undefined:
        return type.kind === "fixed" ? javaClass(type, imports)!.toBytes(value) : value;
      default: {
        const exact = this.toColumn(value, type, javaString(`A ${type.logicalType}`));
        return `${support}.count(${exact}, ${perSecond(type.logicalType)})`;
      }
    }
  }

  /** The way back from {@link underlying}. */
  fromUnderlying(value: string, type: Scalar): string {
    const { support, imports } = this.scope;
    if (type.kind === "enum") {
      const constants = `${javaType(type, imports)}.class`;
      return call(`${support}.constant`, [value, constants, ...this.#symbols(type)]);
    }
    switch (type.logicalType) {
      case "decimal":
        return `${support}.decimal(${value}, ${type.scale})`;
      case "big-decimal":
        return `${support}.bigDecimal(${value})`;
      case "uuid":
        return `${support}.uuid(${value})`;
      case "date":
        return `${support}.date(${value})`;
      case "duration":
      case undefined:
        return type.kind === "fixed" ? javaClass(type, imports)!.fromBytes(value) : value;
      default: {
        const [start] = type.logicalType.split("-");
        const method = start === "timestamp" ? "instant" : start;
        return `${support}.${method}(${value}, ${perSecond(type.logicalType)})`;
      }
    }
  }

  #keyPart(value: string, type: Scalar): string {
    const { support, rows } = this.scope;
    if (type.kind !== "enum" && type.logicalType === "uuid") return value;
    if (type.kind !== "enum" && type.logicalType === "decimal") {
      return `${support}.decimal(${value}, ${type.precision}, ${type.scale}, "A key")`;
    }
    return this.underlying(value, "schema" in type ? rows.of(type)! : type);
  }

  /** Each shape has its own class for an enum or a fixed type. */
  #twin(value: string, type: Scalar, inShape: <E extends Entity>(entity: E) => E): string {
    const { support, imports } = this.scope;
    if (type.kind === "enum") {
      return `${support}.twin(${value}, ${javaType(inShape(type), imports)}.class)`;
    }
    const target = type.kind === "fixed" && javaClass(inShape(type), imports);
    if (!target) return value;
    return `${support}.unlessNull(${value}, fixed -> ${target.fromBytes(target.toBytes("fixed"))})`;
  }

  /** An enum's symbols, if some constant is not named after its own. */
  #symbols(type: EnumEntity): string[] {
    const { constants } = javaClass(type, this.scope.imports);
    const differ = constants.some((constant, index) => constant !== type.symbols[index]);
    return differ ? type.symbols.map(javaString) : [];
  }
}

/** How many of the unit that ends a logical type's name a second has, as Java writes it. */
function perSecond(logicalType: string): string {
  if (logicalType.endsWith("millis")) return "1_000L";
  return logicalType.endsWith("micros") ? "1_000_000L" : "1_000_000_000L";
}
