import type { Applied } from "../changes/change.ts";
import type { MigrationStep } from "../changes/step.ts";
import type { Scalar, Storage, Stored } from "../view/storage.ts";
import type { Table } from "../view/types.ts";
import type { StoreSql } from "./store_statements.ts";

/** Gives a row's value, never null, as drivers take it. A `ValueError` if it would not be kept. */
export type Form = (value: unknown, type: Scalar) => unknown;

/** All that differs between databases, short of a connection. */
export interface SqlDialect {
  /** The type of a column. */
  type(stored: Stored): string;
  /** The condition that holds a column, given by its quoted name, to what its type does not. */
  condition?(column: string, stored: Stored): string | undefined;
  /** A quoted name. */
  identifier(name: string): string;
  /** A string literal. */
  text(text: string): string;
  /** The literal for what a {@link Form} gave, other than a string. */
  literal(value: unknown, type: Scalar): string;
  /** The expression for a new random UUID. */
  readonly randomUuid: string;
  /** What follows the closing bracket of `CREATE TABLE`. */
  readonly tableOptions: string;
  /** Whether keys and checks are declared with their names. */
  readonly namesConstraints: boolean;
  /** Whether it has comments that a migration can change. Else docs are only `--` lines. */
  readonly keepsComments: boolean;
  /** The statements of the store for a root, whose messages have their rows in these tables. */
  store(root: Table, tables: readonly Table[]): StoreSql;
  /** The form of a column's values. It is the same for every row, so it can be looked up once. */
  form(storage: Storage): Form;
  /** Refuses a value that it would take and change. Rows for no dialect get the default's check. */
  refuseChanged?(value: unknown, storage: Storage): void;
  /** The statements of a migration. Those of a change that is in a lock file may never differ. */
  steps(applied: Applied): MigrationStep[];
  /** Such statements as Flyway can read them, if it cannot as they are. */
  forFlyway?(steps: readonly MigrationStep[]): MigrationStep[];
}
