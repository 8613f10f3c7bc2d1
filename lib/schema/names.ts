import type { NamedSchema, PrimitiveKind, PrimitiveType, Props, Schema } from "./types.ts";

/** No custom properties. Props inherit nothing, so any key is safe to look up. */
export const NO_PROPS: Props = Object.freeze(Object.create(null));

/** The bare primitive types, by name. */
export const PRIMITIVES: ReadonlyMap<string, PrimitiveType> = new Map(
  (["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as PrimitiveKind[])
    .map((kind) => [kind, { kind, props: NO_PROPS }]),
);

/** Whether this is a valid name. As in Avro's Java library, letters of any script count. */
export function isName(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) || /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(text);
}

/** The full name that `name` stands for inside `namespace`. A leading dot means no namespace. */
export function qualify(name: string, namespace: string): string {
  if (name.includes(".")) return name.lastIndexOf(".") === 0 ? name.slice(1) : name;
  return namespace ? `${namespace}.${name}` : name;
}

/** The two parts of a full name. */
export function splitName(fullname: string): { name: string; namespace: string } {
  const dot = fullname.lastIndexOf(".");
  return { name: fullname.slice(dot + 1), namespace: fullname.slice(0, Math.max(0, dot)) };
}

/** Whether a schema is a record, an enum or a fixed type. */
export function isNamed(schema: Schema): schema is NamedSchema {
  return schema.kind === "record" || schema.kind === "enum" || schema.kind === "fixed";
}

/** What a union calls this branch: a named type's full name, or else the kind. */
export function branchNameOf(schema: Schema): string {
  return isNamed(schema) ? schema.fullname : schema.kind;
}

/** Orders texts the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
