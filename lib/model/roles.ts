import { compareText, isNamed } from "../schema/names.ts";
import type { NamedSchema, RecordSchema, Schema } from "../schema/types.ts";
import { components } from "./cycles.ts";
import type { Role } from "./types.ts";

/** How a record stands to the others. It is the same under every naming. */
export interface Relations {
  readonly dependencies: readonly NamedSchema[];
  readonly owners: readonly RecordSchema[];
  readonly isRoot: boolean;
  readonly isOwner: boolean;
}

/** All named types, in the order of their full names, and the relations of the records. */
export interface Graph {
  readonly schemas: readonly NamedSchema[];
  readonly relations: ReadonlyMap<NamedSchema, Relations>;
}

interface Node extends Relations {
  readonly schema: RecordSchema;
  readonly owners: RecordSchema[];
  /** The other records that it refers to, and that refer to it. */
  readonly uses: Node[];
  readonly users: Node[];
  isRoot: boolean;
  isOwner: boolean;
}

/** Finds who refers to whom, who owns whom, and the roots. `roots` are full names. */
export function analyse(schemas: readonly NamedSchema[], roots: readonly string[] = []): Graph {
  const nodes = new Map<NamedSchema, Node>();
  const chosen = new Set(roots);
  for (const schema of schemas) {
    if (schema.kind !== "record") continue;
    const dependencies = new Set<NamedSchema>();
    for (const field of schema.fields) collectNamed(field.type, dependencies);
    nodes.set(schema, {
      schema,
      dependencies: [...dependencies],
      owners: [],
      uses: [],
      users: [],
      isRoot: chosen.has(schema.fullname),
      isOwner: false,
    });
  }

  for (const node of nodes.values()) {
    for (const dependency of node.dependencies) {
      const used = nodes.get(dependency);
      if (!used || used === node) continue;
      node.uses.push(used);
      used.users.push(node);
    }
    for (const field of node.schema.fields) {
      const owned = ownedBy(field.type);
      if (!owned) continue;
      node.isOwner = true;
      const { owners } = nodes.get(owned)!;
      if (owners.at(-1) !== node.schema) owners.push(node.schema);
    }
  }

  // A record outside any cycle is a group of one, so one rule serves both.
  for (const group of components([...nodes.values()], (n) => n.uses, (n) => n.users)) {
    const inside = new Set(group);
    const reached = group.some((n) => n.isRoot || n.users.some((user) => !inside.has(user)));
    if (!reached) group.reduce((a, b) => rootOrder(a, b) <= 0 ? a : b).isRoot = true;
  }
  return { schemas, relations: nodes };
}

/** The role of a named type; an enum or fixed type has no relations. */
export function roleOf(relations: Relations | undefined): Role {
  if (relations?.isRoot) return "root";
  if (relations?.isOwner) return "owner";
  return relations?.owners.length ? "dependent" : "child";
}

/** The record that a type is a list or map of. Either may be nullable. */
export function ownedBy(type: Schema): RecordSchema | undefined {
  const collection = withoutNull(type);
  if (collection.kind !== "array" && collection.kind !== "map") return undefined;
  const element = withoutNull(collection.elementType);
  return element.kind === "record" ? element : undefined;
}

/** The `T` of `["null", T]`; any other type as it is. */
export function withoutNull(type: Schema): Schema {
  if (type.kind !== "union") return type;
  const others = type.types.filter(({ kind }) => kind !== "null");
  return others.length === 1 ? others[0] : type;
}

/** In a cycle, the likeliest root stands on its own in a file, and is in nobody's list. */
function rootOrder(a: Node, b: Node): number {
  const isListed = (node: Node) => node.owners.some((owner) => owner !== node.schema);
  return Number(b.schema.topLevel) - Number(a.schema.topLevel) ||
    Number(isListed(a)) - Number(isListed(b)) ||
    compareText(a.schema.fullname, b.schema.fullname);
}

function collectNamed(type: Schema, into: Set<NamedSchema>): void {
  if (isNamed(type)) into.add(type);
  else if (type.kind === "union") type.types.forEach((branch) => collectNamed(branch, into));
  else if (type.kind === "array" || type.kind === "map") collectNamed(type.elementType, into);
}
