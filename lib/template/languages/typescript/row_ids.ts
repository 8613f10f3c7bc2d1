import { RUNTIME } from "../../../tables/rows/runtime.generated.ts";

/**
 * The code with which SOFA computes the ids of rows, as the text of a TypeScript module with no
 * imports. It exports `idName`, which makes a text a part of a name, and `rowId`, the id of a name.
 *
 * ```ts
 * import { tsRowIds } from "@sofa/cli/template";
 * import { match } from "node:assert/strict";
 *
 * match(tsRowIds(), /^export function rowId\(/m);
 * ```
 */
export function tsRowIds(): string {
  return RUNTIME["row_ids.ts"];
}
