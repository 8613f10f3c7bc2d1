// The statements that settle differences. SQLite can add columns and indexes. For all else a table
// is copied, with what the user added to it.

import { constraintsOf } from "../../../tables/changes/constraints.ts";
import { sqlite } from "../../../tables/dialects/sqlite/mod.ts";
import { Statements } from "../../../tables/dialects/statements.ts";
import { indexName } from "../../../tables/view/indexes.ts";
import type { Mend, Mending } from "../structure.ts";
import { additionsOf, withAdditions } from "./additions.ts";
import { attachedTo } from "./pragmas.ts";
import type { Session } from "./session.ts";

const COPY = "sofa__copy";
const LOST = '"sofa__lost"';
const RANDOM_UUID = `lower(${
  [4, 2, 2, 2, 6].map((n) => `hex(randomblob(${n}))`).join(" || '-' || ")
})`;
const START = [
  "PRAGMA foreign_keys = OFF",
  // Else a view would stop the rename of a copy.
  "PRAGMA legacy_alter_table = ON",
  "BEGIN",
  `CREATE TEMP TABLE ${LOST} ("rows" INTEGER NOT NULL)`,
];
const END = [
  // The sqlite3 shell goes on after an error.
  `UPDATE OR ROLLBACK ${LOST} SET "rows" = NULL WHERE "rows" <> 0`,
  `DROP TABLE ${LOST}`,
  "COMMIT",
  "PRAGMA legacy_alter_table = OFF",
  "PRAGMA foreign_keys = ON",
];

/** The statements, in a transaction where a table is copied. */
export function mend(session: Session, tables: readonly Mending[]): string[] {
  const out = new Statements(sqlite);
  const copied = tables.filter((table) => table.mends.some((each) => needsCopy(each, table)));
  if (copied.length > 0) START.forEach((sql) => out.add(sql));
  for (const table of tables) {
    const { name, wanted } = table;
    const isCopied = copied.includes(table);
    if (isCopied) copy(out, session, table);
    for (const each of table.mends) {
      if (each.kind === "table") {
        const all = constraintsOf(name, wanted);
        out.createTable(name, wanted, all.filter(({ kind }) => kind !== "idx"));
        for (const index of all) if (index.kind === "idx") out.addConstraint(name, index);
      } else if (each.kind === "column" && !isCopied) {
        out.addColumn(name, each.column, wanted.columns.get(each.column)!);
      } else if (each.kind === "constraint" && each.constraint.kind === "idx") {
        if (each.replaces) out.add(`DROP INDEX ${out.name(each.replaces)}`);
        out.addConstraint(name, each.constraint);
      }
    }
  }
  if (copied.length > 0) END.forEach((sql) => out.add(sql));
  return out.steps.map(({ sql }) => sql);
}

function needsCopy(each: Mend, { wanted }: Mending): boolean {
  if (each.kind === "constraint") return each.constraint.kind !== "idx";
  if (each.kind !== "column") return each.kind !== "table";
  const state = wanted.columns.get(each.column)!;
  return state.default === undefined ? !state.nullable : state.default.startsWith("(");
}

function copy(out: Statements, session: Session, { name, wanted, live, mends }: Mending): void {
  const { columns, indexes, key } = live!;
  const additions = additionsOf(session, live!, wanted.columns);
  const isLoosened = (column: string): boolean =>
    key?.columns.includes(column) ||
    mends.some((each) => each.kind === "optional" && each.column === column);
  const own = additions.columns.map((column) =>
    isLoosened(column.name) ? { ...column, sql: `${out.name(column.name)} ${column.type}` } : column
  );
  const table = new Statements(sqlite);
  table.createTable(COPY, wanted, constraintsOf(name, wanted).filter(({ kind }) => kind !== "idx"));
  out.steps.push({ sql: withAdditions(table.steps[0].sql, { ...additions, columns: own }) });

  const sources = new Map(
    columns.filter(({ name, computed }) => !computed || wanted.columns.has(name))
      .map((column) => [column.name, out.name(column.name)]),
  );
  for (const [column, { from }] of wanted.columns) {
    if (from === "#id" && !sources.has(column)) sources.set(column, RANDOM_UUID);
  }
  out.add(
    `INSERT INTO ${out.name(COPY)} ${out.names([...sources.keys()])}\n` +
      `  SELECT ${[...sources.values()].join(", ")} FROM ${out.name(name)}`,
  );
  const [before, after] = [name, COPY].map((each) => `(SELECT count(*) FROM ${out.name(each)})`);
  out.add(`INSERT INTO ${LOST} SELECT ${before} - ${after}`);
  out.dropTable(name);
  out.alter(COPY, `RENAME TO ${out.name(name)}`);

  const attached = attachedTo(session, name);
  for (const { sql } of attached) out.add(sql);
  for (const { name: index, columns, unique } of indexes) {
    if (attached.some((each) => each.name === index)) continue;
    out.addConstraint(name, {
      kind: "idx",
      name: indexName(name, columns, unique),
      columns,
      unique,
    });
  }
}
