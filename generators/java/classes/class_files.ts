import {
  type Entity,
  type EntityContext,
  javaClass,
  JavaImports,
  rowModel,
  type TemplateFile,
} from "@sofa/cli/template";
import { adaptsPackages, checkAvroName } from "../avro/names.ts";
import { needsJpaSupport } from "../entities/jpa.ts";
import type { JavaOptions } from "../options.ts";
import { supportFiles } from "./support.ts";

const NOWHERE = new JavaImports({ namespace: "" });

/** A fixed `decimal` or `uuid` has none: it is a class of the JDK. */
export function hasClass(entity: Entity): boolean {
  return entity.kind !== "fixed" || javaClass(entity, NOWHERE) !== undefined;
}

/**
 * The file of an entity's class, if it has one in the generator's shape. In the entity shape,
 * `source` is given the flat record of a table, and is not called for an embedded record.
 */
export function classFiles<E extends Entity>(
  context: EntityContext<E, JavaOptions>,
  source: (entity: E) => string,
): TemplateFile[] {
  const { model, options } = context;
  const entity = inShape(context.entity, context);
  if (!entity || !hasClass(entity)) return [];
  if (options.avro) checkAvroName(entity, options.shape === "entities" ? rowModel(model) : model);

  const isRecord = (other: Entity) => other.kind === "record" && !!inShape(other, context);
  const isConverted = (other: Entity) =>
    other.kind === "record" && isRecord(other) && needsJpaSupport(inShape(other, context)!);
  return [
    { path: entity.filename, content: source(entity) },
    ...options.avro ? supportFiles("AvroSupport", context, isRecord) : [],
    ...options.avro && adaptsPackages(model) ? supportFiles("AdaptedData", context, isRecord) : [],
    ...options.jpa ? supportFiles("JpaSupport", context, isConverted) : [],
  ];
}

function inShape<E extends Entity>(
  entity: E,
  { model, options }: EntityContext<Entity, JavaOptions>,
): E | undefined {
  return options.shape === "entities" ? rowModel(model).of(entity) as E | undefined : entity;
}
