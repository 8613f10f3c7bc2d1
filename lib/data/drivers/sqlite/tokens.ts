import { after, type OwnPart, quotedEnd } from "../sql_tokens.ts";

/** SQLite's other quotes for names, and its comments, which do not nest. */
export const ownPart: OwnPart = (sql, at) => {
  if (sql[at] === "`") return ["name", quotedEnd(sql, at)];
  if (sql[at] === "[") return ["name", after("]", sql, at)];
  return sql.startsWith("/*", at) ? ["comment", after("*/", sql, at + 2)] : undefined;
};

/** SQLite ignores the case of ASCII letters in names, and only of those. */
export function fold(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
