import { type Altered, type Applied, renamesOf } from "./change.ts";
import { type Constraint, constraintsOf } from "./constraints.ts";
import type { Shape } from "./shape.ts";
import type { TableState } from "./state.ts";

/** What becomes of a table's constraints and indexes. */
export interface ConstraintChanges {
  readonly dropped: readonly Constraint[];
  /** Those that renames carry along, before and after. */
  readonly kept: readonly (readonly [Constraint, Constraint])[];
  readonly added: readonly Constraint[];
}

/** Each table with its constraints compared, seeing through the migration's renames. */
export function withConstraints(
  { altered, tableName }: Applied,
  sqlType: (shape: Shape) => string,
): (Altered & { readonly constraints: ConstraintChanges })[] {
  const changes = new Map(altered.map(({ name, change }) => [name, change]));

  return altered.map(({ name, change, old, now }) => {
    const columnName = renamesOf(change.columns);
    const isLost = ({ columns }: Constraint) => columns.some((c) => change.drop?.includes(c));
    function carried(constraint: Constraint): Constraint {
      const columns = constraint.columns.map(columnName);
      if (constraint.owner === undefined) return { ...constraint, columns };
      const owner = tableName(constraint.owner);
      const references = constraint.references!.map(renamesOf(changes.get(owner)?.columns ?? {}));
      return { ...constraint, columns, owner, references };
    }
    // A check or a foreign key stands in the way of a column's new type.
    const typesOf = ({ kind, columns }: Constraint, table: TableState) =>
      kind === "check" || kind === "fkey"
        ? columns.map((column) => sqlType(table.columns.get(column)!.type))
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
    return { name, change, old, now, constraints: { dropped, kept, added: [...wanted.values()] } };
  });
}
