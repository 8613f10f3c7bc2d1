// Stores the messages of one root in batches, as if one after the other.

import { Buffer } from "node:buffer";
import { fail, isSofaError } from "../../diagnostics/sofa_error.ts";
import type { SqlDialect } from "../../tables/dialects/dialect.ts";
import { pathText } from "../../tables/migrations/snapshot.ts";
import { fromDatabase, toDatabase } from "../../tables/rows/column_value.ts";
import { type Cells, type RootTables, slotsOf } from "../../tables/rows/root_tables.ts";
import { identityOf, orderedIds } from "../../tables/rows/row_id.ts";
import { type MessageRows, type Split, splitter } from "../../tables/rows/split.ts";
import type { Table } from "../../tables/view/types.ts";
import { ValueError } from "../../values/value_error.ts";
import { type Bulk, RefusedRow } from "../drivers/bulk.ts";
import { type Origin, placeOf, refuseValue } from "../files/block.ts";
import { textOfKey } from "./key_text.ts";
import { joined, keysOf, withOwned } from "./read_messages.ts";

/** What became of the records of a root. */
export interface Counts {
  /** The records with a key that no message had, or with no key. */
  added: number;
  /** Those that took the place of a different message. */
  replaced: number;
  /** Those that were stored already, just as they are. */
  unchanged: number;
  /** The rows of the added and the replaced ones, by table. */
  readonly rows: number[];
}

/** Where a record is from, and whether it may replace a different message. */
export interface Source extends Origin {
  /** Set if it may not: what to do about that. */
  readonly onConflict?: string;
}

interface Message {
  readonly rows: MessageRows;
  readonly source: Source;
  readonly index: number;
}

/** The records of a batch that have one key. */
interface Entry {
  readonly first: Message;
  last: Message;
}

/** A message that the tables have. Its `rows` are unknown if they hold no valid message. */
interface Stored {
  readonly keys: Cells[];
  rows?: MessageRows;
}

const BATCH_ROWS = 6000;
const BATCH_BYTES = 1 << 20;
const MOST_WAITING = 50;

