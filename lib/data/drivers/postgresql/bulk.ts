import { type Dialect, dialectOf } from "../../../tables/dialects/list.ts";
import { columnType } from "../../../tables/dialects/sql_type.ts";
import type { Cells } from "../../../tables/rows/root_tables.ts";
import { storageOf } from "../../../tables/view/storage.ts";
import type { Column, Table } from "../../../tables/view/types.ts";
import { type Bulk, type Match, orderOf, ownersOf, passingIndex, RefusedRow } from "../bulk.ts";
import { copier, textOf } from "./copy.ts";
import { isServerError, type ServerError, statementError } from "./errors.ts";
import type { Session } from "./session.ts";

/**
 * The spellings that `fromRows` reads, whatever the server's defaults are. Every query here goes by
 * an index, and must also while the statistics say that its table is empty.
 */
const SETTINGS = Object.entries({
  DateStyle: "'ISO, YMD'",
  TimeZone: "'UTC'",
  IntervalStyle: "iso_8601",
  bytea_output: "hex",
  extra_float_digits: 3,
  enable_seqscan: "off",
  enable_mergejoin: "off",
  enable_hashjoin: "off",
  jit: "off",
  // A policy that hides rows is then an error, and not a dump that lacks them.
  row_security: "off",
}).map(([setting, value]) => `SET LOCAL ${setting} = ${value};`).join("");

/** Any number that other programs are unlikely to lock. */
const TURN = 0x50fa10ad;

/** What only costs time while new tables fill, with the statements that drop and make it. */
const POSTPONED = `
  SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS "drop",
    format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
      pg_get_constraintdef(oid)) AS "make", contype = 'f' AS "isFirst"
  FROM pg_constraint
  WHERE contype = 'f' AND conrelid = ANY($1::regclass[])
    OR contype = 'p' AND conrelid = ANY($2::regclass[])
  UNION ALL
  SELECT format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid), false
  FROM pg_index WHERE NOT indisunique AND indrelid = ANY($1::regclass[])
  ORDER BY 3 DESC`;

