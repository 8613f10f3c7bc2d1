import type { SQLInputValue, StatementSync } from "node:sqlite";
import { type Dialect, dialectOf } from "../../../tables/dialects/list.ts";
import { type Cells, slotsOf } from "../../../tables/rows/root_tables.ts";
import { storageOf } from "../../../tables/view/storage.ts";
import type { Column, Table } from "../../../tables/view/types.ts";
import { type Bulk, orderOf, ownersOf, passingIndex, RefusedRow } from "../bulk.ts";
import { DatabaseError } from "../database_error.ts";
import { postponeIndexes } from "./postponed.ts";
import type { Session } from "./session.ts";

/** All three runtimes have this method, but not all their types. */
type Statement = StatementSync & { setReturnArrays(enabled: boolean): void };

/** Ids are hashes, so each new row lands on any page of their index. */
const INSERT_CACHE = "PRAGMA cache_size = -32768";
/** A sort takes as much memory again as the cache may. */
const USUAL_CACHE = "PRAGMA cache_size = -4096";
/** A first batch of so many rows is taken for the start of a large load. */
const MANY_ROWS = 500;
/** The values of one INSERT. More would only make it slower to prepare. */
const VALUES = 500;

/** Begins the bulk work of a transaction. `dialect` is this driver's. */
export async function openBulk(session: Session, dialect: Dialect): Promise<Bulk> {
  const { database, guard } = session;
  const name = ({ name }: Table | Column) => dialectOf(dialect).identifier(name);
  const names = (columns: readonly Column[]) => columns.map(name).join(", ");
  const equal = (columns: readonly Column[]) => columns.map((column) => `${name(column)} = ?`);
  const isMessage = (root: Table) => ownersOf(root).map((column) => `${name(column)} IS NULL`);
  const statements = new Map<string, StatementSync>();
  const passing = new Map<Table, string>();
  const scans: Iterator<unknown>[] = [];
  const begun = new Set<Table>();
  /** The statements that make the indexes that were postponed. */
  const postponed: string[] = [];

  let checksKeys = true;

  const answer = (sql: string) => (prepared(sql).all() as unknown as Cells[])[0][0];

  /** This setting changes only between transactions. Nothing is written yet. */
  function checkKeys(isOn: boolean): void {
    database.exec(`ROLLBACK; PRAGMA foreign_keys = ${checksKeys = isOn}; BEGIN IMMEDIATE`);
  }

  /** Comes before a table's first rows. A check of foreign keys needs the indexes. */
  function begin(table: Table, count: number): void {
    begun.add(table);
    database.exec(INSERT_CACHE);
    if (checksKeys || count < MANY_ROWS) return;
    if (answer(`SELECT EXISTS (SELECT 1 FROM ${name(table)})`)) return;
    postponed.push(...postponeIndexes(session, table));
  }

  function catchUp(): void {
    if (postponed.length === 0) return;
    for (const sql of [USUAL_CACHE, ...postponed.splice(0), INSERT_CACHE]) database.exec(sql);
  }

  function prepared(sql: string): StatementSync {
    if (!statements.has(sql)) {
      const statement = session.prepare(sql) as Statement;
      statement.setReturnArrays(true);
      statements.set(sql, statement);
    }
    return statements.get(sql)!;
  }

  /** Some runtimes cut a text at a NUL. As bytes it is refused. */
  const selected = ({ columns }: Table) =>
    columns.map((column) => {
      const [text, bytes] = [name(column), `CAST(${name(column)} AS BLOB)`];
      const isFree = column.purpose !== "id" && column.type.kind === "string";
      return isFree ? `iif(instr(${bytes}, x'00'), ${bytes}, ${text})` : text;
    }).join(", ");

  /** The rows of a statement that is run for each key. */
  const forEach = (sql: string, keys: readonly Cells[]) =>
    guard(() => {
      const statement = prepared(sql);
      const rows: Cells[] = [];
      for (const key of keys) {
        for (const row of statement.all(...key as SQLInputValue[])) {
          rows.push(row as unknown as Cells);
        }
      }
      return rows;
    });

  /** Runs `work`. If SQLite refuses a row, `index` says which. */
  async function writing(table: Table, work: () => void, index: () => number): Promise<void> {
    try {
      await guard(work);
    } catch (error) {
      if (
        !(error instanceof DatabaseError) || !/constraint|cannot store|too big/.test(error.message)
      ) {
        throw error;
      }
      const named = error.message.split(/[,:] | column /);
      const columns = table.columns.filter(({ name }) => named.includes(`${table.name}.${name}`));
      throw new RefusedRow(index(), columns.map(({ name }) => name), error);
    }
  }

  await guard(() => database.exec(USUAL_CACHE));
  return {
    // A transaction that writes has the whole database, so there is nothing to wait for or lock.
    takeTurn: () => Promise.resolve(),
    lock: () => Promise.resolve(),
    created: () => Promise.resolve(),
    settle: () => Promise.resolve(),

    async skipChecks(isSafe) {
      if (!await isSafe()) return;
      await guard(() => checkKeys(false));
      // Another program may have come between the two transactions.
      if (!await isSafe()) await guard(() => checkKeys(true));
    },

    drop: (tables) =>
      guard(() =>
        database.exec(tables.map((table) => `DROP TABLE ${name(table)};`).reverse().join(""))
      ),

    insert(table, rows) {
      const width = table.columns.length;
      // To undo a statement of several rows, SQLite copies each page that it touches. It needs
      // no undoing with OR FAIL, unless foreign keys are checked.
      const most = checksKeys ? 1 : Math.ceil(VALUES / width);
      const insertOf = (count: number) =>
        prepared(
          `INSERT OR FAIL INTO ${name(table)} (${names(table.columns)}) ` +
            `VALUES ${Array(count).fill(`(${Array(width).fill("?")})`)}`,
        );
      let [at, isSingle] = [0, false];
      return writing(table, () => {
        if (!begun.has(table)) begin(table, rows.length);
        const values = new Array<SQLInputValue>(most * width);
        for (const many = insertOf(most); most > 1 && at + most <= rows.length; at += most) {
          for (let row = 0, to = 0; row < most; row++) {
            const cells = rows[at + row] as SQLInputValue[];
            for (let slot = 0; slot < width; slot++) values[to++] = cells[slot];
          }
          many.run(...values);
        }
        isSingle = true;
        for (const one = insertOf(1); at < rows.length; at++) {
          one.run(...rows[at] as SQLInputValue[]);
        }
      }, () => at + (isSingle ? 0 : Number(answer("SELECT changes()"))));
    },

    update(table, rows) {
      const changed = table.columns.filter((column) => !table.key.includes(column));
      if (changed.length === 0) return Promise.resolve();
      const slots = slotsOf(table, [...changed, ...table.key]);
      let at = 0;
      return writing(table, () => {
        const statement = prepared(
          `UPDATE ${name(table)} SET ${equal(changed)} WHERE ${equal(table.key).join(" AND ")}`,
        );
        for (; at < rows.length; at++) {
          statement.run(...slots.map((slot) => rows[at][slot] as SQLInputValue));
        }
      }, () => at);
    },

    async find(root, keys) {
      // Such a table has no index of its primary fields.
      if (root.owners.length > 0 && !passing.has(root)) {
        const index = passingIndex(passing.size);
        const target = `${name(root)} (${names(root.primary)}) WHERE ${
          isMessage(root).join(" AND ")
        }`;
        await guard(() => database.exec(`CREATE INDEX ${index} ON ${target}`));
        passing.set(root, index);
      }
      const from = name(root) + (passing.has(root) ? ` INDEXED BY ${passing.get(root)}` : "");
      const conditions = [...equal(root.primary), ...isMessage(root)].join(" AND ");
      return await forEach(`SELECT ${selected(root)} FROM ${from} WHERE ${conditions}`, keys);
    },

    async select(table, { columns, keys }) {
      await guard(catchUp);
      return await forEach(
        `SELECT ${selected(table)} FROM ${name(table)} WHERE ${equal(columns).join(" AND ")}`,
        keys,
      );
    },

    async remove(table, match) {
      await guard(catchUp);
      const pending = [{ table, ...match }];
      for (const { table, columns, keys } of pending) {
        const below = checksKeys ? [] : table.owned;
        const sql = `DELETE FROM ${name(table)} WHERE ${equal(columns).join(" AND ")}` +
          (below.length > 0 ? ` RETURNING ${names(table.key)}` : "");
        const gone = await forEach(sql, keys);
        if (gone.length > 0) { for (const link of below) pending.push({ ...link, keys: gone }); }
      }
    },

    async scan(root) {
      const order = orderOf(root).flatMap((column) => sortedBy(column, name(column)));
      const sql = `SELECT ${selected(root)} FROM ${name(root)} ` +
        `WHERE ${isMessage(root).join(" AND ") || "true"} ORDER BY ${order}`;
      const rows = await guard(() => prepared(sql).iterate());
      scans.push(rows);
      let isDone = false;
      return (count) =>
        guard(() => {
          const page: Cells[] = [];
          while (page.length < count && !isDone) {
            const { done = false, value } = rows.next();
            if (!(isDone = done)) page.push(value as unknown as Cells);
          }
          return page;
        });
    },

    finish: () =>
      guard(() => {
        for (const rows of scans.splice(0)) rows.return?.();
        catchUp();
        for (const index of passing.values()) database.exec(`DROP INDEX ${index}`);
      }),
  };
}

/** What sorts a column by value. Decimals are texts, and so are years, which may have a sign. */
function sortedBy(column: Column, name: string): string[] {
  const storage = storageOf(column.type);
  if (storage === "decimal") {
    const isNegative = `${name} LIKE '-%'`;
    return [
      `length(${name}) * iif(${isNegative}, -1, 1)`,
      `iif(${isNegative}, ${name}, '') DESC`,
      name,
    ];
  }
  return /date|timestamp/.test(storage) ? [`CAST(${name} AS INTEGER)`, name] : [name];
}
