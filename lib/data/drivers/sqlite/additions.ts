// What a user added to a table's own statement, which a copy of the table must have too.

import { symbolsOf } from "../../../tables/changes/shape.ts";
import type { TableState } from "../../../tables/changes/state.ts";
import { sqlite } from "../../../tables/dialects/sqlite/mod.ts";
import { Statements } from "../../../tables/dialects/statements.ts";
import { tokensOf, wordOf } from "../sql_tokens.ts";
import type { LiveColumn, LiveTable } from "../structure.ts";
import { declarationOf, foreignKeysOf } from "./pragmas.ts";
import type { Session } from "./session.ts";
import { fold, ownPart } from "./tokens.ts";

/** A user's columns, with their definitions as written, and the constraints on other columns. */
export interface Additions {
  readonly columns: readonly (LiveColumn & { readonly sql: string })[];
  readonly constraints: readonly string[];
}

/** A column's definition or a constraint, between the brackets of `CREATE TABLE`. */
interface Part {
  /** The name of the column, folded. */
  readonly column?: string;
  readonly start: number;
  readonly end: number;
}

const CONSTRAINT = /^(CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/;
const STRICT_TYPE = /^(INT|INTEGER|REAL|TEXT|BLOB|ANY)$/i;

/** What a live table has beyond `ours`, whose columns go by the names that it has now. */
export function additionsOf(
  session: Session,
  live: LiveTable,
  ours: TableState["columns"],
): Additions {
  const known = new Map([...ours].map(([name, state]) => [fold(name), state]));
  const { sql } = declarationOf(session, live.name);
  const parts = new Map(
    partsOf(sql).map(({ column, start, end }) => [column, sql.slice(start, end)]),
  );
  const columns = live.columns.filter(({ name }) => !known.has(fold(name)))
    .map((column) => ({ ...column, sql: parts.get(fold(column.name))! }));
  const declares = (text: string): boolean => columns.some(({ sql }) => sql.includes(text));

  const out = new Statements(sqlite);
  const checks = live.checks.filter(({ list, condition }) =>
    !declares(condition) && symbolsOf(known.get(fold(list?.column ?? ""))?.type ?? "").length === 0
  );
  const keys = foreignKeysOf(session, live.name).filter((key) =>
    key.columns.some((name) => known.get(fold(name))?.from !== "#owner") &&
    !columns.some(({ name, sql }) => `${key.columns}` === name && /\bREFERENCES\b/i.test(sql))
  );
  const constraints = [
    ...checks.map(({ condition }) => `CHECK (${condition})`),
    ...keys.map(({ columns, owner, references, onDelete, onUpdate }) =>
      `FOREIGN KEY ${out.names(columns)} REFERENCES ${out.name(owner)} ${out.names(references)} ` +
      `ON DELETE ${onDelete} ON UPDATE ${onUpdate}`
    ),
  ];
  return { columns, constraints };
}

/** The folded names of the columns that a `CREATE TABLE` declares. */
export function columnsIn(sql: string): string[] {
  return partsOf(sql).flatMap(({ column }) => column ?? []);
}

/** A `CREATE TABLE` of ours with the additions. A strict table takes only its own types. */
export function withAdditions(sql: string, { columns, constraints }: Additions): string {
  const parts = partsOf(sql);
  const [middle, end] = [parts.findLast(({ column }) => column)!.end, parts.at(-1)!.end];
  const listed = (texts: readonly string[]): string => texts.map((it) => `,\n  ${it}`).join("");
  const isStrict = columns.every(({ type }) => STRICT_TYPE.test(type));
  return sql.slice(0, middle) + listed(columns.map(({ sql }) => sql)) + sql.slice(middle, end) +
    listed(constraints) + sql.slice(end).replace(isStrict ? "" : " STRICT", "");
}

function partsOf(sql: string): Part[] {
  const parts: Part[] = [];
  let [depth, isNew] = [0, true];
  for (const token of tokensOf(sql, ownPart)) {
    const word = wordOf(token);
    if (word === ")" && --depth === 0) break;
    if (depth === 1 && word === ",") isNew = true;
    else if (depth > 0 && isNew) {
      const name = token.kind === "word" ? sql.slice(token.start, token.end) : token.value;
      parts.push({ ...token, column: CONSTRAINT.test(word) ? undefined : fold(name) });
      isNew = false;
    } else if (depth > 0) parts.push({ ...parts.pop()!, end: token.end });
    if (word === "(") depth++;
  }
  return parts;
}