/** Begins the bulk work of a transaction. `dialect` is this driver's. */
export async function openBulk(session: Session, dialect: Dialect): Promise<Bulk> {
  const { client, query, guard } = session;
  const name = ({ name }: Table | Column) => dialectOf(dialect).identifier(name);
  const names = (columns: readonly Column[]) => columns.map(name).join(", ");
  const copy = copier(client);
  /** The statements that make what was postponed. */
  const postponed: string[] = [];
  const searches = new Map<Table, number>();
  const passing: string[] = [];

  const rowsOf = (text: string, values?: readonly unknown[]) =>
    guard(async () => (await client.query({ text, values, rowMode: "array" })).rows as Cells[]);

  /** A float's shortest text may round to another float on its way through a double. */
  const selected = ({ columns }: Table) =>
    columns.map((column) => name(column) + (storageOf(column.type) === "float" ? "::float8" : ""))
      .join(", ");

  /** Rows as a query, and its parameters: a list for each column. */
  function given(columns: readonly Column[], rows: readonly Cells[]): [string, unknown[]] {
    const lists = columns.map((_, at) => `$${at + 1}::text[]`);
    const typed = columns.map((column, at) => `c${at}::${columnType(column, dialect)} AS c${at}`);
    const texts = `unnest(${lists}) AS texts(${columns.map((_, at) => `c${at}`)})`;
    return [
      `SELECT ${typed} FROM ${texts}`,
      columns.map((_, at) => rows.map((row) => textOf(row[at]))),
    ];
  }

  function where({ columns, keys }: Match): [string, unknown[]] {
    const [rows, values] = given(columns, keys);
    return columns.length === 1
      ? [`${names(columns)} = ANY($1::${columnType(columns[0], dialect)}[])`, values]
      : [`(${names(columns)}) IN (${rows})`, values];
  }

  const isMessage = (root: Table) =>
    ownersOf(root).map((column) => `${name(column)} IS NULL`).join(" AND ") || "true";

  /** Runs `work`, or else undoes it and gives the server's reason. */
  async function attempt(work: () => Promise<unknown>): Promise<ServerError | undefined> {
    await query("SAVEPOINT sofa");
    const error = await guard(() =>
      work().then(() => undefined, (error) => isRefusal(error) ? error : Promise.reject(error))
    );
    await query(`${error ? "ROLLBACK TO sofa; " : ""}RELEASE sofa`);
    return error;
  }

  function refused(table: Table, index: number, error: ServerError): RefusedRow {
    const { where = "", column, detail = "" } = error;
    const inKey = /^[^(]*\((.*?)\)=\(/.exec(detail)?.[1].replaceAll('"', "").split(", ");
    const named = table.columns.filter(({ name }) =>
      name === column || inKey?.includes(name) || where.includes(` ${name}: `)
    );
    return new RefusedRow(
      index,
      named.map(({ name }) => name),
      statementError(error, client.user!),
    );
  }

  async function catchUp(): Promise<void> {
    if (postponed.length === 0) return;
    // To check a whole foreign key, reading the tables is quicker than their indexes.
    const wholeTables = "SET LOCAL enable_seqscan = on; SET LOCAL enable_hashjoin = on;";
    await query(`${wholeTables}${postponed.splice(0).join(";")};${SETTINGS}`);
  }

  await query(SETTINGS);
  return {
    skipChecks: () => Promise.resolve(),
    takeTurn: async () => void await query(`SELECT pg_advisory_xact_lock(${TURN})`),
    lock: async (root) => void await query(`LOCK TABLE ${name(root)} IN EXCLUSIVE MODE`),

    async created(tables) {
      const listed = tables.filter(({ record }) => !record.isRoot);
      const parts = await query<{ drop: string; make: string }>(POSTPONED, [
        tables.map(regclass),
        listed.map(regclass),
      ]);
      if (parts.length > 0) await query(parts.map(({ drop }) => drop).join(";"));
      postponed.push(...parts.map(({ make }) => make).reverse());
    },

    drop: async (tables) => void await query(`CLOSE ALL; DROP TABLE ${tables.map(name)}`),

    async insert(table, rows) {
      const sql = `COPY ${name(table)} (${names(table.columns)}) FROM STDIN`;
      const error = await guard(() =>
        copy(sql, rows).then(() => undefined, (it) => isRefusal(it) ? it : Promise.reject(it))
      );
      if (!error) return;
      // The server speaks its own language, but puts the line's number after the table's name.
      const place = error.where?.split("\n").find((line) => line.includes("COPY"));
      const line = /\d+/.exec(place?.slice(place.indexOf(table.name) + table.name.length) ?? "");
      throw line ? refused(table, Number(line[0]) - 1, error) : statementError(error, client.user!);
    },

    async update(table, rows) {
      const { columns, key } = table;
      const pair = (column: Column) => `${name(column)} = given.c${columns.indexOf(column)}`;
      const changed = columns.filter((column) => !key.includes(column));
      if (changed.length === 0) return;
      const run = (some: readonly Cells[]) => {
        const [source, values] = given(columns, some);
        const text = `UPDATE ${name(table)} AS stored SET ${changed.map(pair)} ` +
          `FROM (${source}) AS given WHERE ${key.map((it) => `stored.${pair(it)}`).join(" AND ")}`;
        return client.query({ text, values });
      };
      if (!await attempt(() => run(rows))) return;
      for (const [index, row] of rows.entries()) {
        const error = await attempt(() => run([row]));
        if (error) throw refused(table, index, error);
      }
    },

    async find(root, keys) {
      searches.set(root, (searches.get(root) ?? 0) + 1);
      // Such a table has no index of its primary fields. Only its owner can make one.
      if (root.owners.length > 0 && searches.get(root) === 2) {
        const index = `${passingIndex(passing.length)}_${crypto.randomUUID().slice(0, 8)}`;
        const text = `CREATE INDEX ${index} ON ${name(root)} (${names(root.primary)}) ` +
          `WHERE ${isMessage(root)}`;
        if (!await attempt(() => client.query({ text }))) passing.push(index);
      }
      const [match, values] = where({ columns: root.primary, keys });
      const from = `FROM ${name(root)} WHERE ${match} AND ${isMessage(root)}`;
      return await rowsOf(`SELECT ${selected(root)} ${from}`, values);
    },

    async select(table, match) {
      await catchUp();
      const [condition, values] = where(match);
      return await rowsOf(
        `SELECT ${selected(table)} FROM ${name(table)} WHERE ${condition}`,
        values,
      );
    },

    async remove(table, match) {
      await catchUp();
      const [condition, values] = where(match);
      await query(`DELETE FROM ${name(table)} WHERE ${condition}`, values);
    },

    async scan(root) {
      const order = orderOf(root).map((column) =>
        `stored.${name(column)}${storageOf(column.type) === "string" ? ' COLLATE "C"' : ""}`
      );
      const cursor = `sofa_${crypto.randomUUID().slice(0, 8)}`;
      await query(
        `SET LOCAL enable_seqscan = on; DECLARE ${cursor} NO SCROLL CURSOR WITHOUT HOLD FOR ` +
          `SELECT ${selected(root)} FROM ${name(root)} AS stored WHERE ${isMessage(root)} ` +
          `ORDER BY ${order}; ${SETTINGS}`,
      );
      return (count) => rowsOf(`FETCH ${count} FROM ${cursor}`);
    },

    settle: async () =>
      void await query("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED"),

    async finish() {
      await catchUp();
      for (const index of passing.splice(0)) await query(`DROP INDEX ${index}`);
    },
  };
}

/** A table's name as a value, in which escapes are not read. */
function regclass({ name }: Table): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Whether the server said no, and the connection goes on. */
function isRefusal(error: unknown): error is ServerError {
  return isServerError(error) && error.severity !== "FATAL" && !/^(08|5[378])/.test(error.code);
}
