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
  /** The texts that a registry has, if `source` is joined from several. */
  readonly parts?: readonly Source[];
  /** A registry's id of the schema. */
  readonly id?: number;
}

/** A subject or a version of a registry that a catalog has not loaded, and why. */
export interface PassedOver {
  /** The subject. */
  readonly subject: string;
  /** The version, unless it is the whole subject. */
  readonly version?: number;
  /** The version's id. */
  readonly id?: number;
  /** `false` if the version is soft-deleted. */
  readonly enabled?: boolean;
  /** Why, such as `"it is a PROTOBUF schema, not Avro"`. */
  readonly reason: string;
}

/** Is told what a load leaves out. */
export type PassOver = (what: PassedOver) => void;

/** Why a schema that a store has is of no use. */
export interface Unreadable {
  readonly reason: string;
  /** Whether asking again may give another answer. */
  readonly mayPass?: boolean;
}

/** Where a catalog keeps its versions. A store knows nothing of their compatibility. */
export interface Store {
  readonly framing: Framing;
  /** Whether other programs add to it by their own rules, and readers need not be in it. */
  readonly isShared?: boolean;
  /** The subject that a schema is added to. */
  subjectOf(fullname: string): string;
  /** Every version, or those of one subject. */
  load(subject?: string, passOver?: PassOver): Promise<StoredVersion[]>;
  /**
   * Adds a version, whole or not at all, and gives its number. It gives `undefined`, and changes
   * nothing, if someone else has taken the number `version` meanwhile.
   */
  add(subject: string, version: number, text: string): Promise<number | undefined>;
  setEnabled(subject: string, version: number, enabled: boolean): Promise<void>;
  /** The schema that a value's key names, for a store that can tell without loading everything. */
  find?(key: string): Promise<Source | Unreadable | undefined>;
  /** The subjects that there are, loaded or not. */
  subjects?(): Promise<string[]>;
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
