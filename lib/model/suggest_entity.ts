import { nearest, quote } from "../diagnostics/suggest.ts";
import type { Entity } from "./types.ts";

/** A hint with the full name that `name` is a slip for, or the simple name of. */
export function suggestEntity(
  name: string,
  entities: readonly Pick<Entity, "schema">[],
): string | undefined {
  const near = entities.find(({ schema }) => schema.name === name)?.schema.fullname ??
    nearest(name, entities.map(({ schema }) => schema.fullname));
  return near && `Did you mean ${quote(near)}?`;
}
