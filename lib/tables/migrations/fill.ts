// What the rows that exist get in a new column: what Avro would read from their old messages.

import type { Column, Table } from "../view/types.ts";
import type { Field } from "../../model/types.ts";
import { fieldSchemas, toColumn, toLiteral } from "../rows/column_value.ts";
import { defaultValue } from "../../values/default_value.ts";
import { type MisspeltDecimal, misspeltDecimalIn } from "../../schema/doubtful_defaults.ts";
import type { DefaultValue } from "../../schema/types.ts";
import { spareName } from "../changes/early_columns.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import type { Match, Outline } from "./match.ts";
import { pathText } from "./snapshot.ts";

const OWNER = "sofa__owner";

/**
 * The literal for a new `value` or `presence` column, and the flag of the rows that have its
 * record. `before` fields at the start of its path were there before. `undefined` if no default gives
 * one; a `ValueError` if the column cannot hold it.
 */
export function fillOf(
  table: Table,
  column: Column,
  before: number,
  dialect: SqlDialect,
): { fill: string; where?: string } | undefined {
  const { path, purpose } = column;
  const isFlag = purpose === "presence";
  const known = Math.min(before, path.length - (isFlag ? 0 : 1));
  const where = table.columns.findLast((flag) =>
    flag.purpose === "element" ||
    (flag.purpose === "presence" && flag !== column && flag.path.length <= known &&
      flag.path.every((field, index) => field === path[index]))
  )?.name;
  // A field that becomes nullable was there in every row.
  if (known === path.length) return { fill: toLiteral(column, true, dialect), where };

  const value = defaultAt(table, path, known);
  if (value === undefined) return undefined;
  if (isFlag) return { fill: toLiteral(column, value !== null, dialect), where };
  if (value === null) return { fill: "NULL" };
  const field = fieldSchemas(table.record, path).at(-1)!;
  return { fill: toLiteral(column, toColumn(column, field, value), dialect), where };
}

/** The SQL for a new `id`, or for a column by which rows follow their owner's new key. */
export function keyFillOf(
  table: Table,
  column: Column,
  matches: ReadonlyMap<Table, Match>,
  dialect: SqlDialect,
): string | undefined {
  if (column.purpose === "id") return dialect.randomUuid;
  const link = table.owners.find(({ columns }) => columns.includes(column));
  const match = matches.get(table)!;
  const [old, owner] = link ? [match.links.get(link), matches.get(link.owner)] : [];
  if (!old || !owner) return undefined;
  const key = column.references!;
  const source = owner.columns.get(key) ?? (key.purpose === "id" && spareName(key.name));
  if (!source) return undefined;
  const name = (...parts: string[]) => parts.map((part) => dialect.identifier(part)).join(".");
  const pairs = Object.entries(old.columns)
    .map(([from, to]) => `${name(OWNER, to)} = ${name(match.name, from)}`);
  return `(SELECT ${name(OWNER, source)} FROM ${name(owner.name)} AS ${name(OWNER)} ` +
    `WHERE ${pairs.join(" AND ")})`;
}

/** The decimal, spelled as nobody means it, that {@link fillOf} would put into a `value` column. */
export function misspeltFill(
  { path, purpose }: Column,
  before: number,
): MisspeltDecimal | undefined {
  const first = firstDefault(path, Math.min(before, path.length - 1));
  if (purpose !== "value" || first < 0) return undefined;
  return misspeltDecimalIn(
    path.slice(first + 1).reduce(
      (value, { name }) => value && (value as Record<string, DefaultValue>)[name],
      path[first].default,
    ),
  );
}

/** Whether the rows that exist would have elements in a new list or map, by a default. */
export function startsFilled(table: Table, path: readonly Field[], match: Match): boolean {
  return hasElements(defaultAt(table, path, Math.min(knownLength(path, match), path.length - 1)));
}

/** Whether a value is a list or a map that is not empty. */
export function hasElements(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value instanceof Map && value.size > 0;
}

/** How many fields at the start of a path were there before, or hold a column that was. */
export function knownLength(path: readonly Field[], { paths, moved }: Match<Outline>): number {
  const isKnown = (start: readonly Field[]) =>
    paths.has(pathText(start)) ||
    moved.some((column) => start.every((field, index) => field === column.path[index]));
  let length = 0;
  while (length < path.length && isKnown(path.slice(0, length + 1))) length++;
  return length;
}

/** The place on a path of its outermost new field that has a default or is nullable; else -1. */
function firstDefault(path: readonly Field[], known: number): number {
  return path.findIndex((field, index) =>
    index >= known && (field.default !== undefined || field.nullable)
  );
}

/** The value at the end of a path, from the default of that field. */
export function defaultAt(table: Table, path: readonly Field[], known: number): unknown {
  const first = firstDefault(path, known);
  if (first < 0) return undefined;
  if (path[first].default === undefined) return null;
  return path.slice(first + 1).reduce(
    (value, { name }) => value === null ? null : (value as Record<string, unknown>)[name],
    defaultValue(fieldSchemas(table.record, path)[first]),
  );
}
