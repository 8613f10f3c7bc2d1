import type { Altered, Applied, ColumnChange } from "../../changes/change.ts";
import { type Constraint, constraintsOf } from "../../changes/constraints.ts";
import { withConstraints } from "../../changes/kept_constraints.ts";
import { widens } from "../../changes/shape.ts";
import type { ColumnState } from "../../changes/state.ts";
import { inSafeOrder, type Statements } from "../statements.ts";
import type { MigrationStep } from "../../changes/step.ts";

/** The statements of a migration: first what goes, then renames, and then what is new. */
export function steps(out: Statements, applied: Applied): MigrationStep[] {
  const { dropped } = applied;
  const all = withConstraints(applied, out.type);
  const existing = all.filter(({ old }) => old);

  out.clear(existing);
  // A table cannot be altered while checks of its deleted or updated rows are pending.
  const updates = applied.format > 1 &&
    existing.some(({ change }) =>
      Object.values(change.columns).some(({ fill, branches }) => fill !== undefined || branches)
    );
  if (out.steps.length > 0 || updates) out.add("SET CONSTRAINTS ALL IMMEDIATE");

  const drop = (table: string, { kind, name }: Constraint) =>
    kind === "idx"
      ? out.add(`DROP INDEX ${out.name(name)}`)
      : out.alter(table, `DROP CONSTRAINT ${out.name(name)}`);
  for (const [name, table] of dropped) {
    for (const each of constraintsOf(name, table)) if (each.kind === "fkey") drop(name, each);
  }
  for (const isForeign of [true, false]) {
    for (const { change, constraints } of existing) {
      const chosen = constraints.dropped.filter(({ kind }) => (kind === "fkey") === isForeign);
      for (const each of chosen) drop(change.was!, each);
    }
  }
  for (const name of dropped.keys()) out.dropTable(name);

  out.renameTables(existing);
  renameConstraints(out, existing.map(({ name, constraints }) => [name, constraints.kept]));
  for (const table of existing) alterColumns(out, table);

  // A foreign key waits for the table that it refers to, and for that table's key.
  const waiting: [string, Constraint][] = [];
  for (const table of existing) {
    for (const each of table.constraints.added) {
      if (each.kind === "fkey") waiting.push([table.name, each]);
      else out.addConstraint(table.name, each);
    }
    comment(out, table);
  }
  for (const table of all.filter(({ old }) => !old)) {
    const { name, now, constraints: { added } } = table;
    out.createTable(name, now, added.filter(({ kind, deferred }) => kind !== "idx" && !deferred));
    for (const each of added) {
      if (each.kind === "idx") out.addConstraint(name, each);
      else if (each.deferred) waiting.push([name, each]);
    }
    comment(out, table);
  }
  for (const [name, each] of waiting) out.addConstraint(name, each);
  return out.steps;
}

/** The names of keys and indexes are shared by all tables, so they are renamed together. */
function renameConstraints(
  out: Statements,
  tables: readonly [string, readonly (readonly [Constraint, Constraint])[]][],
): void {
  const moves = tables.flatMap(([table, kept]) =>
    kept.filter(([old, now]) => old.name !== now.name).map(([old, now]) => ({ table, old, now }))
  );
  const byName = new Map(moves.map((move) => [move.old.name, move]));
  for (const [from, to] of inSafeOrder(moves.map(({ old, now }) => [old.name, now.name]))) {
    const move = byName.get(from)!;
    if (!byName.has(to)) byName.set(to, move);
    if (move.old.kind === "idx") out.add(`ALTER INDEX ${out.name(from)} RENAME TO ${out.name(to)}`);
    else out.alter(move.table, `RENAME CONSTRAINT ${out.name(from)} TO ${out.name(to)}`);
  }
}

function alterColumns(out: Statements, altered: Altered): void {
  const { name: table, change, old } = altered;
  for (const column of change.drop ?? []) {
    out.alter(table, `DROP COLUMN ${out.name(column)}`, { kind: "dropColumn", table, column });
  }
  out.renameColumns(altered);
  for (const [name, column] of Object.entries(change.columns)) {
    if (column.was !== undefined) {
      alterColumn(out, table, name, old!.columns.get(column.was)!, column);
    } else addColumn(out, table, name, column);
    if (!column.branches) continue;
    const text = out.withBranches(`${out.name(name)}::text`, column);
    out.add(`UPDATE ${out.name(table)} SET ${out.name(name)} = ${text}::json`);
  }
}

function addColumn(out: Statements, table: string, name: string, column: ColumnChange): void {
  const waits = column.fill !== undefined && column.default === undefined;
  const first = waits ? { ...column, nullable: true as const } : column;
  out.addColumn(table, name, first);
  out.fill(table, name, column);
  alterColumn(out, table, name, first, column);
}

function alterColumn(
  out: Statements,
  table: string,
  column: string,
  old: ColumnState,
  now: ColumnState,
): void {
  const name = out.name(column);
  const alter = (rest: string) => out.alter(table, `ALTER COLUMN ${name} ${rest}`);
  const [from, to] = [old, now].map(({ type }) => out.type(type));
  // The old default may not convert, and would keep its old type if it did.
  const isDropped = from !== to || now.default === undefined;
  if (old.default !== undefined && isDropped) alter("DROP DEFAULT");
  if (from !== to && familyOf(from) === familyOf(to) && !widens(old.type, now.type, false)) {
    // PostgreSQL would round what the narrower type cannot hold.
    const check = out.name("sofa__no_rounding");
    out.alter(table, `ADD CONSTRAINT ${check} CHECK (${name}::${to}::${from} = ${name})`);
    out.alter(table, `DROP CONSTRAINT ${check}`);
  }
  if (from !== to) alter(`TYPE ${to}${conversion(name, from, to)}`);
  if (now.default !== undefined && (isDropped || now.default !== old.default)) {
    alter(`SET DEFAULT ${now.default}`);
  }
  if (!old.nullable !== !now.nullable) alter(now.nullable ? "DROP NOT NULL" : "SET NOT NULL");
}

function conversion(name: string, from: string, to: string): string {
  if (to === "bytea") return ` USING convert_to(${name}::text, 'UTF8')`;
  const text = from === "bytea" ? `convert_from(${name}, 'UTF8')` : `${name}::text`;
  return familyOf(from) === familyOf(to) ? "" : ` USING ${text}${to === "text" ? "" : `::${to}`}`;
}

/** PostgreSQL converts within a family by itself. */
function familyOf(type: string): string {
  return /^(?:integer|bigint|real|double|numeric)/.test(type)
    ? "number"
    : type.replace(/\(\d\)/, "");
}

function comment(out: Statements, { name, change, old }: Altered): void {
  const set = (target: string, before?: string, doc?: string) => {
    if (before === doc) return;
    out.add(`COMMENT ON ${target} IS ${doc === undefined ? "NULL" : out.dialect.text(doc)}`);
  };
  set(`TABLE ${out.name(name)}`, old?.head.doc, change.doc);
  for (const [column, { was, doc }] of Object.entries(change.columns)) {
    const before = was === undefined ? undefined : old!.columns.get(was)!.doc;
    set(`COLUMN ${out.name(name)}.${out.name(column)}`, before, doc);
  }
}
