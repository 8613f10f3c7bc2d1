import { definitionOf } from "../../model/definition_of.ts";
import { nonNull } from "../../model/type_helpers.ts";
import type { Type } from "../../model/types.ts";
import type { Logical, LogicalType, PrimitiveKind, Schema } from "../../schema/types.ts";
import { checked } from "../../values/avro_json.ts";
import { conversionOf } from "../../values/logical.ts";
import { isJson } from "./tables.ts";
import type { Column } from "./types.ts";

/** What a column stores: its logical type, or else its Avro type. */
export type Storage = LogicalType | Exclude<PrimitiveKind, "null"> | "json";

/** All that decides a column's type in SQL. */
export type Stored =
  & { readonly storage: Storage; readonly length?: number }
  & Pick<Logical, "precision" | "scale">;

/** The resolved schema of a value that is not stored as JSON. */
export type Scalar = Extract<Schema, { kind: PrimitiveKind | "enum" | "fixed" }>;

/** What a column of this type stores. */
export function storageOf(optional: Type): Storage {
  const type = nonNull(optional);
  if (isJson(type)) return "json";
  if (type.kind === "enum") return "string";
  return (type as Logical).logicalType ?? (type.kind === "fixed" ? "bytes" : type.kind as Storage);
}

/** The resolved schema of a column that holds no JSON. */
export function scalarOf({ type }: Column): Scalar {
  return ("schema" in type ? definitionOf(type) : type) as Scalar;
}

/** The value that Avro stores for a scalar. */
export function underlyingOf(type: Scalar, value: unknown): unknown {
  return checked(type, conversionOf(type)?.toUnderlying(value) ?? value);
}
