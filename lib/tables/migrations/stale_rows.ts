// A migration fills columns and rewrites JSON. Nothing does that for a row in a topic or a buffer.

import type { Effect } from "../../diagnostics/diagnostic.ts";
import type { Field, Type } from "../../model/types.ts";
import { splitName } from "../../schema/names.ts";
import { ValueError } from "../../values/value_error.ts";
import { type Shape, shapeOf } from "../changes/shape.ts";
import { dialectOf } from "../dialects/list.ts";
import { toLiteral } from "../rows/column_value.ts";
import type { Column, Table } from "../view/types.ts";
import { defaultAt, fillOf, hasElements, knownLength } from "./fill.ts";
import { type Match, type Outline, startsAnew } from "./match.ts";
import type { Fit } from "./misfit.ts";
import { defaultOf, pathText } from "./snapshot.ts";

/** How a column of rows that no migration reaches differs from that of the database. */
export interface StaleColumn {
  /** What happens to the messages in those rows. */
  readonly effect: Effect;
  /** Why, in words that follow the column's name. */
  readonly reason: string;
  /** What to do about it. */
  readonly advice: string;
}

/** A field has come back, and its column cannot be told for the one that it had. */
export const UNRETURNED: StaleColumn = {
  effect: "differs",
  reason: "is a new column, and does not get the values that Avro reads from a removed field",
  advice: "If such rows are kept, give the new field another name.",
};

/** What is stale of a new column: its default is not what its old rows mean. */
export function unfilled(
  table: Table,
  column: Column,
  match: Match<Outline>,
): StaleColumn | undefined {
  if (startsAnew(column, match)) {
    return {
      effect: "lost",
      reason: "is a new column, and does not get the values that its field had in earlier rows",
      advice: "If such rows are kept, keep the field's type, and add a new field.",
    };
  }
  if (column.purpose === "owner") return ownerless(column, match);
  const fill = missedFill(table, column, knownLength(column.path, match));
  if (fill === undefined) return undefined;
  return {
    effect: "differs",
    reason: `is new, and earlier rows do not get the ${fill} that a migration fills in`,
    advice: "If such rows are kept, set the field when you read them, or write them anew.",
  };
}

/**
 * What is stale of a column that some rows lack. Their messages read the default of the outermost
 * field that they lack, and each of `ages` is the place of such a field on the column's path.
 */
export function strayDefault(
  table: Table,
  column: Column,
  ages: readonly number[],
): StaleColumn | undefined {
  for (const known of ages) {
    const fill = missedFill(table, column, known);
    if (fill === undefined) continue;
    const field = pathText(column.path.slice(0, known + 1));
    return {
      effect: "differs",
      reason: `does not have the default ${fill}, which Avro gives it in messages from before ` +
        field,
      advice: `If rows of that time are kept, keep the defaults of ${field} as they were.`,
    };
  }
  return undefined;
}

/** The same for a list or a map with a table, which is empty in the rows that lack it. */
export function strayElements(
  table: Table,
  path: readonly Field[],
  ages: readonly number[],
): StaleColumn | undefined {
  if (!ages.some((known) => hasElements(defaultAt(table, path, known)))) return undefined;
  return {
    effect: "differs",
    reason: "is empty in rows from before it, but their messages get the elements of its default",
    advice: "If such rows are kept, give it an empty default.",
  };
}

/** What is stale of a column that keeps its data, although to Avro its field is new. */
export function movedFrom(from: string, { path }: Column): StaleColumn {
  return {
    effect: "differs",
    reason: `keeps the data of ${from}, which Avro does not read as ${pathText(path)}`,
    advice: 'If it was renamed, give the old name in "aliases".',
  };
}

/** What rows mean that have only `known` fields of a column's path, unless that is its default. */
function missedFill(table: Table, column: Column, known: number): string | undefined {
  const dialect = dialectOf(undefined);
  const { purpose } = column;
  let fill: string | undefined;
  try {
    if (purpose === "element") fill = toLiteral(column, true, dialect);
    else if (purpose === "value" || purpose === "presence") {
      fill = fillOf(table, column, known, dialect)?.fill;
    }
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
  }
  const read = purpose === "element" ? undefined : defaultOf(table, column, dialect);
  return fill === (read ?? "NULL") ? undefined : fill;
}

/** A migration deletes the rows of a list that goes. Elsewhere they stay, with its foreign key. */
function ownerless(column: Column, { old, links }: Match<Outline>): StaleColumn | undefined {
  const kept = new Set(links.values());
  const gone = old.head.owners?.filter((owner) => !kept.has(owner)) ?? [];
  const namesake = gone.find(({ columns }) => Object.hasOwn(columns, column.name));
  const owner = namesake ?? (column.nullable ? undefined : gone[0]);
  return owner && {
    effect: namesake ? "misread" : "unreadable",
    reason: `is of a new list or map, but earlier rows belong to ${owner.record}.${owner.field}`,
    advice: 'If that field was renamed, give the old name in "aliases".',
  };
}

/** What is stale of a JSON column that was there before. */
export function unconverted(
  { type }: Column,
  old: Shape,
  fitOf: (old: Shape, now: Shape) => Fit,
): StaleColumn | undefined {
  const { reason, branches = [] } = fitOf(old, shapeOf(type, new Set()));
  const renamed = branches.find(({ from }) => isAmbiguous(from, type));
  if (!reason && !renamed) return undefined;
  return {
    effect: "unreadable",
    reason: renamed
      ? `names the branch ${renamed.from} in the JSON of earlier rows, which is now ${renamed.to}`
      : `may not fit its type in earlier rows: ${reason}`,
    advice:
      "The mappers may refuse such a row. If any are kept, keep the type as it was, or write " +
      "them anew.",
  };
}

/** The mappers find a branch by its unqualified name, unless a union has several of that name. */
function isAmbiguous(branch: string, column: Type): boolean {
  const isCalled = (type: Type) =>
    "schema" in type && [type.schema.fullname, ...type.schema.aliases]
      .some((name) => splitName(name).name === splitName(branch).name);
  const all = new Set([column]);
  for (const type of all) {
    if (type.kind === "union") {
      if (type.types.filter(isCalled).length > 1) return true;
      for (const each of type.types) all.add(each);
    } else if (type.kind === "record") { for (const field of type.fields) all.add(field.type); }
    else if ("elementType" in type) all.add(type.elementType);
  }
  return false;
}
