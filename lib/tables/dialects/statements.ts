// The statements that all dialects have.

import type { Altered, ColumnChange } from "../changes/change.ts";
import type { SqlDialect } from "./dialect.ts";
import type { Constraint } from "../changes/constraints.ts";
import type { EarlyColumn } from "../changes/early_columns.ts";
import { type Shape, storedAs } from "../changes/shape.ts";
import type { ColumnState, TableState } from "../changes/state.ts";
import type { MigrationStep, StepAction, StepColumn } from "../changes/step.ts";

/** Writes statements in one dialect. */
export class Statements {
  readonly steps: MigrationStep[] = [];

  constructor(readonly dialect: SqlDialect) {}

  /** A quoted name. */
  name(name: string): string {
    return this.dialect.identifier(name);
  }

  /** Quoted names in brackets. */
  names(names: readonly string[]): string {
    return `(${names.map((name) => this.name(name)).join(", ")})`;
  }

  /** The type of a column. */
  readonly type = (shape: Shape): string => this.dialect.type(storedAs(shape));

  /** Adds a statement. */
  add(sql: string, action?: StepAction): void {
    this.steps.push({ sql: `${sql};`, action });
  }

  /** Adds an `ALTER TABLE`. */
  alter(table: string, rest: string, action?: StepAction): void {
    this.add(`ALTER TABLE ${this.name(table)} ${rest}`, action);
  }

