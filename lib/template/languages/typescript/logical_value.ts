import { SofaError } from "../../../diagnostics/sofa_error.ts";
import type { FixedEntity } from "../../../model/types.ts";
import { definitionOf } from "../../../model/definition_of.ts";
import { conversionOf } from "../../../values/logical.ts";
import type { DefaultValue, PrimitiveType } from "../../../schema/types.ts";
import { ValueError } from "../../../values/value_error.ts";

/**
 * The JavaScript value of a default, which Avro gives in the underlying type: a string for a
 * decimal, a UUID or a date, a `Date` for `timestamp-millis`, and an object for a duration.
 * Any other is returned as it is.
 *
 * ```ts
 * import { logicalValue } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(logicalValue({ kind: "int", logicalType: "date", props: {} }, 1), "1970-01-02");
 * ```
 *
 * @throws {SofaError} if the logical type has no such value.
 */
export function logicalValue(
  type: PrimitiveType | FixedEntity,
  underlying: DefaultValue,
): DefaultValue | Date {
  const conversion = conversionOf(type.kind === "fixed" ? definitionOf(type) : type);
  try {
    return conversion ? conversion.toValue(underlying) as DefaultValue | Date : underlying;
  } catch (error) {
    throw error instanceof ValueError ? new SofaError(error.reason) : error;
  }
}
