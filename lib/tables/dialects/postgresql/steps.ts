import type { Altered, Applied, ColumnChange } from "../../changes/change.ts";
import { type Constraint, constraintsOf } from "../../changes/constraints.ts";
import { splitEarly } from "../../changes/early_columns.ts";
import { withConstraints } from "../../changes/kept_constraints.ts";
import { storedAs, widens } from "../../changes/shape.ts";
import type { ColumnState } from "../../changes/state.ts";
import { inSafeOrder, type Statements } from "../statements.ts";
import { block, giveOwnNames } from "./own_names.ts";
import type { MigrationStep } from "../../changes/step.ts";

/** The statements of a migration: first what goes, then renames, and then what is new. */
export function steps(out: Statements, applied: Applied): MigrationStep[] {
  const { dropped } = applied;
  const { early, rest } = splitEarly(applied);
  const all = withConstraints(rest, out.type);
  const existing = all.filter(({ old }) => old);

  out.clear(existing);
  // A table cannot be altered while checks of its deleted or updated rows are pending.
  const updates = applied.format > 1 &&
    existing.some(({ change }) =>
      Object.values(change.columns).some(({ fill, branches }) => fill !== undefined || branches)
    );
  if (out.steps.length + early.length > 0 || updates) out.add("SET CONSTRAINTS ALL IMMEDIATE");
  out.addEarly(early);

  const unlinked = [...dropped].flatMap(([name, table]) =>
    constraintsOf(name, table).filter(({ kind }) => kind === "fkey").map((it) =>
      [name, it] as const
    )
  );
  // From format 2 on, the database may be an adopted one, which need not have our checks.
  const isAdoptable = applied.format > 1;
  if (isAdoptable) {
    const named = existing.flatMap(({ change, constraints: { dropped, kept } }) =>
      [...dropped, ...kept.filter(([old, now]) => old.name !== now.name).map(([old]) => old)]
        .map((each) => [change.was!, each] as const)
    );
    giveOwnNames(out, [...unlinked, ...named]);
  }

  function drop(table: string, { kind, name, unique }: Constraint): void {
    const target = `${isAdoptable ? "IF EXISTS " : ""}${out.name(name)}`;
    if (kind !== "idx" || unique) out.alter(table, `DROP CONSTRAINT ${target}`);
    if (kind === "idx") out.add(`DROP INDEX ${target}`);
  }
  for (const [name, each] of unlinked) drop(name, each);
  for (const isForeign of [true, false]) {
    for (const { change, constraints } of existing) {
      const chosen = constraints.dropped.filter(({ kind }) => (kind === "fkey") === isForeign);
      for (const each of chosen) drop(change.was!, each);
    }
  }
  for (const name of dropped.keys()) out.dropTable(name);

  out.renameTables(existing);
  renameConstraints(
    out,
    existing.map(({ name, constraints }) => [name, constraints.kept]),
    isAdoptable,
  );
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
  mayLack: boolean,
): void {
  const moves = tables.flatMap(([table, kept]) =>
    kept.filter(([old, now]) => old.name !== now.name).map(([old, now]) => ({ table, old, now }))
  );
  const byName = new Map(moves.map((move) => [move.old.name, move]));
  for (const [from, to] of inSafeOrder(moves.map(({ old, now }) => [old.name, now.name]))) {
    const move = byName.get(from)!;
    if (!byName.has(to)) byName.set(to, move);
    const [old, now] = [from, to].map((name) => out.name(name));
    const sql = `ALTER TABLE ${out.name(move.table)} RENAME CONSTRAINT ${old} TO ${now}`;
    if (move.old.kind === "idx") {
      out.add(`ALTER INDEX ${mayLack ? "IF EXISTS " : ""}${old} RENAME TO ${now}`);
    } else if (move.old.kind === "check" && mayLack) {
      out.add(block(` BEGIN ${sql}; EXCEPTION WHEN undefined_object THEN NULL; END `));
    } else out.add(sql);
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
  const isNarrower = from !== to && !widens(old.type, now.type, false);
  const { length } = storedAs(now.type);
  if (isNarrower && length !== undefined) {
    // PostgreSQL would cut spaces that are over the length.
    const check = out.name("sofa__no_cutting");
    out.alter(
      table,
      `ADD CONSTRAINT ${check} CHECK (char_length(${textOf(name, from)}) <= ${length})`,
    );
    out.alter(table, `DROP CONSTRAINT ${check}`);
  } else if (isNarrower && familyOf(from) === familyOf(to)) {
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
  if (familyOf(from) === familyOf(to)) return "";
  return ` USING ${textOf(name, from)}${familyOf(to) === "text" ? "" : `::${to}`}`;
}

function textOf(name: string, type: string): string {
  return type === "bytea" ? `convert_from(${name}, 'UTF8')` : `${name}::text`;
}

/** PostgreSQL converts within a family by itself. */
function familyOf(type: string): string {
  return /^(?:integer|bigint|real|double|numeric)/.test(type)
    ? "number"
    : type.replace(/^varchar.*/, "text").replace(/\(\d\)/, "");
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
