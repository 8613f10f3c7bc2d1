// The SQL of generated stores, as far as all dialects share it.
//
// A store puts `WITH sofa__given AS (…)` before a statement, with the rows that it is to work on.
// Their values are texts in the dialect's forms; a boolean is 1 or 0, and bytes and floating-point
// numbers travel as the dialect says.

import type { Column, Link, Table } from "../view/types.ts";

/**
 * The rows that a statement works on; with none of them, it does not run.
 *
 * - `deleted`, `saved`, `changed`: the primary values of those messages, or of both kinds. In
 *   `saved`, the message's id follows if it has one.
 * - `messages`: the root rows of the saved messages.
 * - a number: their other rows in the table with this index.
 */
export type Given = "deleted" | "saved" | "changed" | "messages" | number;

/** A statement of a write. The one for `deleted` returns a row for each message that was there. */
export interface StoreStep {
  /** The rows that it works on, if it takes any. */
  readonly given?: Given;
  /** Its text. */
  readonly sql: string;
}

/** All that a store says to one kind of database. */
export interface StoreSql {
  /**
   * For one message's primary values, all its rows: the index of a row's table, or -1 for the root
   * row, and then its columns. Being one statement, it sees one state under any isolation level.
   */
  readonly find?: string;
  /** The statements that save and delete messages, in order. They need one transaction. */
  readonly write: readonly StoreStep[];
}

/** Writes the statements for one root. A dialect fills in what differs. */
export abstract class StoreStatements {
  /** `tables` are all in which a message may have rows, owners first. */
  constructor(readonly root: Table, readonly tables: readonly Table[]) {}

  /** A quoted name. */
  protected abstract name(name: string): string;
  /** The value for a column, from a place in the rows of `sofa__given`. */
  protected abstract given(column: Column, index: number): string;
  /** A column's value as a store reads it. */
  protected abstract shown(column: Column): string;
  /** The terms that add to `sofa__owned` the rows that its rows own through these links. */
  protected abstract descend(links: readonly Link[]): string[];
  /** The condition that an id is one of those that a query gives. */
  protected abstract among(id: string, query: string): string;
  /** The steps of a write that come before the inserts of the dependents. */
  protected abstract replace(): StoreStep[];

