import { schemaText } from "../schema/schema_text.ts";
import { definitionOf } from "./definition_of.ts";
import type { Entity, Type } from "./types.ts";

/**
 * The `T` of `["null", T]` or `[T]`. Any other type is returned as it is, so a union that comes
 * back has several branches besides `null`, or none.
 *
 * ```ts
 * import { nonNull, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const types: Type[] = [{ kind: "null", props: {} }, { kind: "int", props: {} }];
 * strictEqual(nonNull({ kind: "union", types, nullable: true }).kind, "int");
 * ```
 */
export function nonNull(type: Type): Type {
  if (type.kind !== "union") return type;
  const { types, nullable } = type;
  if (types.length !== (nullable ? 2 : 1)) return type;
  return types[0].kind === "null" ? types[1] : types[0];
}

/**
 * What Avro calls a type as a branch of a union: a named type's full name, or else its kind.
 *
 * ```ts
 * import { branchName } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(branchName({ kind: "int", logicalType: "date", props: {} }), "int");
 * ```
 */
export function branchName(type: Type): string {
  return "schema" in type ? type.schema.fullname : type.kind;
}

/**
 * An entity's Avro schema as compact JSON, with all that it refers to defined in place.
 *
 * ```ts
 * import { loadModel, schemaJson } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * strictEqual(JSON.parse(schemaJson(model.get("shop.Order")!)).name, "Order");
 * ```
 */
export function schemaJson(
  entity: Entity,
  { docs, omit = [] }: {
    /** Whether docs are kept; by default they are. */
    readonly docs?: boolean;
    /** Types that are only named, since they are defined elsewhere. */
    readonly omit?: readonly Entity[];
  } = {},
): string {
  const omitted = new Set(omit.map(definitionOf));
  return schemaText(definitionOf(entity), { docs, define: (schema) => !omitted.has(schema) });
}

/**
 * An entity's own part of {@link schemaJson}: pieces of its JSON text, and between them the named
 * types that it refers to. Code that joins them when it runs stays small however much they reach.
 *
 * ```ts
 * import { loadModel, schemaParts } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * ok(schemaParts(model.get("shop.Order")!).includes(model.get("shop.OrderItem")!));
 * ```
 */
export function schemaParts(entity: Entity): (string | Entity)[] {
  const own = definitionOf(entity);
  const known = [entity, ...entity.kind === "record" ? entity.dependencies : []];
  const byName = new Map(known.map((each) => [each.schema.fullname, each]));
  // JSON text never holds a raw NUL.
  return schemaText(own, {
    define: (type) => type === own,
    refer: (type) => `\0${type.fullname}\0`,
  })
    .split("\0")
    .map((piece, index) => index % 2 === 0 ? piece : byName.get(piece)!);
}
