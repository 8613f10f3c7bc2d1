// The tables at one moment, in the terms that the lock file keeps.

import type { RecordShapes, Shape } from "./shape.ts";

/** A column. */
export interface ColumnState {
  /** Its field's path (`a.b`), that with `?` for a presence flag, or else `#` and its purpose. */
  readonly from: string;
  readonly type: Shape;
  /** `"record"` where its field is required, but not every row has the record with that field. */
  readonly nullable?: true | "record";
  /** A literal in SQL. */
  readonly default?: string;
  readonly doc?: string;
}

/** A list or map whose elements are a table's rows. */
export interface OwnerState {
  readonly record: string;
  /** The path of the owning field. */
  readonly field: string;
  /** The owner's table, unless the filters leave it out. */
  readonly table?: string;
  /** Each column of the foreign key, with the column that it refers to. */
  readonly columns: { readonly [name: string]: string };
  readonly map?: true;
  readonly nullElements?: true;
  /** The owner's rows are inserted later, as the two tables own each other. */
  readonly deferred?: true;
}

/** A table, apart from its columns. */
export interface TableHead {
  readonly record: string;
  readonly root?: true;
  readonly doc?: string;
  readonly key: readonly string[];
  readonly owners?: readonly OwnerState[];
  readonly indexes?: readonly IndexState[];
}

/** An index that a property asks for. */
export interface IndexState {
  readonly columns: readonly string[];
  readonly unique?: true;
}

/** A table. */
export interface TableState {
  readonly head: TableHead;
  readonly columns: ReadonlyMap<string, ColumnState>;
}

/** All tables by name, and the records that their JSON columns hold. */
export interface Snapshot {
  readonly tables: ReadonlyMap<string, TableState>;
  readonly records: RecordShapes;
}
