import type { Altered, Applied } from "../../changes/change.ts";
import { constraintsOf } from "../../changes/constraints.ts";
import { type ConstraintChanges, withConstraints } from "../../changes/kept_constraints.ts";
import { splitEarly } from "../../changes/early_columns.ts";
import { storedAs } from "../../changes/shape.ts";
import type { Statements } from "../statements.ts";
import { conversionOf } from "./conversions.ts";
import type { MigrationStep } from "../../changes/step.ts";

const COPY = "sofa__copy";
const LOST = '"sofa__lost"';
/** The name of a check is all that SQLite says when it fails. */
const LOSS = '"The migration would lose rows, digits, or a column that was added by hand"';

/**
 * The statements of a migration. SQLite can rename, and add simple columns. For all else a table
 * is copied, with foreign keys off, since dropping the old one would delete the rows that it owns.
 */
export function steps(out: Statements, applied: Applied): MigrationStep[] {
  const { early, rest } = splitEarly(applied);
  const all = withConstraints(rest, out.type)
    .map((table) => ({
      ...table,
      isCopied: table.old && needsCopy(out, table, table.constraints),
      conversions: applied.format > 1 ? conversionsOf(out, table) : [],
    }));
  const existing = all.filter(({ old }) => old);
  // A key and its foreign keys are converted one after the other, and a unique index may fail.
  const mayFail = existing.some(({ isCopied, conversions, constraints }) =>
    isCopied || conversions.length > 0 || constraints.added.some(({ unique }) => unique)
  );
  const drops = applied.dropped.size > 0 || mayFail;

  if (existing.some(({ change }) => change.clear)) out.add("PRAGMA foreign_keys = ON");
  out.clear(existing);
  // Inside a caller's transaction that pragma does nothing. Then BEGIN fails, before any harm.
  if (drops) out.add("PRAGMA foreign_keys = OFF");
  if (drops) out.add("BEGIN");
  const rule = applied.format > 1 ? `\n  CONSTRAINT ${LOSS} CHECK ("rows" NOT NULL)` : " NOT NULL";
  if (mayFail) out.add(`CREATE TEMP TABLE ${LOST} ("rows" INTEGER${rule})`);

  out.addEarly(early);
  for (const name of applied.dropped.keys()) out.dropTable(name);
  const renamed = ({ kept }: ConstraintChanges) => kept.filter(([a, b]) => a.name !== b.name);
  for (const { constraints } of existing) {
    const gone = [...constraints.dropped, ...renamed(constraints).map(([old]) => old)];
    const drop = applied.format > 1 ? "DROP INDEX IF EXISTS" : "DROP INDEX";
    for (const { kind, name } of gone) if (kind === "idx") out.add(`${drop} ${out.name(name)}`);
  }
  out.renameTables(existing);
  // Before any copy, so that SQLite also changes the foreign keys that refer to these columns.
  for (const table of existing) out.renameColumns(table, inTheWay(table));

  for (const table of all) {
    const { name, change, old, now, constraints, isCopied } = table;
    const wanted = constraintsOf(name, now);
    const inline = wanted.filter(({ kind }) => kind !== "idx");
    const added = Object.entries(change.columns).filter(([, { was }]) => was === undefined);
    if (!old) out.createTable(name, now, inline);
    else if (isCopied) {
      out.createTable(COPY, now, inline);
      copyRows(out, table);
      const [before, after] = [name, COPY].map((each) =>
        `(SELECT count(*) FROM ${out.name(each)})`
      );
      out.add(`INSERT INTO ${LOST} SELECT ${before} - ${after}`);
      if (applied.format > 1) {
        const others = `pragma_table_xinfo(${out.dialect.text(name)})`;
        out.add(
          "-- A column that was added by hand would be lost, so it stops the migration.\n" +
            `INSERT INTO ${LOST} SELECT max(count(*) - ${old.columns.size}, 0) FROM ${others}`,
        );
      }
      out.dropTable(name);
      out.alter(COPY, `RENAME TO ${out.name(name)}`);
    } else {
      for (const [column, state] of added) {
        const check = inline.find(({ kind, columns }) => kind === "check" && columns[0] === column);
        out.addColumn(name, column, state, check);
      }
    }
    for (const [column, state] of added) {
      if (!isCopied || state.where !== undefined) out.fill(name, column, state);
    }
    for (const sql of table.conversions) out.add(sql);
    const fresh = isCopied
      ? wanted
      : [...constraints.added, ...renamed(constraints).map((c) => c[1])];
    for (const each of fresh.filter(({ kind }) => kind === "idx")) {
      out.addConstraint(name, each);
      if (!old || !each.unique || !mayFail) continue;
      const index = `sqlite_schema WHERE name = ${out.dialect.text(each.name)}`;
      out.add(`INSERT INTO ${LOST} SELECT 1 - count(*) FROM ${index}`);
    }
  }

  if (mayFail) {
    out.add(
      "-- The sqlite3 shell goes on after an error. This undoes it all if a copy lacks rows.\n" +
        `UPDATE OR ROLLBACK ${LOST} SET "rows" = NULL WHERE "rows" <> 0`,
    );
    out.add(`DROP TABLE ${LOST}`);
  }
  if (drops) out.add("COMMIT");
  if (drops) out.add("PRAGMA foreign_keys = ON");
  return out.steps;
}

