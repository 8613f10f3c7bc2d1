import type { Cells } from "../../tables/rows/root_tables.ts";
import type { Column, Table } from "../../tables/view/types.ts";
import type { DatabaseError } from "./database_error.ts";

/** The rows that have one of some keys in some columns. */
export interface Match {
  readonly columns: readonly Column[];
  /** Each has a value for each column: in the dialect's form, or as it was read. */
  readonly keys: readonly Cells[];
}

/**
 * Many rows at a time, inside one transaction. Rows are written in the dialect's form, and read as
 * `fromRows` takes them. What fails throws a `DatabaseError`, or a {@link RefusedRow}.
 */
export interface Bulk {
  /**
   * Comes first. Where foreign keys cost much, it stops checking them if `isSafe` says that rows
   * meet them by their making.
   */
  skipChecks(isSafe: () => Promise<boolean>): Promise<void>;
  /** Waits for every other run that may make tables, and keeps them waiting. */
  takeTurn(): Promise<void>;
  /** Keeps other writers from a root's messages until the transaction ends. */
  lock(root: Table): Promise<void>;
  /** Says that the transaction made these tables, so that their indexes may wait for `finish`. */
  created(tables: readonly Table[]): Promise<void>;
  drop(tables: readonly Table[]): Promise<void>;
  insert(table: Table, rows: readonly Cells[]): Promise<void>;
  /** Gives the rows with the same keys these values. Those before a refused one stay written. */
  update(table: Table, rows: readonly Cells[]): Promise<void>;
  /** The rows of the messages with these primary values. */
  find(root: Table, keys: readonly Cells[]): Promise<Cells[]>;
  select(table: Table, match: Match): Promise<Cells[]>;
  /** Deletes rows, and all that they own. */
  remove(table: Table, match: Match): Promise<void>;
  /** What gives so many more rows of a root's messages, in the order of {@link orderOf}. */
  scan(root: Table): Promise<(count: number) => Promise<Cells[]>>;
  /** Makes the checks that wait for the end of a transaction, so that they do not pile up. */
  settle(): Promise<void>;
  /** Comes last before a commit. */
  finish(): Promise<void>;
}

/** The database would not take one of the rows that it was given. */
export class RefusedRow extends Error {
  /** `columns` are the names of those that are at fault, as far as the database says. */
  constructor(
    readonly index: number,
    readonly columns: readonly string[],
    override readonly cause: DatabaseError,
  ) {
    super(cause.message);
  }
}

/** The columns that messages are sorted by. Text sorts by code points, and all else by value. */
export function orderOf(root: Table): readonly Column[] {
  return root.primary.length > 0 ? root.primary : root.key;
}

/** The columns that are all NULL in the row of a message, and not in that of an element. */
export function ownersOf(root: Table): Column[] {
  return root.owners.map(({ columns }) => columns[0]);
}

/** The index by which a load finds the messages of a root that is also listed, while it runs. */
export const passingIndex = (number: number): string => `sofa__loading_${number}`;
