import { RUNTIME } from "./runtime.generated.ts";

/**
 * The source of the class `MapperSupport`, for `javaRuntimeFile`. It has what mappers and stores
 * share: the ids of rows, Avro's JSON encoding, and checks that a value fits its logical type.
 *
 * ```ts
 * import { javaMapperSupport } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * match(javaMapperSupport(), /^public final class MapperSupport /m);
 * ```
 */
export function javaMapperSupport(): string {
  return RUNTIME["MapperSupport.java"];
}
