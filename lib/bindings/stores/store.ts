import type { Source } from "../../diagnostics/diagnostic.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import type { Framing } from "../framing.ts";

/** A version as a store keeps it. */
export interface StoredVersion {
  /** What its versions are counted under. Outside a registry, this is the schema's full name. */
  readonly subject: string;
  readonly version: number;
  readonly enabled: boolean;
  /** Schema JSON that needs no other, under the name that messages show for it. */
  readonly source: Source;
  /** A registry's id of the schema. */
  readonly id?: number;
}

/** Where a catalog keeps its versions. A store knows nothing of their compatibility. */
export interface Store {
  readonly framing: Framing;
  /** The subject that a schema is added to. */
  subjectOf(fullname: string): string;
  /** Every version, or those of one subject. */
  load(subject?: string): Promise<StoredVersion[]>;
  /**
   * Adds a version, whole or not at all, and gives its number. It gives `undefined`, and changes
   * nothing, if someone else has taken the number `version` meanwhile.
   */
  add(subject: string, version: number, text: string): Promise<number | undefined>;
  setEnabled(subject: string, version: number, enabled: boolean): Promise<void>;
  /** The schema that a value's key names, for a store that can tell without loading everything. */
  find?(key: string): Promise<Source | undefined>;
  close?(): void;
}

/** The version of the layout of folder and Deno KV catalogs. */
export const FORMAT = 1;

/** Refuses a catalog that a later release wrote. */
export function checkFormat(format: unknown, location: string): void {
  if (format === FORMAT) return;
  throw new SofaError(`${location} is a catalog of format ${format}, not of format ${FORMAT}`, {
    hint: "Upgrade SOFA to open it.",
  });
}
