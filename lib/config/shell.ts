import type { $Type } from "dax";

/**
 * The type of dax's `$`, which dax documents.
 * @ignore
 */
export type Shell = $Type;