/**
 * Flyway takes BEGIN for the start of a trigger's body. A savepoint is a transaction too, but unlike
 * BEGIN it also starts inside another, where foreign keys stay on and a copy would delete rows.
 */
export function forFlyway(steps: readonly MigrationStep[]): MigrationStep[] {
  const check = 'CONSTRAINT "Run this file outside a transaction" CHECK (NOT "on")';
  const start = [
    `CREATE TEMP TABLE "sofa__keys" ("on" INTEGER ${check});`,
    'INSERT INTO "sofa__keys" SELECT * FROM pragma_foreign_keys;',
    'DROP TABLE "sofa__keys";',
    'SAVEPOINT "sofa";',
  ];
  return steps.flatMap((step) => {
    if (step.sql === "BEGIN;") return start.map((sql) => ({ sql }));
    return step.sql === "COMMIT;" ? { sql: 'RELEASE "sofa";' } : step;
  });
}

/** The statements that spell the values of a table's columns as their new types do. */
function conversionsOf(out: Statements, { name: table, change, old }: Altered): string[] {
  return Object.entries(change.columns).flatMap(([column, now]) => {
    if (now.was === undefined) return [];
    const name = out.name(column);
    const start = `UPDATE ${out.name(table)} SET ${name} =`;
    if (now.branches) return `${start} ${out.withBranches(name, now)}`;
    const found = conversionOf(name, old!.columns.get(now.was)!.type, now.type);
    if (!found) return [];
    const rows = `${out.name(table)}\n  WHERE ${found.where}`;
    return [
      `${start} ${found.value}\n  WHERE ${found.where}`,
      `INSERT INTO ${LOST} SELECT count(*) FROM ${rows} AND ${name} <> ${found.value}`,
    ];
  });
}

function needsCopy(
  out: Statements,
  { change, old }: Altered,
  { dropped, added }: ConstraintChanges,
) {
  const columns = new Map(Object.entries(change.columns));
  const isNew = (name: string) => columns.has(name) && columns.get(name)!.was === undefined;
  // In an adopted database, a unique index may be part of the table, or have another name.
  return change.drop !== undefined ||
    dropped.some(({ kind, unique }) => kind !== "idx" || unique) ||
    added.some(({ kind, columns }) => kind !== "idx" && !(kind === "check" && isNew(columns[0]))) ||
    [...columns.values()].some((now) => {
      if (now.was === undefined) {
        return now.default === undefined ? !now.nullable : now.default.startsWith("(");
      }
      const was = old!.columns.get(now.was)!;
      return was.default !== now.default || !was.nullable !== !now.nullable ||
        out.type(was.type) !== out.type(now.type) ||
        storedAs(was.type).length !== storedAs(now.type).length;
    });
}

/** A column that goes stays until the copy, so it must give up a name that another one takes. */
function inTheWay({ change }: Altered): [string, string][] {
  const taken = new Set(Object.keys(change.columns).map((name) => name.toLowerCase()));
  return (change.drop ?? []).filter((name) => taken.has(name.toLowerCase()))
    .map((name, index) => [name, `sofa__dropped_${index}`]);
}

function copyRows(out: Statements, { name: table, change, old, now }: Altered): void {
  const changes = new Map(Object.entries(change.columns));
  const sources = new Map<string, string>();
  for (const name of now.columns.keys()) {
    const column = changes.get(name);
    if (!column) sources.set(name, out.name(name));
    else if (column.was !== undefined) {
      const [from, to] = [old!.columns.get(column.was)!, column]
        .map(({ type }) => out.type(type));
      // A strict table converts numbers and text by itself, where that loses nothing.
      const isCast = from !== to && (from === "BLOB" || to === "BLOB");
      sources.set(name, isCast ? `CAST(${out.name(name)} AS ${to})` : out.name(name));
    } else if (column.fill !== undefined && column.where === undefined) {
      sources.set(name, column.fill);
    } else if (column.default === undefined) sources.set(name, "NULL");
  }
  if (sources.size === 0) sources.set([...now.columns.keys()][0], "NULL");
  out.add(
    `INSERT INTO ${out.name(COPY)} ${out.names([...sources.keys()])}\n` +
      `  SELECT ${[...sources.values()].join(", ")} FROM ${out.name(table)}`,
  );
}
