// The tables of a live database, in terms that all drivers share.

import type { Constraint } from "../../tables/changes/constraints.ts";
import type { TableState } from "../../tables/changes/state.ts";
import type { Stored } from "../../tables/view/storage.ts";

/** A column that a database has. */
export interface LiveColumn {
  readonly name: string;
  /** Its type, as the dialect would spell it where that has the type. */
  readonly type: string;
  readonly nullable: boolean;
  /** The expression that fills it where an insert leaves it out. */
  readonly default?: string;
  /** Whether the database makes its values, and takes none from an insert. */
  readonly computed: boolean;
  /** The most characters that the database lets in. */
  readonly length?: number;
}

/** A foreign key that a database has. */
export interface LiveForeignKey {
  readonly name?: string;
  readonly columns: readonly string[];
  readonly owner: string;
  readonly references: readonly string[];
  readonly cascades: boolean;
  readonly deferred: boolean;
}

/** An index that a database has, other than that of the primary key. */
export interface LiveIndex {
  readonly name: string;
  /** Empty if it has an expression or a condition, so that it cannot stand for one of ours. */
  readonly columns: readonly string[];
  readonly unique: boolean;
}

/** A check that a database has. */
export interface LiveCheck {
  readonly name?: string;
  readonly condition: string;
  /** If it holds one column to a list of texts, those. */
  readonly list?: { readonly column: string; readonly symbols: readonly string[] };
}

/** A table that a database has. */
export interface LiveTable {
  readonly name: string;
  readonly columns: readonly LiveColumn[];
  readonly key?: { readonly name?: string; readonly columns: readonly string[] };
  readonly foreignKeys: readonly LiveForeignKey[];
  readonly indexes: readonly LiveIndex[];
  readonly checks: readonly LiveCheck[];
  readonly triggers: readonly string[];
}

/**
 * How a column's type suits what it should store: it is the `same`, it only has `finer` times, it
 * is `wider` in another way, or it is an `other` one, which would refuse or change values.
 */
export type Fit = "same" | "finer" | "wider" | "other";

/** A change that makes a table what it should be. Its names are those that the database has. */
export type Mend =
  | { readonly kind: "table" }
  | { readonly kind: "column" | "type" | "nullability" | "optional"; readonly column: string }
  | {
    readonly kind: "constraint";
    readonly constraint: Constraint;
    /** The name of the one that is in its way. */
    readonly replaces?: string;
  };

/** The changes of one table. */
export interface Mending {
  readonly name: string;
  readonly wanted: TableState;
  readonly live?: LiveTable;
  readonly mends: readonly Mend[];
}

/** What a driver knows of the structure of its databases. */
export interface Inspector {
  /** The tables that a statement reaches by their bare names. */
  tables(): Promise<LiveTable[]>;
  /** Two names are one to the database if this gives the same for them. */
  fold(name: string): string;
  fit(column: LiveColumn, stored: Stored): Fit;
  /** The statements that make these changes, for a user to read and run. */
  mend(tables: readonly Mending[]): Promise<string[]>;
}
