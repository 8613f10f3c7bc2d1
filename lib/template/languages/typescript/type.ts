import { branchName, nonNull } from "../../../model/type_helpers.ts";
import type { Type, UnionType } from "../../../model/types.ts";
import type { LogicalType } from "../../../schema/types.ts";
import type { TsImports } from "./imports.ts";

/** Choices in how Avro's values are held. The options of the `typescript` generator fit. */
export interface TsMapping {
  /** The type of a `long`; by default `bigint`. */
  readonly long?: "bigint" | "number";
  /** With `false`, a logical type is its underlying type. */
  readonly logicalTypes?: boolean;
}

/** The others keep their underlying type, since a `Date` would round them. */
const LOGICAL: Readonly<Partial<Record<LogicalType, string>>> = {
  "decimal": "string",
  "big-decimal": "string",
  "uuid": "string",
  "date": "string",
  "timestamp-millis": "Date",
  "duration": "{ months: number; days: number; milliseconds: number }",
};

/**
 * The TypeScript type of an Avro type. An optional `T` is `T | null`, and each branch of a wider
 * union is `{ type, value }`.
 *
 * Alone, it gives a named type's simple name. With a module's imports, it gives a name that is
 * unambiguous there, and records the import. A fixed type is spelled out, since its name adds nothing.
 *
 * ```ts
 * import { tsType, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const type: Type = { kind: "map", elementType: { kind: "long", props: {} }, props: {} };
 * strictEqual(tsType(type), "Map<string, bigint>");
 * strictEqual(tsType(type, undefined, { long: "number" }), "Map<string, number>");
 * ```
 */
export function tsType(type: Type, imports?: TsImports, mapping: TsMapping = {}): string {
  const logical = mapping.logicalTypes !== false && "logicalType" in type && type.logicalType &&
    LOGICAL[type.logicalType];
  if (logical) return logical === "Date" ? global("Date", imports) : logical;
  switch (type.kind) {
    case "null":
    case "boolean":
    case "string":
      return type.kind;
    case "int":
    case "float":
    case "double":
      return "number";
    case "long":
      return mapping.long ?? "bigint";
    case "bytes":
    case "fixed":
      return global("Uint8Array", imports);
    case "array": {
      const element = tsType(type.elementType, imports, mapping);
      const isUnion = type.elementType.kind === "union" && type.elementType.types.length > 1;
      return isUnion ? `(${element})[]` : `${element}[]`;
    }
    case "map":
      return `${global("Map", imports)}<string, ${tsType(type.elementType, imports, mapping)}>`;
    case "union":
      return union(type, (branch) => tsType(branch, imports, mapping));
    case "record":
    case "enum":
      return imports ? imports.type(type) : type.name;
  }
}

function union(type: UnionType, print: (branch: Type) => string): string {
  const only = nonNull(type);
  const branches = only !== type ? [print(only)] : type.types
    .filter(({ kind }) => kind !== "null")
    .map((branch) => `{ type: "${branchName(branch)}"; value: ${print(branch)} }`);
  if (type.nullable) branches.push("null");
  return branches.join(" | ") || "never";
}

function global(name: string, imports: TsImports | undefined): string {
  return imports ? imports.global(name) : name;
}
