import type { DefaultValue } from "../../schema/types.ts";
import type { Field, RecordEntity, Type } from "../../model/types.ts";

/**
 * The table of a root or a dependent. It is the same under every generator's naming.
 *
 * A row stands for one message of a root, or for one element of an owner's list or map. To split a
 * record into rows, fill its added columns (see {@link ColumnPurpose}) and walk `members`.
 */
export interface Table {
  /** Its name: at most 63 bytes, and distinct from the others' in any case. */
  readonly name: string;
  /** The record that a row holds. */
  readonly record: RecordEntity;
  /** All its columns: `id`, owners' keys, `position`, `mapKey`, `element`, then the fields. */
  readonly columns: readonly Column[];
  /** Its primary key: the added `id` if it has one, and else `primary`. */
  readonly key: readonly Column[];
  /** The columns of the fields that `primary(record)` gives, in order. There may be none. */
  readonly primary: readonly Column[];
  /** Those that `sql.index`, `sql.unique` and `sql.indexes` ask for. A foreign key has one too. */
  readonly indexes: readonly Index[];
  /** Where each field of the record goes, in the order of the fields. */
  readonly members: readonly Member[];
  /**
   * The lists and maps whose elements are its rows. A row has the columns of exactly one of them
   * set. If the record is also a root, a row with none set is a message of its own.
   */
  readonly owners: readonly Link[];
  /** The lists and maps that it owns, those in its embedded records too. */
  readonly owned: readonly Link[];
}

/** An index of a table. */
export interface Index {
  /** Its name, unless the database was adopted with another. */
  readonly name: string;
  /** Its columns, in order. */
  readonly columns: readonly Column[];
  /** Whether no two rows may have the same values in them, apart from rows with a NULL there. */
  readonly unique: boolean;
}

/**
 * What a column is for.
 *
 * - `value`: the value of the field at `path`. Null where a record on that path is null.
 * - `presence`: a boolean, never null: whether the nullable embedded record, list or map at `path`
 *   is there. False also where a record above it is null.
 * - `id`: the added UUID of every dependent, and of a root with no primary fields. See below.
 * - `owner`: a copy of the column `references` of the owner's row.
 * - `position`: an int, the place in the list or map, from 0. Null in the row of a root.
 * - `mapKey`: a string, the key in the owner's map. Null in a row that is in no map.
 * - `element`: a boolean, never null, which a table has if an owner's elements are nullable. False
 *   in the row of a null element, in which every `value` is null and every `presence` false.
 *   True in any other row, also in that of a root.
 *
 * The `id` of a message with no primary fields is a random UUID. Any other is a version 5 UUID, made
 * from the row's place or its primary values. The manual's page on formats has the recipe under
 * "Row ids". Databases hold these ids, so it never changes.
 */
export type ColumnPurpose =
  | "value"
  | "presence"
  | "id"
  | "owner"
  | "position"
  | "mapKey"
  | "element";

/** A column of a table. */
export interface Column {
  /** Its name: at most 63 bytes, and distinct from the others' in any case. */
  readonly name: string;
  /** What it is for. */
  readonly purpose: ColumnPurpose;
  /**
   * The type of its values. Unless `json` holds, that is a primitive other than `null`, an enum or
   * a fixed type. An optional `T` is given as `T`.
   */
  readonly type: Type;
  /**
   * Whether it holds a value of `type` as a text in Avro's JSON encoding: lists and maps of other
   * than records, wide unions, a record inside itself, and the type `null`. A null is SQL's NULL.
   */
  readonly json: boolean;
  /** The most characters (code points) that its strings may have, from `sql.length`. */
  readonly length?: number;
  /** Whether it can be NULL: its field is nullable, or not every row has that field. */
  readonly nullable: boolean;
  /**
   * For `value` and `presence`, the fields that lead to it from the table's record, outermost
   * first; their `aliases` are its earlier names. Empty for the others.
   */
  readonly path: readonly Field[];
  /** For `owner`, the column of the owner's key that it copies. */
  readonly references?: Column;
  /** Its field's default, if every row has that field. */
  readonly default?: DefaultValue;
  /** Its field's documentation, or what an added column is for. */
  readonly doc?: string;
}

/** Where a field of a record goes, told apart by `kind`. */
export type Member = ColumnMember | EmbeddedMember | OwnedMember;

/** A field that is one column. */
export interface ColumnMember {
  /** Always `"column"`. */
  readonly kind: "column";
  /** The field. */
  readonly field: Field;
  /** The column of its value. */
  readonly column: Column;
}

/** A one-to-one record, whose fields are in the same row. */
export interface EmbeddedMember {
  /** Always `"embedded"`. */
  readonly kind: "embedded";
  /** The field. */
  readonly field: Field;
  /** The record that it holds. */
  readonly record: RecordEntity;
  /** Where each field of that record goes. They may differ from one place to the next. */
  readonly members: readonly Member[];
  /** If the field is nullable, the column that tells null from a record of nulls. */
  readonly presence?: Column;
}

/** A list or map of records, whose elements are rows. */
export interface OwnedMember {
  /** Always `"owned"`. */
  readonly kind: "owned";
  /** The field. */
  readonly field: Field;
  /** How those rows point back. */
  readonly link: Link;
  /** If the field is nullable, the column of the owner that tells null from empty. */
  readonly presence?: Column;
}

/** An owning field, as the foreign key from the table of its elements to that of its owner. */
export interface Link {
  /** The Avro full name of the owner's record and the names in `path`, joined by dots. */
  readonly name: string;
  /** Whether the field is a list or a map. */
  readonly kind: "array" | "map";
  /** The table that has the field. It may be `table` itself, as in a tree. */
  readonly owner: Table;
  /** The fields that lead from the owner's record to the owning field, which is the last. */
  readonly path: readonly Field[];
  /** The table of the elements. */
  readonly table: Table;
  /** The foreign key: a column of `table` for each column of the owner's `key`, in that order. */
  readonly columns: readonly Column[];
  /** Whether an element can be null. */
  readonly nullableElements: boolean;
}
