import type { FieldSchema, NamedSchema } from "../schema/types.ts";
import type { Incompatibility } from "./compatibility.ts";
import { matchFields } from "./match_fields.ts";
import { matchTypes } from "./match_types.ts";

/** A field of an old version whose values no longer reach the field that it became. */
export interface StrayedField extends Incompatibility {
  /** Whether no field gets them, or another one does. */
  readonly effect: "lost" | "misread";
}

/**
 * Tables and buffers follow a field from each version to the next, but Avro reads an old value in
 * one step. This finds where the two part, as when an alias is taken away. Each version is all its
 * named types, and `last` is the one before `next`.
 */
export function strayedFields(
  old: readonly NamedSchema[],
  last: readonly NamedSchema[],
  next: readonly NamedSchema[],
): StrayedField[] {
  const firstStep = matchTypes(old, last);
  return [...matchTypes(last, next)].flatMap(([now, between]) => {
    const first = firstStep.get(between);
    if (now.kind !== "record" || between.kind !== "record" || first?.kind !== "record") return [];
    const sources = matchFields(first.fields, between.fields);
    const readers = new Map<FieldSchema, FieldSchema>(
      [...matchFields(first.fields, now.fields)].map(([field, source]) => [source, field]),
    );
    return [...matchFields(between.fields, now.fields)].flatMap(([field, step]): StrayedField[] => {
      const source = sources.get(step);
      if (!source || readers.get(source) === field) return [];
      const reader = readers.get(source)?.name;
      return [{
        field: `${now.fullname}.${field.name}`,
        effect: reader ? "misread" : "lost",
        reason: `it was once ${source.name}, and those values now go to ${reader ?? "no field"}`,
      }];
    });
  });
}
