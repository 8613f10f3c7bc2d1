import { sqlite } from "../../../tables/dialects/sqlite/mod.ts";
import type { Stored } from "../../../tables/view/storage.ts";
import { type Token, tokensOf, wordOf } from "../sql_tokens.ts";
import type { Fit, Inspector, LiveCheck, LiveColumn, LiveTable } from "../structure.ts";
import { mend } from "./mend.ts";
import { attachedTo, declarationOf, foreignKeysOf, indexesOf, keyOf } from "./pragmas.ts";
import type { Session } from "./session.ts";
import { fold, ownPart } from "./tokens.ts";

type Check = LiveCheck & { readonly limit?: readonly [column: string, length: number] };

/** SQLite's rules for what a declared type means, in their order. All else is NUMERIC. */
const AFFINITIES = [
  [/INT/i, "INTEGER"],
  [/CHAR|CLOB|TEXT/i, "TEXT"],
  [/BLOB/i, "BLOB"],
  [/^(ANY)?$/i, "ANY"],
  [/REAL|FLOA|DOUB/i, "REAL"],
] as const;

/** Reads SQLite's schema. */
export function inspector(session: Session): Inspector {
  const list = "SELECT name FROM sqlite_master WHERE type = 'table' " +
    "AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' AND sql NOT LIKE 'CREATE VIRTUAL%' ORDER BY name";
  return {
    tables: () =>
      session.guard(() =>
        session.prepare(list).all().map(({ name }) => tableOf(session, `${name}`))
      ),
    fold,
    fit,
    mend: (tables) => session.guard(() => mend(session, tables)),
  };
}

/** A table that the database has. */
export function tableOf(session: Session, table: string): LiveTable {
  const { name, sql } = declarationOf(session, table);
  const tokens = [...tokensOf(sql, ownPart)];
  const rows = session.prepare("SELECT * FROM pragma_table_xinfo(?)").all(name);
  const named = ({ value }: Token): string =>
    String(rows.find((row) => `${row.name}`.toUpperCase() === value.toUpperCase())?.name ?? value);
  const checks = checksOf(tokens, sql, named);
  const key = keyOf(session, name);
  const columns = rows.map((row): LiveColumn => ({
    name: `${row.name}`,
    type: `${row.type}`,
    // By an old fault SQLite lets NULL into a key, which nobody means.
    nullable: !row.notnull && !row.pk,
    default: row.pk && key.length === 1 && /^integer$/i.test(`${row.type}`)
      ? "rowid"
      : row.dflt_value?.toString(),
    computed: Number(row.hidden) > 1,
    length: checks.find(({ limit }) => limit?.[0] === row.name)?.limit?.[1],
  }));
  // No pragma tells which foreign key is deferred, so a table with one is believed of all.
  const deferred = / INITIALLY DEFERRED/.test(tokens.map(wordOf).join(" "));
  return {
    name,
    columns,
    key: key.length > 0 ? { columns: key } : undefined,
    foreignKeys: foreignKeysOf(session, name).map((each) => ({ ...each, deferred })),
    indexes: indexesOf(session, name),
    checks: checks.filter(({ limit }) => !limit),
    triggers: attachedTo(session, name).filter(({ type }) => type === "trigger")
      .map(({ name }) => name),
  };
}

/** SQLite keeps checks only in the text of `CREATE TABLE`. */
function checksOf(tokens: readonly Token[], sql: string, named: (token: Token) => string): Check[] {
  return tokens.flatMap((token, at): Check[] => {
    if (wordOf(token) !== "CHECK") return [];
    let end = at + 2;
    for (let depth = 1; depth > 0; end++) {
      depth += Number(wordOf(tokens[end]) === "(") - Number(wordOf(tokens[end]) === ")");
    }
    const inner = tokens.slice(at + 2, end - 1);
    const condition = sql.slice(inner[0].start, inner.at(-1)!.end);
    const form = inner.map(wordOf).join(" ");
    const length = /^LENGTH \( \S+ \) < = (\d+)$/.exec(form)?.[1];
    if (length) return [{ condition, limit: [named(inner[2]), Number(length)] }];
    if (!/^\S+ IN \( '( , ')* \)$/.test(form)) return [{ condition }];
    const symbols = inner.filter(({ kind }) => kind === "text").map(({ value }) => value);
    return [{ condition, list: { column: named(inner[0]), symbols } }];
  });
}

function fit({ type, length }: LiveColumn, stored: Stored): Fit {
  const wanted = sqlite.type(stored);
  const affinity = AFFINITIES.find(([words]) => words.test(type))?.[1] ?? "NUMERIC";
  // As BOOLEAN, DATETIME and UUID have it. It only changes a text that looks like a number.
  const isSafe = affinity === "NUMERIC" &&
    (wanted === "INTEGER" || wanted === "TEXT" && !/string|decimal/.test(stored.storage));
  if (affinity !== wanted && !isSafe) return affinity === "ANY" ? "wider" : "other";
  if (length === stored.length) return "same";
  if (length === undefined && type.replaceAll(" ", "").endsWith(`(${stored.length})`)) {
    return "same";
  }
  return (length ?? Infinity) > (stored.length ?? Infinity) ? "wider" : "other";
}
