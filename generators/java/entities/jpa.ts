import {
  code,
  type Column,
  columnType,
  type EnumEntity,
  javaClass,
  type JavaImports,
  javaString,
  javaType,
  nonNull,
  type RecordEntity,
  type RowModel,
  type Table,
  type Type,
} from "@sofa/cli/template";
import { call, paragraphs } from "../classes/layout.ts";
import { objectMethods } from "../members/object_methods.ts";
import type { Property } from "../members/property.ts";

/** What makes the class of a table an entity of Jakarta Persistence. */
export interface JpaEntity {
  /** The annotations of the class. */
  readonly annotations: string;
  /** Those of each field. */
  readonly fields: readonly string[];
  /** Private accessors for the columns that JPA has no type for, and the class of the key. */
  readonly members: string;
}

/**
 * How a value is handed to JPA, if not as it is. A converter would not be applied to a key. A text
 * is spelled as PostgreSQL prints it, or else an entity would look changed when it is loaded.
 */
interface Stored {
  readonly type: Type;
  to(value: string): string;
  from(value: string): string;
}

const STRING: Type = { kind: "string", props: {} };
const LONG: Type = { kind: "long", props: {} };
const BYTES: Type = { kind: "bytes", props: {} };

const sharedNames = new WeakMap<RowModel, ReadonlyMap<string, readonly unknown[]>>();

/** The name of the nested class of a key that has several columns. Call it before any import. */
export function reserveKeyClass(row: RecordEntity, imports: JavaImports): string {
  const name = row.name === "Key" ? "Key_" : "Key";
  imports.reserve(name);
  return name;
}

/** Whether the class of a row calls the support class. */
export function needsJpaSupport({ fields }: RecordEntity): boolean {
  return fields.some(({ type }) => /nanos|duration/.test(logicalTypeOf(nonNull(type))));
}

/** Annotations that match the tables of the `sql` generator on PostgreSQL. */
export function jpaEntity(
  row: RecordEntity,
  rows: RowModel,
  properties: readonly Property[],
  imports: JavaImports,
  { keyClass, support }: { readonly keyClass: string; readonly support: string },
): JpaEntity {
  const table = rows.tableOf(row);
  const jpa = (name: string) => imports.use(`jakarta.persistence.${name}`);
  const accessors: string[] = [];
  const keys: Property[] = [];

  const fields = table.columns.map((column, index) => {
    const property = properties[index];
    const type = nonNull(property.field.type);
    const stored = storedAs(type, imports, support);
    const isKey = table.key.includes(column);
    const annotations = code`
      ${isKey && `@${jpa("Id")}`}
      ${type.kind === "enum" && !stored && `@${jpa("Enumerated")}(${jpa("EnumType")}.STRING)`}
      ${call(`@${jpa("Column")}`, columnSettings(column))}
    `;
    if (!stored) {
      if (isKey) keys.push(property);
      return annotations;
    }

    const attribute = storedProperty(property, stored, properties, imports);
    if (isKey) keys.push(attribute);
    const value = `this.${property.variable}`;
    accessors.push(code`
      @${jpa("Access")}(${jpa("AccessType")}.PROPERTY)
      ${annotations}
      ${attribute.type} ${attribute.getter}() {
        return ${value} == null ? null : ${stored.to(value)};
      }

      void ${attribute.setter}(${attribute.type} value) {
        ${value} = value == null ? null : ${stored.from("value")};
      }
    `);
    return `@${jpa("Transient")}`;
  });

  const annotations = code`
    @${jpa("Entity")}${isShared(row, rows) ? `(name = ${javaString(longName(row))})` : ""}
    ${tableAnnotation(table, jpa)}
    ${accessors.length > 0 && `@${jpa("Access")}(${jpa("AccessType")}.FIELD)`}
    ${keys.length > 1 && `@${jpa("IdClass")}(${row.name}.${keyClass}.class)`}
  `;
  const members = paragraphs(...accessors, keys.length > 1 && keyOf(keyClass, keys, imports));
  return { annotations, fields, members };
}

function tableAnnotation({ name, indexes }: Table, jpa: (name: string) => string): string {
  if (indexes.length === 0) return `@${jpa("Table")}(name = ${identifier(name)})`;
  const annotations = indexes.map(({ name, columns, unique }) =>
    call(`@${jpa("Index")}`, [
      `name = ${identifier(name)}`,
      `columnList = ${identifier(...columns.map(({ name }) => name))}`,
      ...unique ? ["unique = true"] : [],
    ])
  );
  return code`
    @${jpa("Table")}(
        name = ${identifier(name)},
        indexes = {
          ${annotations.join(",\n")}
        })
  `;
}

