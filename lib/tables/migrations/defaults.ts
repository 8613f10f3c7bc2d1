// A default that changes after rows were filled with it.

import { quote } from "../../diagnostics/suggest.ts";
import { ANY_RECORDS } from "../../tables/rows/any_records.ts";
import { ValueError } from "../../values/value_error.ts";
import { isSame } from "../changes/change.ts";
import { type Shape, storedAs } from "../changes/shape.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import { fieldSchemas, jsonFromDatabase, toColumn, toLiteral } from "../rows/column_value.ts";
import type { Column, Link, Table } from "../view/types.ts";
import type { Backfill, Backfills } from "./backfills.ts";
import type { Comparison } from "./compare.ts";
import type { Difference } from "./differences.ts";
import { defaultAt, fillOf, hasElements } from "./fill.ts";
import { originOf, pathText, sourceOf } from "./snapshot.ts";

const ADVICE = "Keep the default as it was, or update those rows in a migration.";

/** By `table.column`: what old messages give for a filled column, where its rows have another. */
export type Defaults = { readonly [column: string]: string };

/**
 * Today's {@link Defaults}, and a difference for each that was not `told` before. With nothing
 * known of that, only a column whose own default changes is news.
 */
export function changedDefaults(
  { matches, change }: Comparison,
  { backfills, told }: { readonly backfills: Backfills; readonly told?: Defaults },
  dialect: SqlDialect,
): { today: Defaults; differences: Difference[] } {
  const today: Record<string, string> = {};
  const differences: Difference[] = [];
  const changes = new Map(Object.entries(change?.tables ?? {}));
  for (const [table, match] of matches) {
    const changed = new Map(Object.entries(changes.get(table.name)?.columns ?? {}));
    for (const link of table.owners) {
      const [key] = link.columns;
      const read = strayList(link, backfills);
      if (read === undefined) continue;
      today[`${table.name}.${key.name}`] = read;
      const was = match.columns.get(key);
      if (was === undefined || told?.[`${match.name}.${was}`] === read) continue;
      differences.push({
        ...originOf(link.owner, link.path),
        kind: "default",
        effect: "differs",
        reason:
          `in the rows from before this field it is empty, but their messages now read as ${read}`,
        advice: ADVICE,
      });
    }
    for (const column of table.columns) {
      const filled = backfills.get(table.name)?.get(column.name);
      if (!filled || column.purpose === "owner") continue;
      const [known, literal] = strayOf(table, column, filled, dialect) ?? [];
      if (literal === undefined) continue;
      today[`${table.name}.${column.name}`] = literal;

      const was = match.columns.get(column);
      if (was !== undefined) {
        const old = match.old.columns.get(was)!;
        const now = changed.get(column.name) ?? old;
        const isNews = told
          ? told[`${match.name}.${was}`] !== literal
          : old.default !== now.default;
        if (!isNews) continue;
        const isSameValue = readsAs(table, column, filled.literal, literal, dialect) ??
          respells(old.type, now.type, change?.records !== undefined);
        if (isSameValue) continue;
      } else if (known === filled.known) continue;
      differences.push({
        ...originOf(table, column.path),
        kind: "default",
        effect: "differs",
        reason: `the rows from before this field got ${filled.literal} in ${quote(column.name)}, ` +
          `but their messages now read as ${literal}`,
        advice: ADVICE,
      });
    }
  }
  return { today, differences };
}

/** The first age of rows whose messages read as another literal than the rows got, with that one. */
function strayOf(table: Table, column: Column, filled: Backfill, dialect: SqlDialect) {
  try {
    // Rows in which the record is null were not filled.
    const holder = column.path.slice(0, filled.known);
    return [filled.known, ...filled.older.filter((known) => defaultAt(table, holder, known))]
      .map((known) => [known, fillOf(table, column, known, dialect)?.fill] as const)
      .find(([, literal]) => literal !== undefined && literal !== filled.literal);
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** What the messages from before a list or a map read as, if their rows have an empty one. */
function strayList(
  { table, owner, path, columns }: Link,
  backfills: Backfills,
): string | undefined {
  const known = backfills.get(table.name)?.get(columns[0].name)?.known;
  if (known === undefined || defaultAt(owner, path.slice(0, -1), known) === null) return undefined;
  const value = defaultAt(owner, path, known);
  if (value !== null) return hasElements(value) ? "one with elements" : undefined;
  // A flag that came after the list was set in every row.
  const flag = owner.columns.find((column) => sourceOf(column) === `${pathText(path)}?`);
  const isSet = flag && backfills.get(owner.name)?.get(flag.name)?.known === path.length;
  return isSet ? "null" : undefined;
}

/** Whether the JSON that rows got reads as today's literal; `undefined` if that cannot be told. */
function readsAs(table: Table, column: Column, got: string, literal: string, dialect: SqlDialect) {
  const text = /^E?'(.*)'$/s.exec(got)?.[1].replaceAll("''", "'");
  if (!column.json || text === undefined) return undefined;
  const field = fieldSchemas(table.record, column.path).at(-1)!;
  try {
    const json = got.startsWith("E") ? text.replaceAll("\\\\", "\\") : text;
    const value = jsonFromDatabase(field, json, ANY_RECORDS);
    return toLiteral(column, toColumn(column, field, value), dialect) === literal;
  } catch (error) {
    // A migration has renamed a branch in the rows since.
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** Whether a default may be spelled otherwise under a new type, and still be the same. */
function respells(old: Shape, now: Shape, recordsChanged: boolean): boolean {
  if (isSame(old, now)) return recordsChanged && JSON.stringify(now).includes('"record":');
  return /json|bytes|decimal|time/.test(storedAs(now).storage);
}
