// The SQL of stores. A row of `sofa__given` is `cells`, a JSON array of texts. Bytes are in hex.

import { storageOf } from "../../view/storage.ts";
import type { Column, Link, Table } from "../../view/types.ts";
import type { SqlDialect } from "../dialect.ts";
import { StoreStatements, type StoreStep } from "../store_statements.ts";

/** The most advisory locks for one table. A lock for each key would fill the server's memory. */
const LOCKS = 1024;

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
