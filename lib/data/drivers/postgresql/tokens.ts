import { after, matchEnd, type OwnPart } from "../sql_tokens.ts";

const DOLLARS = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;

/** PostgreSQL's dollar quotes, strings with escapes, and comments within comments. */
export const ownPart: OwnPart = (sql, at) => {
  const tag = matchEnd(DOLLARS, sql, at);
  if (tag) return ["text", after(sql.slice(at, tag), sql, tag)];
  const start = sql.slice(at, at + 2);
  if (start === "E'" || start === "e'") {
    const marks = /\\[^]|''|'/g;
    marks.lastIndex = at + 2;
    for (let mark; (mark = marks.exec(sql));) if (mark[0] === "'") return ["text", marks.lastIndex];
    return ["text", sql.length];
  }
  if (start !== "/*") return undefined;
  const marks = /\/\*|\*\//g;
  marks.lastIndex = at;
  for (let depth = 0, mark; (mark = marks.exec(sql));) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return ["comment", marks.lastIndex];
  }
  // As a comment, the rest of the file would be passed over in silence.
  return ["text", sql.length];
};