/** Takes records with `add`, and writes one batch while the next is being filled. */
export class MessageWriter {
  counts!: Counts;
  /** Whether a batch is being written. */
  isBusy = false;
  readonly #split: Split;
  /** The index of the root's table. */
  readonly #own: number;
  readonly #primary: readonly number[];
  #batch = new Map<unknown, Entry>();
  #rows = 0;
  #bytes = 0;
  #writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly bulk: Bulk,
    private readonly tables: RootTables,
    private readonly dialect: SqlDialect,
  ) {
    const { root, all } = tables;
    this.#split = splitter(root.record, dialect, { decoded: true, newId: orderedIds() });
    this.#own = all.indexOf(root);
    this.#primary = slotsOf(root, root.primary);
    this.forgetCounts();
  }

  forgetCounts(): void {
    this.counts = { added: 0, replaced: 0, unchanged: 0, rows: this.tables.all.map(() => 0) };
  }

  /** Whether it is time for `send`. */
  get isFull(): boolean {
    return this.#rows >= BATCH_ROWS || this.#bytes >= BATCH_BYTES;
  }

  /** Takes a decoded record, and the size of its encoding. Throws `SofaError`. */
  add(value: unknown, bytes: number, source: Source, index: number): void {
    let rows: MessageRows;
    try {
      rows = this.#split(value);
    } catch (error) {
      refuseValue(`store ${placeOf(source, index)}`, error);
    }
    const message = { rows, source, index };
    for (let at = 0; at < rows.length; at++) this.#rows += rows[at]?.length ?? 0;
    this.#bytes += bytes;
    const hasKey = this.#primary.length > 0;
    const key = hasKey ? identityOf(this.#rowOf(message), this.#primary) : this.#batch.size;
    const entry = this.#batch.get(key);
    if (!entry) return void this.#batch.set(key, { first: message, last: message });
    this.#count(message, isSame(entry.last.rows, rows), entry.last);
    entry.last = message;
  }

  /** Begins to write the batch, once the one before it is written. Throws `SofaError`. */
  async send(): Promise<void> {
    await this.#writing;
    const batch = this.#batch;
    this.#batch = new Map();
    this.#rows = this.#bytes = 0;
    if (batch.size === 0) return;
    this.isBusy = true;
    this.#writing = this.#write(batch).finally(() => this.isBusy = false);
    // Its failure is thrown by the next call.
    this.#writing.catch(() => {});
  }

  /** Waits until the database has all that was added. Throws `SofaError`. */
  async flush(): Promise<void> {
    await this.send();
    await this.#writing;
  }

  async #write(batch: ReadonlyMap<unknown, Entry>): Promise<void> {
    const { bulk, tables: { root, all } } = this;
    const stored = await this.#find(batch);
    const keySlots = slotsOf(root, root.key);
    const [changed, updated, moved]: [Message[], Set<Message>, Cells[]] = [[], new Set(), []];
    for (const [key, { first, last }] of batch) {
      const old = stored.get(key);
      const isAsStored = (message: Message) =>
        old?.rows !== undefined && isSame(old.rows, message.rows);
      this.#count(first, old && isAsStored(first));
      if (isAsStored(last)) continue;
      changed.push(last);
      if (!old) continue;
      // The row stays, and with it what users have tied to it. Only an added id can differ, if the
      // record was renamed.
      const keepsKey = root.key === root.primary ||
        (old.keys.length === 1 && old.keys[0][0] === this.#rowOf(last)[keySlots[0]]);
      if (keepsKey) updated.add(last);
      else moved.push(...old.keys);
    }

    if (moved.length > 0) await bulk.remove(root, { columns: root.key, keys: moved });
    if (updated.size > 0) {
      const messages = [...updated];
      const keys = keysOf(root, messages.map((message) => this.#rowOf(message)));
      for (const { table, columns } of root.owned) await bulk.remove(table, { columns, keys });
      await this.#update(messages);
    }
    for (const [at, table] of all.entries()) {
      const [rows, messages]: [Cells[], Message[]] = [[], []];
      for (const message of changed) {
        const own = message.rows[at] ?? [];
        for (let row = table === root && updated.has(message) ? 1 : 0; row < own.length; row++) {
          rows.push(own[row]);
          messages.push(message);
        }
      }
      if (rows.length === 0) continue;
      await bulk.insert(table, rows).catch((error) => refuseRow(error, table, messages));
    }
    await bulk.settle();
  }

  /** A row that is refused waits for the others, one of which may give up a unique value. */
  async #update(all: readonly Message[]): Promise<void> {
    const { bulk, tables: { root } } = this;
    for (let [messages, waiting] = [all, 0];;) {
      try {
        return await bulk.update(root, messages.map((message) => this.#rowOf(message)));
      } catch (error) {
        if (!(error instanceof RefusedRow)) throw error;
        const { index } = error;
        waiting = index > 0 ? 1 : waiting + 1;
        if (index + waiting >= messages.length || waiting > MOST_WAITING) {
          refuseRow(error, root, messages);
        }
        messages = [...messages.slice(index + 1), messages[index]];
      }
    }
  }

  /** The stored messages that have a key of the batch. */
  async #find(batch: ReadonlyMap<unknown, Entry>): Promise<Map<unknown, Stored>> {
    const { bulk, dialect, tables: { root } } = this;
    const stored = new Map<unknown, Stored>();
    if (this.#primary.length === 0) return stored;
    const wanted = [...batch.values()]
      .map(({ first }) => this.#primary.map((slot) => this.#rowOf(first)[slot]));
    const found = await bulk.find(root, wanted);
    if (found.length === 0) return stored;

    const rows = await withOwned(bulk, root, found);
    let messages: MessageRows[] = [];
    try {
      messages = joined(root, rows).map(this.#split);
    } catch (error) {
      // Rows that were spoilt by hand cannot be compared, and a load that may replace them mends them.
      const isStrict = [...batch.values()].some(({ first }) => first.source.onConflict);
      if (!(isSofaError(error) || error instanceof ValueError) || isStrict) throw error;
    }
    const readers = root.primary.map((
      column,
    ) => [fromDatabase(column), toDatabase(column, dialect)]);
    for (const [index, key] of keysOf(root, found).entries()) {
      const row = [...found[index]];
      this.#primary.forEach((slot, at) => row[slot] = readers[at][1](readers[at][0](row[slot])));
      const identity = identityOf(row, this.#primary);
      const twin = stored.get(identity);
      stored.set(
        identity,
        twin ? { keys: [...twin.keys, key] } : { keys: [key], rows: messages[index] },
      );
    }
    return stored;
  }

  /** `isAsBefore` is unset if no message had the key. `earlier` is the one of this batch that had. */
  #count(message: Message, isAsBefore: boolean | undefined, earlier?: Message): void {
    const { counts, tables: { root } } = this;
    if (isAsBefore) return void counts.unchanged++;
    const { rows, source, index } = message;
    if (isAsBefore === false && source.onConflict) {
      const key = textOfKey(root, root.primary, this.#rowOf(message));
      const other = earlier ? placeOf(earlier.source, earlier.index) : "an earlier message";
      fail(
        `Cannot store ${
          placeOf(source, index)
        }: it has the ${key} of ${other}, and differs from it`,
        {
          hint: source.onConflict,
        },
      );
    }
    if (isAsBefore === false) counts.replaced++;
    else counts.added++;
    for (let at = 0; at < rows.length; at++) counts.rows[at] += rows[at]?.length ?? 0;
  }

  #rowOf({ rows }: Message): Cells {
    return rows[this.#own]![0];
  }
}

/** Whether two messages have the same rows. */
function isSame(a: MessageRows, b: MessageRows): boolean {
  for (let table = 0; table < a.length; table++) {
    const [these = [], those = []] = [a[table], b[table]];
    if (these.length !== those.length) return false;
    for (let row = 0; row < these.length; row++) {
      if (!these[row].every((cell, slot) => isSameCell(cell, those[row][slot]))) return false;
    }
  }
  return true;
}

function isSameCell(a: unknown, b: unknown): boolean {
  return Object.is(a, b) ||
    (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0);
}

/** Says which record a row is of. `messages` has the message of each row. */
function refuseRow(error: unknown, table: Table, messages: readonly Message[]): never {
  if (!(error instanceof RefusedRow)) throw error;
  const { source, index } = messages[error.index];
  const record = table.record.isRoot ? "" : `${table.record.schema.fullname}.`;
  const fields = table.columns.filter(({ name }) => error.columns.includes(name))
    .map(({ name, path }) => record + (pathText(path) || name));
  const [{ message, hint }] = error.cause.diagnostics;
  fail(
    `Cannot store ${placeOf(source, index)}: ${fields.join(", ")}${
      fields.length > 0 ? ": " : ""
    }${message}`,
    { hint },
  );
}