function columnSettings(column: Column): string[] {
  const { name, nullable, length, json } = column;
  const definition = json ? "json" : columnType(column);
  return [
    `name = ${identifier(name)}`,
    ...nullable ? [] : ["nullable = false"],
    ...length ? [`length = ${length}`] : [],
    `columnDefinition = ${javaString(definition)}`,
  ];
}

function storedAs(type: Type, imports: JavaImports, support: string): Stored | undefined {
  if (type.kind === "enum") return storedSymbol(type, imports);
  const fixed = type.kind === "fixed" && javaClass(type, imports);
  const viaSupport = (stored: Type, to: string, from: string): Stored => ({
    type: stored,
    to: (value) => `${support}.${to}(${fixed ? fixed.toBytes(value) : value})`,
    from: (value) => (fixed ? fixed.fromBytes : String)(`${support}.${from}(${value})`),
  });
  switch (logicalTypeOf(type)) {
    case "timestamp-nanos":
      return viaSupport(LONG, "nanos", "instant");
    case "local-timestamp-nanos":
      return viaSupport(LONG, "nanos", "local");
    case "duration":
      return viaSupport(STRING, "interval", "duration");
    case "time-micros":
      // Providers go through java.sql.Time, which ends at milliseconds.
      return {
        type: STRING,
        to: (value) =>
          `${value}.format(${imports.use("java.time.format.DateTimeFormatter")}.ISO_LOCAL_TIME)`,
        from: (value) => `${javaType(type, imports)}.parse(${value})`,
      };
    default:
      return fixed ? { type: BYTES, to: fixed.toBytes, from: fixed.fromBytes } : undefined;
  }
}

/** JPA stores the name of a constant, which is not the symbol where Java reserves that. */
function storedSymbol(type: EnumEntity, imports: JavaImports): Stored | undefined {
  const { constants } = javaClass(type, imports);
  if (constants.every((constant, index) => constant === type.symbols[index])) return undefined;
  const symbols = `${imports.use("java.util.List")}.of(${type.symbols.map(javaString).join(", ")})`;
  return {
    type: STRING,
    to: (value) => `${symbols}.get(${value}.ordinal())`,
    from: (value) =>
      `${javaType(type, imports)}.class.getEnumConstants()[${symbols}.indexOf(${value})]`,
  };
}

function storedProperty(
  property: Property,
  { type }: Stored,
  all: readonly Property[],
  imports: JavaImports,
): Property {
  let stem = `Stored${property.getter.slice(3)}`;
  while (all.some(({ getter }) => getter === `get${stem}`)) stem += "$";
  const optional: Type = {
    kind: "union",
    types: [{ kind: "null", props: {} }, type],
    nullable: true,
  };
  return {
    field: { ...property.field, type },
    type: javaType(optional, imports),
    variable: `s${stem.slice(1)}`,
    getter: `get${stem}`,
    setter: `set${stem}`,
  };
}

function keyOf(name: string, keys: readonly Property[], imports: JavaImports): string {
  const parameters = keys.map(({ type, variable }) => `${type} ${variable}`);
  // A provider reads each part of a key the way that it reads the entity's.
  const accessors = keys.filter(({ getter }) => getter.startsWith("getStored")).map((key) =>
    code`
      ${key.type} ${key.getter}() {
        return ${key.variable};
      }

      void ${key.setter}(${key.type} value) {
        this.${key.variable} = value;
      }
    `
  );
  return code`
    /** The columns of the primary key. */
    public static class ${name} implements ${imports.use("java.io.Serializable")} {
      private static final long serialVersionUID = 1L;

      ${parameters.map((parameter) => `private ${parameter};`)}

      public ${name}() {}

      ${call(`public ${name}`, parameters)} {
        ${keys.map(({ variable }) => `this.${variable} = ${variable};`)}
      }

      ${paragraphs(...accessors, objectMethods(name, keys, imports))}
    }
  `;
}

/** Queries know an entity by a name, which no two may share. */
function isShared(row: RecordEntity, rows: RowModel): boolean {
  if (!sharedNames.has(rows)) {
    const records = rows.entities.filter(({ kind }) => kind === "record");
    sharedNames.set(rows, Map.groupBy(records, ({ name }) => name));
  }
  return sharedNames.get(rows)!.get(row.name)!.length > 1;
}

function longName({ namespace, name }: RecordEntity): string {
  return `${namespace}.${name}`.replaceAll(".", "_");
}

/** Quoted names of SQL, as a Java literal. */
function identifier(...names: string[]): string {
  return javaString(names.map((name) => `"${name.replaceAll('"', '""')}"`).join(", "));
}

function logicalTypeOf(type: Type): string {
  return "logicalType" in type ? type.logicalType ?? "" : "";
}
