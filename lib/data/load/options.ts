import type { TablesOptions } from "../messages/options.ts";

/** How `load` stores. The options mean what the flags of `sofa load` mean. */
export interface LoadOptions extends TablesOptions {
  /** The record that the files hold, where several fit. */
  readonly record?: string;
  /** With no `model`, the fields that identify a message. An empty list is no key. */
  readonly key?: readonly string[];
  /** With no `model`, whether tables are made anew for a newer schema or another key. */
  readonly rebuild?: boolean;
  /** The fields that may be dropped or changed, such as `shop.Order.note`. `"*"` allows all. */
  readonly allowLoss?: readonly string[];
  /** Is told now and then how many records of a file are read, and what share of it, if known. */
  readonly onProgress?: (file: string, records: number, share: number | undefined) => void;
}

/** What a load did with the records of one root. */
export interface Loaded {
  /** The root's full name. */
  readonly record: string;
  /** The fields that identify its messages. With none, each load adds its records again. */
  readonly key: readonly string[];
  /** Whether that key was only guessed, so that no record could replace a different one. */
  readonly isGuessed: boolean;
  /** The records that became new messages. */
  readonly added: number;
  /** Those that took the place of a different message. */
  readonly replaced: number;
  /** Those that were stored already, just as they are. */
  readonly unchanged: number;
  /** The stored messages that were carried over, if the tables were made anew. */
  readonly carried: number;
  /** Its tables, each with the rows of the added and the replacing records. */
  readonly tables: readonly { name: string; rows: number; isNew: boolean }[];
}
