// How an Avro type is built from what FlatBuffers has: scalars, vectors, tables and unions.

import { type Entity, fbType, nonNull, SofaError, type Type } from "@sofa/cli/template";
import type { Branch, Slot } from "./lock.ts";
import { namePart, numbered } from "../names.ts";

/** A type as it is stored. `type` is the Avro type, with its `null` if it has one. */
export type Wire =
  | { readonly kind: "plain"; readonly type: Type }
  | { readonly kind: "list"; readonly type: Type; readonly item: Wire }
  | Helper;

/** What needs a declaration of its own. `path` ends its name. */
export type Helper =
  /** A vector of tables with a `key` and a `value`. */
  | { readonly kind: "map"; readonly type: Type; readonly path: string; readonly value: Wire }
  /** A table with one `value`, where only a table can stand. */
  | { readonly kind: "box"; readonly type: Type; readonly path: string; readonly value: Wire }
  | { readonly kind: "union"; readonly type: Type; readonly path: string; readonly of: Member[] };

/** A branch of a union, with its tag. */
export interface Member {
  readonly name: string;
  readonly tag: number;
  readonly wire: Wire;
}

const SCALARS = new Set(["boolean", "int", "long", "float", "double"]);
const MOST_TAGS = 255;

/** Whether it is a boolean or a number, or an optional one. */
export function isScalar(type: Type): boolean {
  return SCALARS.has(nonNull(type).kind);
}

/** Whether null is its only value. */
export function isVoid(type: Type): boolean {
  const only = nonNull(type);
  return only.kind === "null" || (only.kind === "union" && only.types.length < 2);
}

/** Whether null is one of its values. */
export function isNullable(type: Type): boolean {
  return isVoid(type) || (type.kind === "union" && type.nullable);
}

/**
 * All that decides what a field's bytes mean. The branches of a union are not in it, as they have
 * tags. Only a scalar is stored in another way when it is optional, or else the item of a list.
 */
export function signature(type: Type, isItem = false): string {
  if (isVoid(type)) return "null";
  const only = nonNull(type);
  const text = bareSignature(only);
  const isOptional = isNullable(type) && only.kind !== "union" && (isItem || isScalar(only));
  return isOptional ? `optional<${text}>` : text;
}

function bareSignature(type: Type): string {
  if (type.kind === "union") return "union";
  if (type.kind === "array") return `array<${signature(type.elementType, true)}>`;
  if (type.kind === "map") return `map<${signature(type.elementType)}>`;
  if (type.kind === "record" || type.kind === "enum") return `${type.kind} ${type.schema.fullname}`;
  const scale = type.logicalType === "decimal" ? `,${type.scale ?? 0}` : "";
  const logical = type.logicalType ? `(${type.logicalType}${scale})` : "";
  return type.kind === "fixed"
    ? `fixed${type.size}${logical} ${type.schema.fullname}`
    : type.kind + logical;
}

/** How a slot stores its type, and its unions with any new branches added. */
export function layOut(type: Type, slot: Pick<Slot, "field" | "boxed" | "unions">): {
  wire: Wire;
  unions: Record<string, readonly Branch[]>;
} {
  const unions = { ...slot.unions };

  function wireOf(type: Type, path: string): Wire {
    const only = nonNull(type);
    if (only.kind === "array") {
      const { elementType } = only;
      const fits = fbType(only) === `[${fbType(elementType)}]`;
      return { kind: "list", type, item: (fits ? wireOf : boxOf)(elementType, `${path}_Item`) };
    }
    if (only.kind === "map") {
      path += "_Entry";
      return { kind: "map", type, path, value: wireOf(only.elementType, path) };
    }
    if (only.kind !== "union" || isVoid(only)) return { kind: "plain", type };

    const branches = [...unions[`${path}_Union`] ?? []];
    const members = only.types.filter(({ kind }) => kind !== "null").map((branch) => {
      const tag = tagOf(branch, branches);
      if (tag > MOST_TAGS) {
        throw new SofaError(`The union in ${slot.field} has had over ${MOST_TAGS} branches`, {
          hint: "FlatBuffers has one byte for the tag. Group the branches in records.",
        });
      }
      const { name } = branches[tag - 1];
      const wire = (branch.kind === "record" ? wireOf : boxOf)(branch, `${path}_${name}`);
      return { name, tag, wire };
    });
    unions[`${path}_Union`] = branches;
    return { kind: "union", type, path: `${path}_Union`, of: members };
  }

  function boxOf(type: Type, path: string): Wire {
    return { kind: "box", type, path, value: wireOf(type, path) };
  }

  return { wire: slot.boxed ? boxOf(type, "_Box") : wireOf(type, ""), unions };
}

/** Finds the branch among those that the union has had, or adds it. */
function tagOf(branch: Type, branches: Branch[]): number {
  const type = signature(branch);
  const known = branches.findIndex((each) => each.type === type);
  if (known >= 0) return known + 1;
  const label = "schema" in branch ? branch.schema.name : type.match(/\(([\w-]+)/)?.[1];
  const name = numbered(
    namePart(label ?? branch.kind),
    (name) => name === "Union" || branches.some((each) => each.name === name),
  );
  return branches.push({ name, type });
}

/** The FlatBuffers type. `nameOf` names records, enums and helpers. */
export function declared(wire: Wire, nameOf: (named: Entity | Helper) => string): string {
  if (wire.kind === "list") return `[${declared(wire.item, nameOf)}]`;
  if (wire.kind === "map") return `[${nameOf(wire)}]`;
  if (wire.kind !== "plain") return nameOf(wire);
  const only = nonNull(wire.type);
  return only.kind === "record" || only.kind === "enum" ? nameOf(only) : fbType(only);
}

/** The helpers in a type, each after those that it holds. */
export function helpersOf(wire: Wire): Helper[] {
  switch (wire.kind) {
    case "plain":
      return [];
    case "list":
      return helpersOf(wire.item);
    case "map":
    case "box":
      return [...helpersOf(wire.value), wire];
    case "union":
      return [...wire.of.flatMap((member) => helpersOf(member.wire)), wire];
  }
}
