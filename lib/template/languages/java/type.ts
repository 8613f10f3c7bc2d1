import { nonNull } from "../../../model/type_helpers.ts";
import type { Entity, Type, UnionType } from "../../../model/types.ts";
import type { LogicalType } from "../../../schema/types.ts";
import type { JavaImports } from "./imports.ts";

/** `duration` is absent: no class of the JDK holds both months and milliseconds. */
const LOGICAL: Readonly<Partial<Record<LogicalType, string>>> = {
  "decimal": "java.math.BigDecimal",
  "big-decimal": "java.math.BigDecimal",
  "uuid": "java.util.UUID",
  "date": "java.time.LocalDate",
  "time-millis": "java.time.LocalTime",
  "time-micros": "java.time.LocalTime",
  "timestamp-millis": "java.time.Instant",
  "timestamp-micros": "java.time.Instant",
  "timestamp-nanos": "java.time.Instant",
  "local-timestamp-millis": "java.time.LocalDateTime",
  "local-timestamp-micros": "java.time.LocalDateTime",
  "local-timestamp-nanos": "java.time.LocalDateTime",
};

const BOXES = {
  boolean: "java.lang.Boolean",
  int: "java.lang.Integer",
  long: "java.lang.Long",
  float: "java.lang.Float",
  double: "java.lang.Double",
} as const;

/**
 * The Java type of an Avro type. A nullable primitive is boxed, a logical type is `UUID`,
 * `BigDecimal` or of `java.time`, and a union of several types is `Object`.
 *
 * Alone, it gives a named type's simple name, and full names for the JDK's classes outside
 * `java.lang`. With a file's imports, it gives the shortest name that is unambiguous there.
 *
 * ```ts
 * import { JavaImports, javaType, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const type: Type = { kind: "array", elementType: { kind: "int", props: {} }, props: {} };
 * strictEqual(javaType(type), "java.util.List<Integer>");
 * strictEqual(javaType(type, new JavaImports({ namespace: "shop" })), "List<Integer>");
 * ```
 */
export function javaType(type: Type, imports?: JavaImports): string {
  return printType(type, false, imports);
}

/** What Java calls an entity. The config's `fullname` is free text, so it is not asked. */
export function classOf({ namespace, name }: Entity): string {
  return namespace ? `${namespace}.${name}` : name;
}

/** The class of the JDK that stands for a logical type, if there is one. */
export function logicalClass(type: Type): string | undefined {
  return "logicalType" in type && type.logicalType ? LOGICAL[type.logicalType] : undefined;
}

/** A type as Java source. `nameUnion` names the unions of several types. */
export function printType(
  type: Type,
  boxed: boolean,
  imports?: JavaImports,
  nameUnion?: (union: UnionType) => string,
): string {
  const logical = logicalClass(type);
  if (logical) return jdk(logical, imports);
  switch (type.kind) {
    case "null":
      return jdk("java.lang.Void", imports);
    case "boolean":
    case "int":
    case "long":
    case "float":
    case "double":
      return boxed ? jdk(BOXES[type.kind], imports) : type.kind;
    case "bytes":
      return "byte[]";
    case "string":
      return jdk("java.lang.String", imports);
    case "array":
    case "map": {
      const element = printType(type.elementType, true, imports, nameUnion);
      return type.kind === "array"
        ? `${jdk("java.util.List", imports)}<${element}>`
        : `${jdk("java.util.Map", imports)}<${jdk("java.lang.String", imports)}, ${element}>`;
    }
    case "union": {
      const only = nonNull(type);
      if (only !== type) return printType(only, boxed || type.nullable, imports, nameUnion);
      if (type.types.length < 2) return jdk("java.lang.Void", imports);
      return nameUnion?.(type) ?? jdk("java.lang.Object", imports);
    }
    case "record":
    case "enum":
    case "fixed":
      return imports ? imports.use(classOf(type)) : type.name;
    default:
      // Templates run unchecked, and `undefined` would end up in their Java.
      void (type satisfies never);
      throw new TypeError("javaType takes a type, such as field.type");
  }
}

function jdk(fullname: string, imports: JavaImports | undefined): string {
  return imports ? imports.use(fullname) : fullname.replace("java.lang.", "");
}
