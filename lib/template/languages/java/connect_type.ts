import { branchName, nonNull } from "../../../model/type_helpers.ts";
import type { RecordEntity, Type, UnionType } from "../../../model/types.ts";
import type { LogicalType } from "../../../schema/types.ts";
import { code } from "../../code.ts";
import type { JavaImports } from "./imports.ts";
import { javaString } from "./text.ts";

/** For each Avro type, the method of `SchemaBuilder` and the constant of `Schema`. */
const PLAIN = {
  boolean: ["bool", "BOOLEAN"],
  int: ["int32", "INT32"],
  long: ["int64", "INT64"],
  float: ["float32", "FLOAT32"],
  double: ["float64", "FLOAT64"],
  bytes: ["bytes", "BYTES"],
  string: ["string", "STRING"],
} as const;

/** The logical types that Connect has too. */
const TIMES: Readonly<Partial<Record<LogicalType, string>>> = {
  "date": "Date",
  "time-millis": "Time",
  "timestamp-millis": "Timestamp",
};

/**
 * A Java expression for the Kafka Connect `Schema` of an Avro type, as the `connect` generator has
 * it. It calls the classes of `org.apache.kafka.connect.data` by their simple names, unless it is
 * given a file's imports. A record's schema comes from its converter.
 *
 * ```ts
 * import { connectType, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const day: Type = { kind: "int", logicalType: "date", props: {} };
 * strictEqual(connectType({ kind: "string", props: {} }), "Schema.STRING_SCHEMA");
 * strictEqual(
 *   connectType({ kind: "array", elementType: day, props: {} }),
 *   "SchemaBuilder.array(Date.SCHEMA).build()",
 * );
 * ```
 */
export function connectType(
  type: Type,
  imports?: JavaImports,
  { doc, converterOf = ({ name }) => `${name}Converter` }: {
    /** The schema's documentation. */
    readonly doc?: string;
    /** The class that has a record's schema; `undefined` if the record is held as bytes. */
    readonly converterOf?: (record: RecordEntity) => string | undefined;
  } = {},
): string {
  const use = (name: string) => imports?.use(`org.apache.kafka.connect.data.${name}`) ?? name;
  const named = (method: string, name: string) =>
    `${use("SchemaBuilder")}.${method}().name(${javaString(name)})`;

  function schemaOf(declared: Type, doc?: string, isBranch = false): string {
    const type = nonNull(declared);
    const optional = isBranch || isVoid(type) || (declared.kind === "union" && declared.nullable);
    const constant = doc ? undefined : constantOf(type, optional);
    if (constant) return constant;
    const documented = doc ? `.doc(${javaString(doc)})` : "";
    return `${builderOf(type)}${optional ? ".optional()" : ""}${documented}.build()`;
  }

  function constantOf(type: Type, optional: boolean): string | undefined {
    if (type.kind === "record") {
      const converter = !optional && converterOf(type);
      return converter ? `${converter}.SCHEMA` : undefined;
    }
    if ("logicalType" in type && type.logicalType) {
      const time = TIMES[type.logicalType];
      return time && !optional ? `${use(time)}.SCHEMA` : undefined;
    }
    const plain = PLAIN[type.kind as keyof typeof PLAIN];
    return plain && `${use("Schema")}.${optional ? "OPTIONAL_" : ""}${plain[1]}_SCHEMA`;
  }

  function builderOf(type: Type): string {
    if ("logicalType" in type && type.logicalType) {
      const { logicalType, precision, scale = 0 } = type;
      const time = TIMES[logicalType];
      if (time) return `${use(time)}.builder()`;
      if (logicalType === "local-timestamp-millis") {
        return `${use("Timestamp")}.builder().parameter("sofa.local", "true")`;
      }
      if (logicalType === "decimal") {
        const digits = `.parameter("connect.decimal.precision", "${precision}")`;
        return `${use("Decimal")}.builder(${scale})${digits}`;
      }
      // Each is what its SQL column takes: a text, or a number where a timestamp would round.
      return named(logicalType.endsWith("-nanos") ? "int64" : "string", `sofa.${logicalType}`);
    }
    switch (type.kind) {
      case "null":
        return named("string", "sofa.null");
      case "enum":
        return named("string", type.schema.fullname);
      case "fixed":
        return named("bytes", type.schema.fullname);
      case "record": {
        const converter = converterOf(type);
        return converter ? `${converter}.builder()` : named("bytes", type.schema.fullname);
      }
      case "array":
        return `${use("SchemaBuilder")}.array(${schemaOf(type.elementType)})`;
      case "map": {
        const key = `${use("Schema")}.STRING_SCHEMA`;
        return `${use("SchemaBuilder")}.map(${key}, ${schemaOf(type.elementType)})`;
      }
      case "union": {
        if (isVoid(type)) return named("string", "sofa.null");
        const fields = branchesOf(type).map(([name, branch]) =>
          `.field(${javaString(name)}, ${schemaOf(branch, undefined, true)})`
        );
        const aliases = branchesOf(type).flatMap(([name, branch]) =>
          ("schema" in branch ? branch.schema.aliases : []).map((alias) =>
            `.parameter(${javaString(`sofa.alias.${alias}`)}, ${javaString(name)})`
          )
        );
        return code`
          ${use("SchemaBuilder")}.struct()
              ${[...fields, ...aliases]}
        `;
      }
      default:
        return `${use("SchemaBuilder")}.${PLAIN[type.kind][0]}()`;
    }
  }

  return schemaOf(type, doc);
}

function isVoid(type: Type): boolean {
  return type.kind === "null" || (type.kind === "union" && type.types.every(isVoid));
}

/** Each branch but `null`, by its simple name, or by its full name where two have the same. */
function branchesOf({ types }: UnionType): [string, Type][] {
  const simple = (type: Type) => "schema" in type ? type.schema.name : type.kind;
  const alike = Map.groupBy(types, simple);
  return types.filter(({ kind }) => kind !== "null")
    .map((type) => [alike.get(simple(type))!.length > 1 ? branchName(type) : simple(type), type]);
}