  /** Creates a table with some constraints, of which the first is its key. */
  createTable(table: string, { head, columns }: TableState, constraints: readonly Constraint[]) {
    const comment = (doc?: string) => this.dialect.keepsComments ? [] : commentLines(doc);
    const parts = [
      ...[...columns].map(([name, state]) => [...comment(state.doc), this.#declare(name, state)]),
      ...constraints.map((constraint) => [this.#constraint(constraint)]),
    ].map((lines) => lines.map((line) => `  ${line}`).join("\n"));
    const start = [...comment(head.doc), `CREATE TABLE ${this.name(table)} (`].join("\n");

    const [key, ...others] = constraints;
    const apart = new Statements(this.dialect);
    for (const constraint of others) apart.addConstraint(table, constraint);
    this.add(`${start}\n${parts.join(",\n")}\n)${this.dialect.tableOptions}`, {
      kind: "createTable",
      table,
      columns: [...columns].map(([name, state]) => this.#column(name, state)),
      key: { name: key.name, columns: key.columns },
      constraints: apart.steps,
    });
  }

  /** Drops a table. */
  dropTable(table: string): void {
    this.add(`DROP TABLE ${this.name(table)}`, { kind: "dropTable", table });
  }

  /** Adds a constraint or an index to a table that exists. */
  addConstraint(table: string, constraint: Constraint): void {
    const { kind, name, columns, owner = "", references = [], deferred = false } = constraint;
    if (kind === "idx") {
      const target = `${this.name(table)} ${this.names(columns)}`;
      // With the action, a template that knows nothing of unique indexes would write a plain one.
      if (constraint.unique) return this.add(`CREATE UNIQUE INDEX ${this.name(name)} ON ${target}`);
      const action = { kind: "createIndex", table, name, columns } as const;
      return this.add(`CREATE INDEX ${this.name(name)} ON ${target}`, action);
    }
    const key = { table, name, columns, owner, references, deferred };
    const action = kind === "fkey" ? { kind: "addForeignKey", ...key } as const : undefined;
    this.alter(table, `ADD ${this.#constraint(constraint)}`, action);
  }

  /** Adds a column, maybe with a check. */
  addColumn(table: string, name: string, state: ColumnState, check?: Constraint): void {
    const rest = check ? ` ${this.#constraint(check)}` : "";
    const action = { kind: "addColumn", table, column: this.#column(name, state) } as const;
    this.alter(table, `ADD COLUMN ${this.#declare(name, state)}${rest}`, action);
  }

  /** Gives the rows that exist their value in a new column, where that is not its default. */
  fill(table: string, name: string, { fill, where }: ColumnChange): void {
    if (fill === undefined) return;
    const condition = where === undefined ? "" : ` WHERE ${this.name(where)}`;
    this.add(`UPDATE ${this.name(table)} SET ${this.name(name)} = ${fill}${condition}`);
  }

  /** Adds and fills the columns that a new key needs while the old one is still there. */
  addEarly(columns: readonly EarlyColumn[]): void {
    for (const { table, name, state, value } of columns) {
      this.addColumn(table, name, state);
      this.fill(table, name, { ...state, fill: value });
    }
  }

  /** The JSON text of an expression, with the new names of its branches. */
  withBranches(text: string, { branches = [] }: ColumnChange): string {
    return branches.reduce((inner, { from, to, start }) => {
      const [a, b] = [from, to].map((name) => this.dialect.text(`"${name}":${start}`));
      return `replace(${inner}, ${a}, ${b})`;
    }, text);
  }

  /** Deletes the rows whose owning field is gone, and through the foreign keys what they own. */
  clear(altered: readonly Altered[]): void {
    for (const { change: { was, clear = [] } } of altered) {
      for (const column of clear) {
        this.add(`DELETE FROM ${this.name(was!)} WHERE ${this.name(column)} IS NOT NULL`);
      }
    }
  }

  /** Gives tables their new names. */
  renameTables(altered: readonly Altered[]): void {
    const pairs = altered.map(({ name, change }) => [change.was ?? name, name] as const);
    for (const [table, to] of inSafeOrder(pairs)) {
      this.alter(table, `RENAME TO ${this.name(to)}`, { kind: "renameTable", table, to });
    }
  }

  /** Gives a table's columns their new names. `others` are further pairs of old and new names. */
  renameColumns({ name: table, change }: Altered, others: readonly [string, string][] = []): void {
    const pairs = Object.entries(change.columns)
      .map(([name, { was }]) => [was ?? name, name] as const);
    for (const [column, to] of inSafeOrder([...others, ...pairs])) {
      const action = { kind: "renameColumn", table, column, to } as const;
      this.alter(table, `RENAME COLUMN ${this.name(column)} TO ${this.name(to)}`, action);
    }
  }

  #column(name: string, state: ColumnState): StepColumn {
    const type = this.type(state.type);
    return { name, type, nullable: state.nullable !== undefined, default: state.default };
  }

  #declare(name: string, state: ColumnState): string {
    const condition = this.dialect.condition?.(this.name(name), storedAs(state.type));
    return `${this.name(name)} ${this.type(state.type)}` +
      (state.nullable ? "" : " NOT NULL") +
      (state.default === undefined ? "" : ` DEFAULT ${state.default}`) +
      (condition === undefined ? "" : ` CHECK (${condition})`);
  }

  #constraint({ kind, name, columns, symbols, owner, references, deferred }: Constraint): string {
    const start = this.dialect.namesConstraints ? `CONSTRAINT ${this.name(name)} ` : "";
    if (kind === "pkey") return `${start}PRIMARY KEY ${this.names(columns)}`;
    if (kind === "check") {
      const list = symbols!.map((symbol) => this.dialect.text(symbol)).join(", ");
      return `${start}CHECK (${this.name(columns[0])} IN (${list}))`;
    }
    return `${start}FOREIGN KEY ${this.names(columns)} ` +
      `REFERENCES ${this.name(owner!)} ${this.names(references!)} ON DELETE CASCADE` +
      (deferred ? " DEFERRABLE INITIALLY DEFERRED" : "");
  }
}

/** The renames to run. One whose new name is still in use goes by way of a spare name. */
export function inSafeOrder(pairs: readonly (readonly [string, string])[]): [string, string][] {
  const moves = pairs.filter(([from, to]) => from !== to);
  const used = new Set(moves.map(([from]) => from.toLowerCase()));
  const later: [string, string][] = [];
  const first = moves.map(([from, to], index): [string, string] => {
    if (!used.has(to.toLowerCase())) return [from, to];
    later.push([`sofa__renaming_${index}`, to]);
    return [from, `sofa__renaming_${index}`];
  });
  return [...first, ...later];
}

/** A text as `--` comments, a line for each of its own. */
function commentLines(text: string | undefined): string[] {
  const lines = text?.split(/\r\n|[\n\r\u0085\u2028\u2029]/) ?? [];
  return lines.map((line) => `-- ${line.replace(/\p{Cc}/gu, " ")}`.trimEnd());
}
