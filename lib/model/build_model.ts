import { isNamed } from "../schema/names.ts";
import type { FieldSchema, NamedSchema, Schema } from "../schema/types.ts";
import { indexParents } from "./flatten_owners.ts";
import { type Graph, ownedBy, roleOf } from "./roles.ts";
import type { Entity, Field, Model, Names, RecordEntity, Type } from "./types.ts";

/** Gives a named type the names that one generator has for it. */
export type Namer = (schema: NamedSchema) => Names;

const models = new WeakMap<Entity, Model>();

const avroNames: Namer = ({ name, namespace, fullname }) => (
  { name, namespace, fullname, folder: ".", filename: name }
);

/** The model under one naming; by default under Avro's own. */
export function buildModel(graph: Graph, namer: Namer = avroNames): Model {
  const entities = new Map<string, Entity>();
  const entityOf = (schema: NamedSchema) => entities.get(schema.fullname)!;

  function typeOf(schema: Schema): Type {
    if (isNamed(schema)) return entityOf(schema);
    if (schema.kind === "union") {
      const nullable = schema.types.some(({ kind }) => kind === "null");
      return { kind: "union", types: schema.types.map(typeOf), nullable };
    }
    if (schema.kind !== "array" && schema.kind !== "map") return schema;
    return { kind: schema.kind, elementType: typeOf(schema.elementType), props: schema.props };
  }

  function fieldOf(field: FieldSchema): Field {
    const type = typeOf(field.type);
    const owned = ownedBy(field.type);
    return {
      name: field.name,
      type,
      nullable: type.kind === "null" || (type.kind === "union" && type.nullable),
      owned: owned && entityOf(owned) as RecordEntity,
      doc: field.doc,
      default: field.default,
      aliases: field.aliases,
      props: field.props,
    };
  }

  // Entities refer to each other, so all exist before any is filled in.
  for (const schema of graph.schemas) entities.set(schema.fullname, shell(schema, graph, namer));
  for (const [schema, { dependencies, owners }] of graph.relations) {
    if (schema.kind !== "record") continue;
    Object.assign(entityOf(schema), {
      fields: schema.fields.map(fieldOf),
      dependencies: dependencies.map(entityOf),
      owners: owners.map(entityOf),
    });
  }
  const all = [...entities.values()];
  indexParents(all);
  const model: Model = { entities: all, get: (fullname) => entities.get(fullname) };
  for (const entity of all) models.set(entity, model);
  return model;
}

/** The model that an entity is part of; `undefined` for what is no entity. */
export function modelOf(entity: Entity): Model | undefined {
  return models.get(entity);
}

function shell(schema: NamedSchema, graph: Graph, namer: Namer): Entity {
  const relations = graph.relations.get(schema);
  const base = { ...namer(schema), schema, role: roleOf(relations) };
  switch (schema.kind) {
    case "record":
      return {
        kind: "record",
        ...base,
        fields: [],
        dependencies: [],
        owners: [],
        isRoot: relations!.isRoot,
        isOwner: relations!.isOwner,
        isDependent: relations!.owners.length > 0,
        isError: schema.isError,
      };
    case "enum": {
      const { symbols, props } = schema;
      const labels = props.symbol_aliases as readonly string[] | null | undefined;
      const displayNames = labels?.length ? labels : symbols;
      return { kind: "enum", ...base, symbols, displayNames, default: schema.default };
    }
    case "fixed": {
      const { size, logicalType, precision, scale } = schema;
      return { kind: "fixed", ...base, size, logicalType, precision, scale };
    }
  }
}
