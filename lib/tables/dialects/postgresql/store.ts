// The SQL of stores. A row of `sofa__given` is `cells`, a JSON array of texts. Bytes are in hex.

import type { Logical } from "../../../schema/types.ts";
import { type Storage, storageOf } from "../../view/storage.ts";
import type { Column, Link, Table } from "../../view/types.ts";
import type { SqlDialect } from "../dialect.ts";
import { StoreStatements, type StoreStep } from "../store_statements.ts";

/** The most advisory locks for one table. A lock for each key would fill the server's memory. */
const LOCKS = 1024;

/** A value that a column of any coarser type would round. */
const FINEST: Partial<Record<Storage, string>> = {
  "float": "0.1",
  "double": "0.12345678901234568",
  "big-decimal": "1e-40",
  "time-millis": "00:00:00.001",
  "time-micros": "00:00:00.000001",
  "timestamp-millis": "2000-01-01T00:00:00.001Z",
  "timestamp-micros": "2000-01-01T00:00:00.000001Z",
  "local-timestamp-millis": "2000-01-01T00:00:00.001",
  "local-timestamp-micros": "2000-01-01T00:00:00.000001",
};

/** The statements of a store for PostgreSQL. */
export class PostgresqlStore extends StoreStatements {
  constructor(readonly dialect: SqlDialect, root: Table, tables: readonly Table[]) {
    super(root, tables);
  }

  protected name(name: string): string {
    return this.dialect.identifier(name);
  }

  protected given({ type }: Column, index: number): string {
    const storage = storageOf(type);
    const text = `cells->>${index}`;
    if (storage === "bytes") return `decode(${text}, 'hex')`;
    // The type has no length or precision here, since a cast would cut a value to them.
    return storage === "string" ? text : `(${text})::${this.dialect.type({ storage })}`;
  }

  /** No form here depends on a setting of the session, such as `DateStyle`. */
  protected shown(column: Column): string {
    const name = this.name(column.name);
    const part = (unit: string) => `extract(${unit} FROM ${name})::numeric`;
    switch (storageOf(column.type)) {
      case "boolean":
        return `${name}::integer::text`;
      case "float":
      case "double":
        return `encode(float8send(${name}), 'hex')`;
      case "bytes":
        return `encode(${name}, 'hex')`;
      case "timestamp-millis":
      case "timestamp-micros":
        return `to_json(${name} AT TIME ZONE 'UTC') #>> '{}'`;
      case "date":
      case "local-timestamp-millis":
      case "local-timestamp-micros":
        return `to_json(${name}) #>> '{}'`;
      case "duration":
        return `'P' || ${part("year")} * 12 + ${part("month")}\n  || 'M' || ${part("day")}\n` +
          `  || 'DT' || ${part("hour")} * 3600 + ${part("minute")} * 60\n` +
          `  + ${part("second")} || 'S'`;
      default:
        return `${name}::text`;
    }
  }

  /** A recursive query may name itself only once. */
  protected descend(links: readonly Link[]): string[] {
    const terms = links.map((link) => `${this.ids(link)}\nWHERE ${this.follows(link)}`);
    const below = `LATERAL (\n${terms.join("\nUNION ALL\n")}\n) AS below`;
    return [`SELECT below.* FROM sofa__owned AS owner, ${below}`];
  }

  /** With `IN`, the planner guesses at many ids and reads the whole table. */
  protected among(id: string, query: string): string {
    return `${id} = ANY (ARRAY(${query}))`;
  }

  /**
   * PostgreSQL rounds a value to its column, as it would before a migration that widens one. So
   * each column that could is tried with a variable of its type. A domain may refuse that value.
   */
  protected override checks(): StoreStep[] {
    const trials = this.tables.flatMap((table) =>
      table.columns.flatMap(({ name, type }) => {
        const storage = storageOf(type);
        const { scale } = type as Logical;
        const finest = storage === "decimal" && scale ? `1e-${scale}` : FINEST[storage];
        if (finest === undefined) return [];
        const wanted = this.dialect.type({ storage });
        const value = `'${finest}'::${wanted}`;
        const place = this.dialect.text(`${table.name}.${name}`);
        // PL/pgSQL takes no name with escapes here.
        const column = [table.name, name].map((it) => `"${it.replaceAll('"', '""')}"`).join(".");
        return `DECLARE sofa__held ${column}%TYPE\n  := ${value};\n` +
          `BEGIN IF sofa__held::${wanted} <> ${value}\n` +
          `  THEN sofa__coarse := ${place}; END IF; END;`;
      })
    );
    if (trials.length === 0) return [];
    const body = [
      "DECLARE sofa__coarse text; BEGIN",
      ...trials,
      "IF sofa__coarse IS NOT NULL THEN RAISE datatype_mismatch USING MESSAGE =",
      "  'The column ' || sofa__coarse || ' would round values. Migrate the database first';",
      "END IF;",
      "EXCEPTION WHEN integrity_constraint_violation THEN NULL; END",
    ].join("\n");
    let quote = "$$";
    while (body.includes(quote)) quote = `$_${quote.slice(1)}`;
    return [{ sql: `DO ${quote}\n${body}\n${quote}` }];
  }

  /**
   * The upsert locks a message, also a new one, and all writers take those locks in one order.
   * Each later statement then sees what the writer before committed. Foreign keys delete the rest.
   */
  protected replace(): StoreStep[] {
    const { key, columns, indexes } = this.root;
    const needsLocks = key[0].purpose === "id" || indexes.some(({ unique }) => unique);
    const order = `\nORDER BY ${key.map((column) => columns.indexOf(column) + 1).join(", ")}`;
    return [
      ...needsLocks ? [this.#lock()] : [],
      ...this.remove(),
      this.upsert(needsLocks ? "" : order),
      ...this.clear("saved"),
    ];
  }

  /**
   * An upsert is not enough where writers may give one message different ids, or where the second
   * of two may fail on another unique index.
   */
  #lock(): StoreStep {
    const { name, primary } = this.root;
    const key = primary.map((_, index) => `(cells->>${index})`).join(" || ");
    const slots = `SELECT DISTINCT hashtext(${key}) & ${LOCKS - 1} AS slot FROM sofa__given`;
    return {
      given: "changed",
      sql: `SELECT count(pg_advisory_xact_lock(hashtext(${this.dialect.text(name)}), slot))\n` +
        `FROM (${slots} ORDER BY 1) AS slots`,
    };
  }
}
