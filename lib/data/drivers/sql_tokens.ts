// Just enough of SQL's spelling to tell statements, names and literals apart.

/** A word, a quoted name, a string or one other character. */
export interface Token {
  readonly kind: "word" | "name" | "text" | "sign";
  /** A word in upper case; a name or a string without its quotes. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** Where the part that a dialect spells in its own way ends, if one starts at `at`. */
export type OwnPart = (
  sql: string,
  at: number,
) => readonly [kind: Token["kind"] | "comment", end: number] | undefined;

const SPACE = /\s+|--[^\n\r]*/y;
const WORD = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/y;

/** The tokens of a text. A quote that is never closed runs to the end, for the database to refuse. */
export function* tokensOf(sql: string, own: OwnPart): Generator<Token> {
  for (let start = 0, end = 0; start < sql.length; start = end) {
    const space = matchEnd(SPACE, sql, start);
    const [kind, last] = space ? ["comment", space] as const : own(sql, start) ?? part(sql, start);
    end = last;
    if (kind === "comment") continue;
    const text = sql.slice(start, end);
    const value = kind === "word" || kind === "sign"
      ? text.toUpperCase()
      : text.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
    yield { kind, value, start, end };
  }
}

/** Where a sticky pattern ends, if it matches at `at`. */
export function matchEnd(pattern: RegExp, sql: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(sql) ? pattern.lastIndex : undefined;
}

/** The place after the next `closing`, or else the end. */
export function after(closing: string, sql: string, from: number): number {
  const at = sql.indexOf(closing, from);
  return at < 0 ? sql.length : at + closing.length;
}

/** The end of the quotes that open at `at`, in which a quote is written twice. */
export function quotedEnd(sql: string, at: number): number {
  let end = at;
  while (sql[end] === sql[at]) end = after(sql[at], sql, end + 1);
  return end;
}

/** A token as keywords are matched: a name or a string is never one. */
export function wordOf({ kind, value }: Token): string {
  return kind === "name" ? '"' : kind === "text" ? "'" : value;
}

function part(sql: string, at: number): readonly [Token["kind"], number] {
  if (sql[at] === "'") return ["text", quotedEnd(sql, at)];
  if (sql[at] === '"') return ["name", quotedEnd(sql, at)];
  const word = matchEnd(WORD, sql, at);
  return word ? ["word", word] : ["sign", at + 1];
}
