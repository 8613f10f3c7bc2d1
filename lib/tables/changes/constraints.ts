import { fitted, shortHash } from "../view/distinct_names.ts";
import { symbolsOf } from "./shape.ts";
import type { TableState } from "./state.ts";

/** A constraint of a table, or an index. */
export interface Constraint {
  readonly kind: "pkey" | "check" | "fkey" | "idx";
  readonly name: string;
  readonly columns: readonly string[];
  /** What a check lets through. */
  readonly symbols?: readonly string[];
  /** The table and the columns that a foreign key refers to. */
  readonly owner?: string;
  readonly references?: readonly string[];
  readonly deferred?: boolean;
}

/** A table's key, its enum checks, and a foreign key and an index for each owner. */
export function constraintsOf(table: string, { head, columns }: TableState): Constraint[] {
  const named = (kind: Constraint["kind"], ...column: string[]) => (
    { kind, name: nameOf([table, ...column], kind) }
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
  return all;
}

/**
 * Tables and indexes share one namespace. Snake case has no `__`, so that keeps `a` with `b_c` apart
 * from `a_b` with `c`; other names get a hash.
 */
function nameOf(parts: readonly string[], kind: string): string {
  const isPlain = parts.every((part) => /^[a-z\d]+(?:_[a-z\d]+)*$/.test(part));
  return fitted([...parts, ...isPlain ? [] : [shortHash(parts.join("\n"))], kind].join("__"));
}
