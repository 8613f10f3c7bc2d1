// PostgreSQL's types and SQL. No name or value holds `${`, which Liquibase and Flyway would
// replace, and no value spans lines, whose ends git may change.

import { Buffer } from "node:buffer";
import { toAvroJson } from "../../../values/avro_json.ts";
import type { Storage } from "../../view/storage.ts";
import type { SqlDialect } from "../dialect.ts";
import { Statements } from "../statements.ts";
import { steps } from "./steps.ts";
import { PostgresqlStore } from "./store.ts";
import { form, refuseChanged } from "./values.ts";

/**
 * Nanoseconds stay a number, since a timestamp would round them, and JSON is not `jsonb`, which
 * reorders maps and changes `-0.0`.
 */
const TYPES: Record<Storage, string> = {
  "boolean": "boolean",
  "int": "integer",
  "long": "bigint",
  "float": "real",
  "double": "double precision",
  "bytes": "bytea",
  "string": "text",
  "json": "json",
  "decimal": "numeric",
  "big-decimal": "numeric",
  "uuid": "uuid",
  "date": "date",
  "time-millis": "time(3)",
  "time-micros": "time(6)",
  "timestamp-millis": "timestamp(3) with time zone",
  "timestamp-micros": "timestamp(6) with time zone",
  "timestamp-nanos": "bigint",
  "local-timestamp-millis": "timestamp(3)",
  "local-timestamp-micros": "timestamp(6)",
  "local-timestamp-nanos": "bigint",
  "duration": "interval",
};

/** The most digits that a `numeric` can declare. */
const MAX_PRECISION = 1000;
const UNSAFE = /[\\\p{Cc}\p{Zl}\p{Zp}\ufffe\uffff]|\$(?=\{)/gu;

const hex = (character: string) => character.charCodeAt(0).toString(16).padStart(4, "0");

/** The dialect of PostgreSQL. */
export const postgresql: SqlDialect = {
  type({ storage, precision, scale, length }) {
    if (length !== undefined) return `varchar(${length})`;
    const isSized = storage === "decimal" && precision! <= MAX_PRECISION;
    return isSized ? `numeric(${precision}, ${scale ?? 0})` : TYPES[storage];
  },
  identifier(name) {
    const quoted = `"${name.replaceAll('"', '""')}"`;
    if (quoted.search(UNSAFE) < 0) return quoted;
    return `U&${quoted.replace(UNSAFE, (character) => `\\${hex(character)}`)}`;
  },
  text(text) {
    const quoted = `'${text.replaceAll("'", "''")}'`;
    const escape = (found: string) => ({ "\\": "\\\\", "\n": "\\n" })[found] ?? `\\u${hex(found)}`;
    return quoted.search(UNSAFE) < 0 ? quoted : `E${quoted.replace(UNSAFE, escape)}`;
  },
  literal(value, type) {
    if (value instanceof Uint8Array) return this.text(`\\x${Buffer.from(value).toString("hex")}`);
    if (typeof value !== "number") return String(value);
    return Number.isFinite(value) ? toAvroJson(type, value) : `'${value}'`;
  },
  randomUuid: "gen_random_uuid()",
  tableOptions: "",
  namesConstraints: true,
  keepsComments: true,
  store: (root, tables) => new PostgresqlStore(postgresql, root, tables).sql(),
  form,
  refuseChanged,
  steps: (applied) => steps(new Statements(postgresql), applied),
};