  /** All the statements. */
  sql(): StoreSql {
    const inserts = this.dependents.map((table) => (
      { given: this.tables.indexOf(table), sql: this.insert(table) }
    ));
    const hasKey = this.root.primary.length > 0;
    const add = { given: "messages", sql: this.insert(this.root) } as const;
    const write = [...this.checks(), ...hasKey ? this.replace() : [add], ...inserts];
    return hasKey ? { find: this.#find(), write } : { write };
  }

  /** The steps that fail where the database's columns would change a value without a word. */
  protected checks(): StoreStep[] {
    return [];
  }

  /** The tables of a message's lists and maps. The root's may be one, as in a tree. */
  protected get dependents(): Table[] {
    const listed = new Set(this.tables.flatMap(({ owned }) => owned.map(({ table }) => table)));
    return this.tables.filter((table) => listed.has(table));
  }

  /** Whether only the root row owns others. */
  protected get isFlat(): boolean {
    return this.dependents.every(({ owned }) => owned.length === 0);
  }

  protected names(columns: readonly Column[]): string {
    return wrapped(columns.map(({ name }) => this.name(name)));
  }

  protected insert(table: Table): string {
    const values = table.columns.map((column, index) => this.given(column, index));
    return `INSERT INTO ${this.name(table.name)} (${this.names(table.columns)})\n` +
      `SELECT ${wrapped(values)}\nFROM sofa__given`;
  }

  /** The root row stays, so that its lock does, and rows of the user's that refer to it. */
  protected upsert(clause: string): StoreStep {
    const { key, columns } = this.root;
    const others = columns.filter((column) => !key.includes(column));
    const updates = (others.length > 0 ? others : key).map(({ name }) => this.name(name))
      .map((name) => `${name} = excluded.${name}`);
    const conflict = `ON CONFLICT (${this.names(key)}) DO UPDATE SET\n  ${wrapped(updates)}`;
    return { given: "messages", sql: `${this.insert(this.root)}${clause}\n${conflict}` };
  }

  /** Deletes root rows: those of deleted messages, and those with an id from an earlier name. */
  protected remove(): StoreStep[] {
    const { name, key: [id], primary } = this.root;
    const start = `DELETE FROM ${this.name(name)}\nWHERE ${this.#isGiven()}`;
    const deleted = { given: "deleted", sql: `${start}\nRETURNING 1` } as const;
    if (id.purpose !== "id") return [deleted];
    const ids = `SELECT ${this.given(id, primary.length)} FROM sofa__given`;
    return [deleted, {
      given: "saved",
      sql: `${start}\nAND ${this.name(id.name)} NOT IN (${ids})`,
    }];
  }

  /** Deletes the rows that the root rows own themselves. */
  protected clear(given: Given): StoreStep[] {
    return this.root.owned.map((link) => ({
      given,
      sql: `DELETE FROM ${this.name(link.table.name)}\nWHERE ${this.#belongs(link)}`,
    }));
  }

  /** Defines `sofa__owned`: the table and the id of each row below the root rows. */
  protected owned(): string {
    const terms = [
      ...this.root.owned.map((link) => `${this.ids(link)}\nWHERE ${this.#belongs(link)}`),
      ...this.descend(this.dependents.flatMap(({ owned }) => owned)),
    ];
    return `WITH RECURSIVE sofa__owned (sofa__table, sofa__id) AS (\n${terms.join("\nUNION\n")}\n)`;
  }

  /** The start of a query for the rows of `sofa__owned` that a link leads to. */
  protected ids({ table }: Link): string {
    const id = this.name(table.key[0].name);
    return `SELECT ${this.tables.indexOf(table)}, element.${id} ` +
      `FROM ${this.name(table.name)} AS element`;
  }

  /** The condition that `element` belongs to `owner`, a row of `sofa__owned`. */
  protected follows({ owner, columns: [column] }: Link): string {
    return `owner.sofa__table = ${this.tables.indexOf(owner)} ` +
      `AND element.${this.name(column.name)} = owner.sofa__id`;
  }

  /** The condition that a row of a table is listed in `sofa__owned`, or in a copy of it. */
  protected isIn(list: string, table: Table): string {
    const query = `SELECT sofa__id FROM ${list} WHERE sofa__table = ${this.tables.indexOf(table)}`;
    return this.among(this.name(table.key[0].name), query);
  }

  #find(): string {
    const width = Math.max(...this.tables.map(({ columns }) => columns.length));
    const select = (index: number, table: Table, condition: string) => {
      const values = Array.from({ length: width }, (_, at) => {
        const value = table.columns[at] ? this.shown(table.columns[at]) : "NULL";
        // Drivers that give a row as an object need distinct names.
        return index < 0 ? `${value} AS c${at}` : value;
      });
      return `SELECT ${wrapped([index < 0 ? "-1 AS t" : String(index), ...values])}\n` +
        `FROM ${this.name(table.name)}\nWHERE ${condition}`;
    };
    const below = (table: Table, condition: string) =>
      select(this.tables.indexOf(table), table, condition);
    const { isFlat, root } = this;
    const query = [
      select(-1, root, this.#isGiven()),
      ...isFlat
        ? root.owned.map((link) => below(link.table, this.#belongs(link)))
        : this.dependents.map((table) => below(table, this.isIn("sofa__owned", table))),
    ].join("\nUNION ALL\n");
    return isFlat ? query : `SELECT * FROM (\n${this.owned()}\n${query}\n) AS sofa__found`;
  }

  /** A message is found by its primary values. Its id changes with its record's name. */
  #isGiven(): string {
    const { primary, owners, indexes } = this.root;
    // As an expression, the owner keeps the planner off its index, which lists every message.
    const isIndexed = indexes.some(({ columns }) => primary.includes(columns[0]));
    const unowned = owners.map(({ columns: [column] }) =>
      `\nAND ${isIndexed ? this.shown(column) : this.name(column.name)} IS NULL`
    );
    return `(${this.names(primary)}) IN (${this.#givenKeys()})${unowned.join("")}`;
  }

  #givenKeys(): string {
    const values = this.root.primary.map((column, index) => this.given(column, index));
    return `SELECT ${wrapped(values)} FROM sofa__given`;
  }

  #belongs({ columns }: Link): string {
    const { name, key } = this.root;
    if (key[0].purpose !== "id") return `(${this.names(columns)}) IN (${this.#givenKeys()})`;
    const ids = `SELECT ${this.names(key)} FROM ${this.name(name)} WHERE ${this.#isGiven()}`;
    return this.among(this.names(columns), ids);
  }
}

/** A list with commas, on lines that leave room for the code around them. */
function wrapped(items: readonly string[]): string {
  let [text, used] = [items[0], items[0].length];
  for (const item of items.slice(1)) {
    const fits = used + item.length < 70;
    text += `,${fits ? " " : "\n  "}${item}`;
    used = (fits ? used : 0) + item.length + 2;
  }
  return text;
}
