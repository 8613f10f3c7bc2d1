import { type Altered, type Change, renamesOf, type TableChange } from "./change.ts";
import type { Dialect } from "../dialects/dialect.ts";
import { type Constraint, constraintsOf } from "./constraints.ts";
import { columnType } from "./shape.ts";
import type { TableState } from "./snapshot.ts";

/** What becomes of a table's constraints and indexes. */
export interface ConstraintChanges {
  readonly dropped: readonly Constraint[];
  /** Those that renames carry along, before and after. */
  readonly kept: readonly (readonly [Constraint, Constraint])[];
  readonly added: readonly Constraint[];
}

/** Gives a function that compares a table's constraints, seeing through a migration's renames. */
export function constraintComparer(
  migration: Change,
  dialect: Dialect,
): (altered: Altered) => ConstraintChanges {
  const tableName = renamesOf(migration);
  const changes = new Map<string, TableChange>(Object.entries(migration.tables));

  return ({ name, change, old, now }) => {
    const columnName = renamesOf(change);
    const isLost = ({ columns }: Constraint) => columns.some((c) => change.drop?.includes(c));
    function carried(constraint: Constraint): Constraint {
      const columns = constraint.columns.map(columnName);
      if (constraint.owner === undefined) return { ...constraint, columns };
      const owner = tableName(constraint.owner);
      const ownerChange = changes.get(owner);
      const references = constraint.references!.map(ownerChange ? renamesOf(ownerChange) : String);
      return { ...constraint, columns, owner, references };
    }
    // A check or a foreign key stands in the way of a column's new type.
    const typesOf = ({ kind, columns }: Constraint, table: TableState) =>
      kind === "check" || kind === "fkey"
        ? columns.map((column) => columnType(table.columns.get(column)!.type, dialect))
        : [];
    const meaning = (constraint: Constraint, types: string[]) =>
      JSON.stringify([{ ...constraint, name: "" }, types]);

    const wanted = new Map(constraintsOf(name, now).map((c) => [meaning(c, typesOf(c, now)), c]));
    const dropped: Constraint[] = [];
    const kept: [Constraint, Constraint][] = [];
    for (const constraint of old ? constraintsOf(change.was!, old) : []) {
      const key = meaning(carried(constraint), typesOf(constraint, old!));
      if (isLost(constraint) || !wanted.has(key)) dropped.push(constraint);
      else {
        kept.push([constraint, wanted.get(key)!]);
        wanted.delete(key);
      }
    }
    return { dropped, kept, added: [...wanted.values()] };
  };
}
