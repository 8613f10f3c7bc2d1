import { constraintName } from "../view/distinct_names.ts";
import { indexName } from "../view/indexes.ts";
import { symbolsOf } from "./shape.ts";
import type { TableState } from "./state.ts";

/** A constraint of a table, or an index. */
export interface Constraint {
  readonly kind: "pkey" | "check" | "fkey" | "idx";
  readonly name: string;
  readonly columns: readonly string[];
  /** Whether an index is unique. */
  readonly unique?: boolean;
  /** What a check lets through. */
  readonly symbols?: readonly string[];
  /** The table and the columns that a foreign key refers to. */
  readonly owner?: string;
  readonly references?: readonly string[];
  readonly deferred?: boolean;
}

/** A table's key, its enum checks, a foreign key and an index for each owner, and its other indexes. */
export function constraintsOf(table: string, { head, columns }: TableState): Constraint[] {
  const named = (kind: Constraint["kind"], ...column: string[]) => (
    { kind, name: constraintName([table, ...column], kind) }
  );
  const all: Constraint[] = [{ ...named("pkey"), columns: head.key }];
  const order: string[] = [];
  for (const [name, { type, from }] of columns) {
    if (from === "#position") order.push(name);
    const symbols = from === "#owner" ? [] : symbolsOf(type);
    if (symbols.length > 0) all.push({ ...named("check", name), columns: [name], symbols });
  }
  for (const { table: owner, columns: pairs, deferred = false } of head.owners ?? []) {
    const columns = Object.keys(pairs);
    const references = Object.values(pairs);
    if (owner !== undefined) {
      all.push({ ...named("fkey", columns[0]), columns, owner, references, deferred });
    }
    all.push({ ...named("idx", columns[0]), columns: [...columns, ...order] });
  }
  for (const { columns, unique } of head.indexes ?? []) {
    all.push({ kind: "idx", name: indexName(table, columns, unique), columns, unique });
  }
  return all;
}
