// Which of the runtime's forms a type has: for generated code, and for values that SOFA holds.

import { branchNameOf } from "../../schema/names.ts";
import type { Logical, PrimitiveKind, RecordSchema, Schema } from "../../schema/types.ts";
import { isTagged } from "../values.ts";
import { precisionOf } from "./precision.ts";
import { json, type JsonForm, jsonScalars } from "./runtime/forms.ts";

/** A primitive or fixed type, of a schema or of a model. */
export type Scalar =
  & Logical
  & ({ readonly kind: PrimitiveKind } | { readonly kind: "fixed"; readonly size: number });

/** How values are held. By default a long is a `bigint`, and logical types are converted. */
export interface Holding {
  readonly long?: "bigint" | "number";
  readonly logicalTypes?: boolean;
}

/** The function that makes a scalar's form, and its arguments. */
export function scalarCall(
  type: Scalar,
  { long = "bigint", logicalTypes = true }: Holding,
): [keyof typeof jsonScalars, ...(string | number)[]] {
  const { logicalType, precision = 0, scale = 0 } = type;
  const size = type.kind === "fixed" ? [type.size] : [];
  switch (logicalType) {
    case undefined:
      if (type.kind === "long") return ["long", long];
      return [type.kind === "fixed" ? "bytes" : type.kind, ...size];
    case "decimal":
      return logicalTypes
        ? ["decimal", precision, scale]
        : ["rawDecimal", precision, scale, ...size];
    case "big-decimal":
      return [logicalTypes ? "bigDecimal" : "rawBigDecimal"];
    case "uuid":
      return [type.kind !== "fixed" ? "string" : logicalTypes ? "uuid" : "rawUuid"];
    case "date":
      return [logicalTypes ? "date" : "rawDate"];
    case "duration":
      return [logicalTypes ? "duration" : "rawDuration"];
    case "time-millis":
      return ["time", 3, "int"];
    case "time-micros":
      return ["time", 6, long];
    default: {
      const { digits, zone } = precisionOf(logicalType);
      const isDate = logicalTypes && logicalType === "timestamp-millis";
      return ["timestamp", digits, zone, isDate ? "Date" : long];
    }
  }
}

/** The form of a scalar. */
export function scalarForm(type: Scalar, holding: Holding): JsonForm {
  const [name, ...rest] = scalarCall(type, holding);
  return (jsonScalars[name] as (...rest: (string | number)[]) => JsonForm)(...rest);
}

/** The form of any type. The caller gives those of records, and must not recurse to make them. */
export function formOf(type: Schema, recordForm: (type: RecordSchema) => JsonForm): JsonForm {
  switch (type.kind) {
    case "record":
      return recordForm(type);
    case "enum": {
      const indexes = new Map<unknown, number>(type.symbols.map((symbol, at) => [symbol, at]));
      return json.symbol({ symbols: type.symbols, indexes });
    }
    case "array":
    case "map":
      return json[type.kind](formOf(type.elementType, recordForm));
    case "union": {
      const branches = type.types.filter(({ kind }) => kind !== "null")
        .map((branch) => [branchNameOf(branch), formOf(branch, recordForm)] as const);
      const form = isTagged(type) || branches.length === 0
        ? json.tagged(...branches)
        : branches[0][1];
      return branches.length < type.types.length ? json.optional(form) : form;
    }
    default:
      return scalarForm(type, {});
  }
}
