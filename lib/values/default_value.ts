import { conversionOf } from "./logical.ts";
import type { FieldSchema, Schema } from "../schema/types.ts";
import { ValueError } from "./value_error.ts";
import { branchOf, isTagged, PLAIN_RECORDS, type RecordForm } from "./values.ts";

/** A field's default as a new JavaScript value. Throws a `ValueError` if it has none. */
export function defaultValue(
  field: FieldSchema,
  records: RecordForm = PLAIN_RECORDS,
  convert: typeof conversionOf = conversionOf,
): unknown {
  if (field.default === undefined) throw new ValueError("it is not set, and has no default");

  function fresh(type: Schema, value: unknown): unknown {
    switch (type.kind) {
      case "array":
        return (value as unknown[]).map((item) => fresh(type.elementType, item));
      case "map": {
        const entries = [...value as Map<string, unknown>];
        return new Map(entries.map(([key, item]) => [key, fresh(type.elementType, item)]));
      }
      case "record": {
        const given = value as Record<string, unknown>;
        return records.create(type, type.fields.map((each) => fresh(each.type, given[each.name])));
      }
      case "union": {
        const branch = type.types[branchOf(type, value)];
        if (value === null || !isTagged(type)) return fresh(branch, value);
        const tagged = value as { type: string; value: unknown };
        return { type: tagged.type, value: fresh(branch, tagged.value) };
      }
      case "float":
        return Math.fround(value as number);
      default:
        return convert(type)?.toValue(value) ??
          (value instanceof Uint8Array ? value.slice() : value);
    }
  }
  return fresh(field.type, field.default);
}
