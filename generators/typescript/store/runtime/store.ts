import { AvroError, decode, encode, type Writer } from "./avro.ts";
import { addTo, RowJoiner } from "./join.ts";
import {
  type Cell,
  cellsAt,
  type DialectName,
  identityOf,
  type Layout,
  type PlanSql,
} from "./plan.ts";
import { type Session, sessionOn, type StoreConnection } from "./sessions.ts";
import { RowSplitter, type SplitRow } from "./split.ts";

/** Where a root's fields go, and the SQL for that. */
export type StorePlan = { readonly layout: Layout } & Readonly<Record<DialectName, PlanSql>>;

/** What a store needs of its root's class. */
export interface StoredClass<Message, Input> {
  encode(value: Input): Uint8Array;
  decode(bytes: Uint8Array): Message;
}

/**
 * Saves, finds and deletes whole messages. Each call does all of its work or none, inside the
 * connection's transaction if it has one. A value that cannot be stored or read is an AvroError.
 */
export class MessageStore<Message, Input> {
  readonly #session: Session;
  readonly #type: StoredClass<Message, Input>;
  readonly #layout: Layout;
  readonly #sql: PlanSql;

  constructor(connection: StoreConnection, type: StoredClass<Message, Input>, plan: StorePlan) {
    this.#session = sessionOn(connection);
    this.#type = type;
    this.#layout = plan.layout;
    this.#sql = plan[this.#session.dialect];
  }

  /** Stores a message, in place of the one with its key. */
  async save(message: Input): Promise<void> {
    await this.#save([this.#split(message)]);
  }

  /** Stores all of the messages or none. Of several with one key, the last stays. */
  async saveAll(messages: Iterable<Input>): Promise<void> {
    const all = [...messages].map((message, index) => {
      try {
        return this.#split(message);
      } catch (error) {
        if (!(error instanceof AvroError)) throw error;
        throw new AvroError(`[${index}]${error.path && "."}${error.path}`, error.reason);
      }
    });
    if (all.length > 0) await this.#save(all);
  }

  /** The function writes the primary fields. */
  protected async findByKey(writeKey: (out: Writer) => void): Promise<Message | undefined> {
    const rows = await this.#session.read(this.#sql.find!, this.#key(writeKey));
    if (rows.length === 0) return undefined;
    return this.#type.decode(encode((out) => new RowJoiner(this.#layout, rows, out).message(), 0));
  }

  protected async deleteByKey(writeKey: (out: Writer) => void): Promise<boolean> {
    const keys = [this.#key(writeKey)];
    return await this.#write(new Map([["changed", keys], ["deleted", keys]]));
  }

  #split(message: Input): SplitRow[] {
    return this.#read(this.#type.encode(message), (splitter) => splitter.message());
  }

  #key(writeKey: (out: Writer) => void): Cell[] {
    return this.#read(encode(writeKey, 0), (splitter) => splitter.key());
  }

  #read<T>(bytes: Uint8Array, take: (splitter: RowSplitter) => T): T {
    const { dialect } = this.#session;
    return decode((input) => take(new RowSplitter(this.#layout, dialect, input)), bytes, 0);
  }

  #save(messages: readonly SplitRow[][]): Promise<boolean> | boolean {
    const { tables, root } = this.#layout;
    const { primary, columns } = tables[root]!;
    const keyAndId = columns[0]!.purpose === "id" ? [...primary, 0] : primary;
    const latest = new Map<string, SplitRow[]>();
    for (const rows of messages) {
      const key = identityOf(cellsAt(rows[0]!.cells, keyAndId));
      latest.delete(key);
      latest.set(key, rows);
    }
    const given = new Map<string | number, Cell[][]>();
    for (const [first, ...others] of latest.values()) {
      addTo(given, "changed", cellsAt(first!.cells, primary));
      addTo(given, "saved", cellsAt(first!.cells, keyAndId));
      addTo(given, "messages", first!.cells);
      for (const { table, cells } of others) addTo(given, tables.indexOf(table), cells);
    }
    return this.#write(given);
  }

  /** The rows for the statements are given by the names under which the plan asks for them. */
  #write(all: ReadonlyMap<string | number, Cell[][]>): Promise<boolean> | boolean {
    const steps = this.#sql.write.filter(({ given }) => given === undefined || all.has(given));
    return this.#session.write(steps.map(({ given, sql }) => (
      { sql, rows: given === undefined ? undefined : all.get(given), deletes: given === "deleted" }
    )));
  }
}
