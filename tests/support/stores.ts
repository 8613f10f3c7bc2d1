// Schemas, messages and databases for the tests of generated stores. `toRows` is the reference.

import { DatabaseSync } from "node:sqlite";
import pg from "pg";
import { definitionOf } from "../../lib/model/definition_of.ts";
import { fromRows, generate, loadModel, primary, tables, toRows } from "../../mod.ts";
import { deepEqual, ok } from "./assert.ts";
import { openPostgres } from "./postgres.ts";
import type { Project } from "./project.ts";
import { Random } from "./random.ts";
import { randomSchema } from "./random_schema.ts";
import { hasValue, randomValue } from "./random_value.ts";
import { RELATIONAL_CASES } from "./relational_cases.ts";
import { array, enumOf, map, modelOf, record } from "./schemas.ts";
import { openSqlite } from "./sqlite.ts";

const key = (type) => ({ ...typeof type === "string" ? { type } : type, primary: true });
const logical = (type, logicalType: string, rest = {}) => ({ type, logicalType, ...rest });

/** What the relational cases lack: every kind of key on a root, and cycles with a key. */
const MORE = [
  record("more.Stamped", {
    at: key(logical("long", "timestamp-millis")),
    local: key(logical("long", "local-timestamp-micros")),
    rate: key(logical("bytes", "decimal", { precision: 6, scale: 3 })),
    hash: key({ type: "fixed", name: "Digest", size: 4 }),
    data: key("bytes"),
    on: key("boolean"),
    kind: key(enumOf("Kind", "class", "null")),
    token: key({ type: "fixed", name: "Ticket", size: 16, logicalType: "uuid" }),
    parts: array(record("Piece", { bits: map(record("Bit", { weight: "double" })) })),
  }),
  record("more.Team", {
    id: "string",
    units: array(record("Unit", { lone: ["int"], late: ["string", "null"], teams: array("Team") })),
  }),
  {
    ...record("more.Odd", {}, { table: 'what? $1 $$ \'\\ {d} `é` """' }),
    fields: [
      { name: "id", type: "int", column: "?", "sql.index": true },
      { name: "at", type: "double", column: "held" },
      { name: "kids", type: array("Odd") },
    ],
  },
];

/** The hard cases, and so many random schemas, of which most have a key. */
export function storeSchemas(count: number) {
  const random = Array.from({ length: count }, (_, seed) => {
    const schema = randomSchema(new Random(seed), { namespace: `random${seed}`, defaults: false });
    if (seed % 5 > 0) schema.fields.unshift({ name: "id", type: seed % 2 ? "long" : "string" });
    return schema;
  });
  return {
    schemas: [...RELATIONAL_CASES.flatMap(({ schemas = [] }) => schemas), ...MORE, ...random],
    roots: [...RELATIONAL_CASES.flatMap(({ roots = [] }) => roots), "more.Team"],
  };
}

/** Runs some generators, and `sql` for both databases. Gives the model, and what was written. */
export async function generateStores(project: Project, { schemas, roots = [] }, generators) {
  project.write({ "schemas/all.avsc": schemas });
  const sql = ["postgresql", "sqlite"]
    .map((dialect) => ({ path: "sql", id: dialect, options: { dialect } }));
  await generate({ schemas: ["schemas"], roots, generators: [...generators, ...sql] }, {
    basePath: project.dir,
    onWarning() {},
  });
  return await loadModel(project.path("schemas"), { roots });
}

/** A new database with the project's tables. SQLite's is a file, which others can open too. */
export async function openTables(project: Project, dialect: string) {
  const path = project.path(`${crypto.randomUUID()}.db`);
  const db = dialect === "sqlite" ? openSqlite(path) : await openPostgres();
  const schema = project.read(`db/${dialect}/schema.sql`);
  if (dialect === "sqlite") await db.exec(`PRAGMA synchronous = OFF; BEGIN; ${schema}; COMMIT`);
  else await db.exec(schema);
  const url = db.jdbcUrl?.replace(/^jdbc:postgresql:\/\/(.*)\?.*/, "postgres://postgres@$1");
  return { path, url: url ?? `sqlite:${path}`, jdbcUrl: `jdbc:sqlite:${path}`, ...db };
}

/** A connection as an application has it. SQLite's has no foreign keys, as in most drivers. */
export async function connect({ url, path }, settings = "") {
  if (url.startsWith("sqlite:")) {
    const connection = new DatabaseSync(path, { enableForeignKeyConstraints: false });
    connection.exec(settings);
    return { connection, [Symbol.asyncDispose]: () => Promise.resolve(connection.close()) };
  }
  const connection = new pg.Client(url);
  await connection.connect();
  await connection.query(settings);
  return { connection, [Symbol.asyncDispose]: () => connection.end() };
}

const VALUES = {
  postgresql: { nul: false, years: [-4712, 270_000] },
  sqlite: { nul: false, negativeZero: false, years: [-270_000, 270_000] },
};

