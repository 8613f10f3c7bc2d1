import type { Mapping } from "../logical.ts";

/** For values that only pass through: a record is an array, and no logical type is converted. */
export const UNDERLYING: Mapping = {
  records: { create: (_schema, values) => values, valuesOf: (_schema, values) => values as [] },
  conversionOf: () => undefined,
};
