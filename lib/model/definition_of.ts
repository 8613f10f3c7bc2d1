import type { NamedSchema } from "../schema/types.ts";
import type { Entity } from "./types.ts";

/** The resolved schema behind an entity, of which templates see only the names. */
export function definitionOf(entity: Entity): NamedSchema {
  return entity.schema as NamedSchema;
}