/**
 * For each root, some messages that a database can hold. Those in `after` have the keys of those in
 * `before`, and the one in `gone` is to be deleted. A root with no key has only `after`.
 */
export function storeCases(model, dialect: string, count = 5) {
  const random = new Random(11);
  const roots = tables(model).filter(({ record }) => record.isRoot)
    .filter(({ record }) => hasValue(definitionOf(record)));
  const cases = roots.map(({ record }) => {
    const key = primary(record).map(({ name }) => name);
    const keyOf = (message) => key.map((name) => message[name]);
    function some(like?) {
      for (let tries = 0; tries < 100; tries++) {
        const message = randomValue(random, definitionOf(record), VALUES[dialect]);
        for (const name of like ? key : []) message[name] = like[name];
        if (fits(record, message, dialect)) return [message];
      }
      return [];
    }
    const all = Array.from({ length: count + 1 }, () => some()).flat();
    if (key.length === 0) return { record, key, keyOf, before: [], after: all, gone: [] };
    const before = [...new Map(all.map((it) => [canonical(keyOf(it)), it])).values()];
    const after = before.slice(1).map((message) => some(message)[0] ?? message);
    return { record, key, keyOf, before, after, gone: before.slice(0, 1) };
  });
  ok(cases.every(({ after }) => after.length > 0));
  return cases;
}

function fits(record, message, dialect: string) {
  try {
    const cells = Object.values(toRows(record, message, { dialect })).flat().flatMap(Object.values);
    // An interval has signed months and days.
    const spans = cells.map((cell) => /^P(\d+)M(\d+)DT/.exec(cell) ?? []);
    return dialect === "sqlite" || !spans.some(([, a, b]) => Math.max(a, b) >= 2 ** 31);
  } catch {
    return false;
  }
}

/** A text that is equal for equal values. The order of a map counts. */
export function canonical(value) {
  return JSON.stringify(value, (_key, each) => {
    if (each instanceof Map) return [...each];
    if (each instanceof Uint8Array) return each.join();
    return ["bigint", "number"].includes(typeof each) ? Deno.inspect(each) : each;
  });
}

/** Checks that a database has just the rows that `toRows` gives for `after`, ids included. */
export async function expectRows(project: Project, db, dialect: string, cases) {
  await using reference = await openTables(project, dialect);
  async function insert(chosen) {
    for (const { record, after } of chosen) {
      for (const message of after) await reference.insert(toRows(record, message, { dialect }));
    }
    return await reference.dump();
  }
  const actual = await db.dump();
  // The ids below a root with no key are random.
  const [keyed, keyless] = [true, false]
    .map((wanted) => cases.filter(({ key }) => key.length > 0 === wanted));
  for (const [table, rows] of Object.entries(await insert(keyed))) {
    const held = new Set(actual[table].map(canonical));
    deepEqual(rows.map(canonical).filter((row) => !held.has(row)), [], table);
  }
  const expected = await insert(keyless);
  for (const table in expected) deepEqual(actual[table].length, expected[table].length, table);
  for (const { record, after } of keyless) {
    deepEqual(fromRows(record, actual).map(canonical).sort(), after.map(canonical).sort());
  }
}

/** A root of each kind that is locked in its own way: by its key, by an id, and by unique values. */
export const SHOP = [
  record("shop.Order", {
    id: "long",
    note: "string",
    items: array(record("Item", {
      sku: "string",
      parts: array(record("Part", { name: "string" })),
    })),
  }),
  record("shop.Category", { id: "long", note: "string", children: array("Category") }),
  {
    type: "record",
    name: "shop.Account",
    fields: [
      { name: "id", type: "long" },
      { name: "email", type: "string", "sql.unique": true, "sql.length": 8 },
      { name: "roles", type: array(record("Role", { name: "string" })) },
    ],
  },
  {
    type: "record",
    name: "shop.Reading",
    fields: [
      { name: "id", type: "long" },
      { name: "value", type: "double", default: 0 },
      { name: "at", type: ["null", logical("long", "timestamp-micros")], default: null },
      {
        name: "price",
        type: ["null", logical("bytes", "decimal", { precision: 4, scale: 2 })],
        default: null,
      },
      { name: "ratio", type: ["null", logical("bytes", "big-decimal")], default: null },
      { name: "data", type: ["null", "bytes"], default: null },
      { name: "day", type: ["null", logical("int", "date")], default: null },
    ],
  },
];

/** The rows that an earlier release of the application left, when `Category` was in `old`. */
export function rowsUnderOldName(dialect: string) {
  const old = modelOf([{ ...SHOP[1], name: "old.Category" }]).get("old.Category");
  const leaf = (id: bigint) => ({ id, note: "old", children: [] });
  return toRows(old, { ...leaf(77n), children: [{ ...leaf(1n), children: [leaf(77n)] }] }, {
    dialect,
  });
}
