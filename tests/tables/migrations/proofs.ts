// What must hold on every database, however its migrations are applied.

import { fromRows, generate, loadModel, tables, toRows } from "../../../mod.ts";
import { definitionOf } from "../../../lib/model/definition_of.ts";
import { rootTables } from "../../../lib/tables/rows/root_tables.ts";
import { deepEqual, equal, ok } from "../../support/assert.ts";
import { openPostgres, quoted } from "../../support/postgres.ts";
import { Project } from "../../support/project.ts";
import { Random } from "../../support/random.ts";
import { hasValue, randomValue } from "../../support/random_value.ts";
import { openSqlite } from "../../support/sqlite.ts";

export const OPEN = { postgresql: openPostgres, sqlite: openSqlite };

/** What each database can hold. */
export const VALUES = {
  postgresql: { nul: false, years: [-4000, 200_000] },
  sqlite: { nul: false, nonFinite: false, negativeZero: false, years: [-200_000, 200_000] },
};

/** A folder in which the generators run on one version of the schemas after another. */
export class Versions extends Project {
  warnings: string[] = [];
  /** Those of the last run that say what happens to stored data. */
  impacts = [];
  /** That of the `sql` generator. */
  tool?: string;

  constructor(readonly dialect = "postgresql", readonly withLiquibase = false) {
    super();
  }

  /** Generates from `schemas` or `paths`, and gives the model and the new SQL migrations. */
  async run({ schemas, paths = [this.path("schemas.avsc")], roots = [], filters, ...options }) {
    if (schemas) this.write({ "schemas.avsc": schemas });
    const generators = [
      { path: "sql", filters, options: { tool: this.tool, ...options, dialect: this.dialect } },
      ...this.withLiquibase ? [{ path: "liquibase", options }] : [],
    ];
    const before = this.migrations();
    this.impacts = [];
    const onWarning = ({ message, impact }) => {
      this.warnings.push(message);
      if (impact) this.impacts.push(impact);
    };
    await generate({ schemas: paths, roots, generators }, { basePath: this.dir, onWarning });
    const added = this.migrations().filter((path) => !before.includes(path));
    const model = await loadModel(paths, { roots });
    return { model, added, sql: added.map((path) => this.read(path)).join("") };
  }

  migrations() {
    return this.list("db/sql/migrations").filter((path) => path.endsWith(".sql"));
  }
}

/** Inserts seeded messages of every root, and gives them by root. */
export async function insertMessages(db, dialect, model, count = 12) {
  const random = new Random(7);
  const inserted = new Map();
  for (const { record, name, key } of tables(model)) {
    if (!record.isRoot || !hasValue(definitionOf(record))) continue;
    const byKey = new Map();
    for (let n = 0; n < count; n++) {
      const message = randomValue(random, definitionOf(record), VALUES[dialect]);
      const rows = toRows(record, withShortSpans(message), { dialect });
      const text = key.map((column) => String(rows[name][0][column.name])).join("\0");
      if (byKey.has(text)) continue;
      byKey.set(text, message);
      await db.insert(rows);
    }
    inserted.set(record, [...byKey.values()]);
  }
  return inserted;
}

/** An interval has signed months and days. */
function withShortSpans(message) {
  if (message.span) { for (const part of ["months", "days"]) message.span[part] %= 2 ** 31; }
  return message;
}

/** Checks that the database holds just these messages, in any order. */
export async function expectMessages(db, entity, expected) {
  const canonical = (message) =>
    Deno.inspect(message, {
      depth: 100,
      sorted: true,
      iterableLimit: Infinity,
      strAbbreviateSize: Infinity,
    });
  const sorted = (list) =>
    list.map((each) => [canonical(each), each]).sort(([a], [b]) => a < b ? -1 : 1).map((e) => e[1]);
  deepEqual(sorted(fromRows(entity, await db.dump())), sorted(expected));
}

