// SQLite's types, SQL and forms of values.

import { Buffer } from "node:buffer";
import { ValueError } from "../../../values/value_error.ts";
import type { Storage } from "../../view/storage.ts";
import type { Form, SqlDialect } from "../dialect.ts";
import { Statements } from "../statements.ts";
import { timeForms } from "../time_forms.ts";
import { forFlyway, steps } from "./steps.ts";
import { SqliteStore } from "./store.ts";

/** All else is `TEXT`: also a decimal, which SQLite would round. */
const TYPES: Partial<Record<Storage, string>> = {
  "boolean": "INTEGER",
  "int": "INTEGER",
  "long": "INTEGER",
  "float": "REAL",
  "double": "REAL",
  "bytes": "BLOB",
  "timestamp-nanos": "INTEGER",
  "local-timestamp-nanos": "INTEGER",
};

const FORMS: Partial<Record<Storage, Form>> = {
  ...timeForms((date, rest) => date + rest),
  boolean: Number,
};

function plain(value: unknown): unknown {
  if (Number.isNaN(value)) throw new ValueError("SQLite cannot hold NaN");
  if (Object.is(value, -0)) throw new ValueError("SQLite cannot hold -0");
  return value;
}

/** The dialect of SQLite. */
export const sqlite: SqlDialect = {
  type: ({ storage }) => TYPES[storage] ?? "TEXT",
  condition: (column, { length }) => length ? `length(${column}) <= ${length}` : undefined,
  identifier: (name) => `"${name.replaceAll('"', '""')}"`,
  text(text) {
    const quoted = `'${text.replaceAll("'", "''")}'`;
    const joined = quoted.replace(/\p{Cc}/gu, (found) => `' || char(${found.charCodeAt(0)}) || '`);
    return joined === quoted ? quoted : `(${joined})`;
  },
  literal: (value) =>
    value instanceof Uint8Array
      ? `X'${Buffer.from(value).toString("hex")}'`
      : String(value).replace("Infinity", "9e999"),
  randomUuid: "lower(printf('%s-%s-4%.3s-%.1s%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), " +
    "hex(randomblob(2)), substr('89ab', 1 + (random() & 3)), hex(randomblob(2)), hex(randomblob(6))))",
  tableOptions: " STRICT",
  // A constraint cannot be changed, so a name would only go stale.
  namesConstraints: false,
  keepsComments: false,
  store: (root, tables) => new SqliteStore(sqlite, root, tables).sql(),
  form: (storage) => FORMS[storage] ?? plain,
  steps: (applied) => steps(new Statements(sqlite), applied),
  forFlyway,
};
