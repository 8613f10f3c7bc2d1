import { nonNull } from "../../../model/type_helpers.ts";
import type { Type } from "../../../model/types.ts";
import { capitalize } from "../../../model/words.ts";

/**
 * The FlatBuffers type of an Avro type. A logical type is its underlying type, an optional `T` is
 * `T`, and a record or an enum is its simple name.
 *
 * What FlatBuffers lacks is named after its content, for the template to declare: a map is
 * `[IntEntry]`, a union `IntOrString`, and an item that a vector cannot hold is a table such as
 * `IntListValue`.
 *
 * ```ts
 * import { fbType, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const list: Type = { kind: "array", elementType: { kind: "boolean", props: {} }, props: {} };
 * strictEqual(fbType(list), "[bool]");
 * strictEqual(fbType({ kind: "map", elementType: list, props: {} }), "[BooleanListEntry]");
 * ```
 */
export function fbType(type: Type): string {
  const only = nonNull(type);
  switch (only.kind) {
    case "null":
    case "boolean":
      return "bool";
    case "int":
    case "long":
    case "float":
    case "double":
    case "string":
      return only.kind;
    case "bytes":
    case "fixed":
      return "[ubyte]";
    case "record":
    case "enum":
      return only.name;
    case "array": {
      const { elementType } = only;
      const isOptional = elementType.kind === "union" && elementType.nullable;
      const fits = !isOptional && !NO_ITEMS.has(nonNull(elementType).kind);
      return `[${fits ? fbType(elementType) : `${label(elementType)}Value`}]`;
    }
    case "map":
      return `[${label(only.elementType)}Entry]`;
    case "union":
      return only.types.length < 2 ? "bool" : label(only);
  }
}

/** A vector holds no vectors and no nulls, and unions only in a few languages. */
const NO_ITEMS: ReadonlySet<Type["kind"]> = new Set(
  ["null", "bytes", "fixed", "array", "map", "union"] as const,
);

function label(type: Type): string {
  if (type.kind === "array") return `${label(type.elementType)}List`;
  if (type.kind === "map") return `${label(type.elementType)}Map`;
  if (type.kind === "union") return type.types.map(label).join("Or");
  return "schema" in type ? type.name : capitalize(type.kind);
}