/** Messages go in and come out whole, and deleting the roots leaves no row. */
export async function roundTrip(db, dialect, model) {
  const inserted = await insertMessages(db, dialect, model);
  ok(inserted.size > 0);
  for (const [entity, messages] of inserted) await expectMessages(db, entity, messages);
  for (const { name, record, owners } of tables(model)) {
    const isMessage = owners.map(({ columns }) => `${quoted(columns[0].name)} IS NULL`);
    const where = ["true", ...isMessage].join(" AND ");
    if (record.isRoot) await db.exec(`DELETE FROM ${quoted(name)} WHERE ${where}`);
  }
  const rows = await db.dump();
  for (const { name } of tables(model)) equal(rows[name].length, 0, name);
}

const CATALOG = {
  postgresql: [
    `SELECT relname, attname, format_type(atttypid, atttypmod), attnotnull,
       pg_get_expr(adbin, adrelid), col_description(attrelid, attnum), obj_description(attrelid)
     FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
       LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
     WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND attnum > 0
       AND NOT attisdropped`,
    `SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint
     WHERE connamespace = 'public'::regnamespace AND contype <> 'n'`,
    `SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'`,
  ],
  sqlite: [
    `SELECT t.name AS t, c.name, c.type, c."notnull", c.dflt_value, c.pk
     FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`,
    `SELECT t.name, k."table", k."from", k."to", k.on_delete
     FROM sqlite_schema t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table'`,
    `SELECT t.tbl_name, t.name AS i, c.seqno, c.name
     FROM sqlite_schema t, pragma_index_info(t.name) c WHERE t.type = 'index' AND t.sql NOT NULL`,
    `SELECT t.name, i.name AS i, i."unique" FROM sqlite_schema t, pragma_index_list(t.name) i
     WHERE t.type = 'table' AND i.origin = 'c'`,
    `SELECT * FROM pragma_foreign_key_check`,
  ],
};

/** All that a database says of its tables, apart from the order of their columns. */
export async function catalogOf(db, dialect) {
  const lines = [];
  for (const sql of CATALOG[dialect]) {
    for (const row of await db.query(sql)) lines.push(Object.values(row).join(" | "));
  }
  if (dialect === "sqlite") {
    for (const { name, sql } of db.query("SELECT * FROM sqlite_schema WHERE type = 'table'")) {
      const rules = sql.match(/CHECK \(length\(.*? <= \d+|CHECK \(.*?\)\)|DEFERRABLE|STRICT$/g);
      lines.push(...(rules ?? []).map((rule) => `${name} | ${rule}`));
    }
  }
  return lines.filter((line) => !/^(databasechangelog|flyway_|sofa__migrations)/.test(line)).sort();
}

/** The migrated tables equal those that today's schema.sql makes. */
export async function expectFresh(db, project: Versions) {
  await using fresh = await OPEN[project.dialect]();
  await fresh.exec(project.read("db/sql/schema.sql"));
  deepEqual(await catalogOf(db, project.dialect), await catalogOf(fresh, project.dialect));
}

/** Each message is found by the key that it has today. */
async function expectKeys(db, dialect, record, messages) {
  const { name, primary } = rootTables(record).root;
  for (const message of primary.length > 0 ? messages : []) {
    const [row] = toRows(record, message, { dialect })[name];
    const where = primary.map(({ name }) =>
      `${quoted(name)} = '${String(row[name]).replaceAll("'", "''")}'`
    );
    equal((await db.query(`SELECT 1 FROM ${quoted(name)} WHERE ${where.join(" AND ")}`)).length, 1);
  }
}

/** Fills the first version, and takes it through the others. `apply` runs the new migrations. */
export async function migrate(
  db,
  project: Versions,
  [{ upgrade: _upgrade, ...first }, ...later],
  apply = (sql) => db.exec(sql),
) {
  const start = await project.run(first);
  await apply(start.sql);
  let [[, messages]] = await insertMessages(db, project.dialect, start.model);
  for (const { upgrade = (message) => message, root, ...version } of later) {
    const written = project.snapshot("db/sql/migrations");
    const { model, added, sql } = await project.run(version);
    equal(added.length, 1);
    for (const [path, text] of Object.entries(written)) equal(project.read(path), text);
    deepEqual((await project.run(version)).added, []);

    await apply(sql);
    messages = messages.map(upgrade);
    const record = root ? model.get(root) : tables(model)[0].record;
    await expectMessages(db, record, messages);
    await expectKeys(db, project.dialect, record, messages);
    await expectFresh(db, project);
  }
}
