import type { Json } from "../../schema/types.ts";
import type { Mend } from "../drivers/structure.ts";

/** An entry of the config's `props`: the type or field, the property and its value. */
export type Prop = readonly [subject: string, property: string, value: Json];

/** Something that a database has otherwise than the tables. */
export interface Finding {
  /**
   * With an `unfit` table, messages cannot be stored or read as they are. One that only `differs`
   * takes them all. A `note` is of something that the user added, or may leave out.
   */
  readonly severity: "unfit" | "differs" | "note";
  /** The table, by its name in the database if it is there. */
  readonly table: string;
  readonly message: string;
  /** What would settle it in the config. */
  readonly props?: readonly Prop[];
  /** What would settle it in the database. */
  readonly mend?: Mend;
  /** The same, for a table or a column that has another name there. */
  readonly rename?: { readonly column?: string; readonly to: string };
}
