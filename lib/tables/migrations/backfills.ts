// What migrations put into the rows that existed. Those rows keep it, while Avro reads their old
// messages with today's default.

import type { Applied } from "../changes/change.ts";

/** What the rows got when a column was added to their table. */
export interface Backfill {
  readonly literal: string;
  /** How many fields at the start of the column's path were there before. */
  readonly known: number;
  /** The same for rows that are older than a record on that path, and so have its default. */
  readonly older: readonly number[];
}

/** By table, and by column. */
export type Backfills = Map<string, ReadonlyMap<string, Backfill>>;

/** Takes the next migration. */
export function trackBackfills(all: Backfills, { dropped, altered }: Applied): void {
  const next = altered.filter(({ old }) => old).map(({ name, change, old, now }) => {
    const before = all.get(change.was!);
    const changes = new Map(Object.entries(change.columns));
    const oldName = (column: string) => changes.has(column) ? changes.get(column)!.was : column;
    // A column that goes now still tells how old the records above it are.
    const earlier = [
      ...[...now.columns].flatMap(([column, state]) => {
        const was = oldName(column);
        return was === undefined ? [] : [{ path: pathOf(state), fill: before?.get(was) }];
      }),
      ...(change.drop ?? [])
        .map((was) => ({ path: pathOf(old!.columns.get(was)!), fill: before?.get(was) })),
    ];

    const fills = new Map<string, Backfill>();
    for (const [column, state] of now.columns) {
      const was = oldName(column);
      if (was !== undefined && before?.has(was)) fills.set(column, before.get(was)!);
      if (was !== undefined || state.from.startsWith("#")) continue;
      const path = pathOf(state);
      const known = Math.max(0, ...earlier.map((other) => sharedLength(path, other.path)));
      const older = earlier.flatMap(({ fill, path: other }) =>
        fill ? [fill.known, ...fill.older].filter((it) => it < sharedLength(path, other)) : []
      );
      const literal = changes.get(column)!.fill ?? state.default ?? "NULL";
      fills.set(column, { literal, known, older: [...new Set(older)] });
    }
    return [name, fills] as const;
  });
  for (const name of dropped.keys()) all.delete(name);
  for (const { change: { was } } of altered) if (was !== undefined) all.delete(was);
  for (const [name, fills] of next) all.set(name, fills);
}

function pathOf({ from }: { readonly from: string }): string[] {
  return from.replace("?", "").split(".");
}

function sharedLength(a: readonly string[], b: readonly string[]): number {
  const index = a.findIndex((name, index) => name !== b[index]);
  return index < 0 ? a.length : index;
}
