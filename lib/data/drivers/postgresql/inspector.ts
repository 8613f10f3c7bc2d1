import { postgresql } from "../../../tables/dialects/postgresql/mod.ts";
import type { Stored } from "../../../tables/view/storage.ts";
import { tokensOf, wordOf } from "../sql_tokens.ts";
import type { Fit, Inspector, LiveCheck, LiveColumn, LiveTable } from "../structure.ts";
import { mend } from "./mend.ts";
import type { Session } from "./session.ts";
import { ownPart } from "./tokens.ts";

const namesOf = (table: string, numbers: string): string =>
  `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`;

const listOf = (query: string): string =>
  `(SELECT coalesce(json_agg(found), '[]') FROM (${query}) AS found)`;

// The catalog shows every table, while information_schema hides those that the user may not read.
const TABLES = `SELECT json_strip_nulls(row_to_json(described)) AS "table" FROM (SELECT
  relname AS name,
  ${
  listOf(`SELECT attname AS name, NOT (attnotnull OR typnotnull) AS nullable,
      CASE typtype WHEN 'd' THEN format_type(typbasetype, typtypmod)
        ELSE format_type(atttypid, atttypmod) END AS type,
      CASE WHEN attidentity = '' THEN pg_get_expr(adbin, adrelid) ELSE 'identity' END AS "default",
      attidentity = 'a' OR attgenerated <> '' AS computed
    FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
    WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum`)
} AS columns,
  (SELECT json_build_object('name', conname, 'columns', ${namesOf("conrelid", "conkey")})
    FROM pg_constraint WHERE conrelid = t.oid AND contype = 'p') AS key,
  ${
  listOf(`SELECT conname AS name, ${namesOf("conrelid", "conkey")} AS columns,
      CASE WHEN pg_table_is_visible(confrelid) THEN relname::text
        ELSE confrelid::regclass::text END AS owner,
      ${namesOf("confrelid", "confkey")} AS "references",
      confdeltype = 'c' AS cascades, condeferred AS deferred
    FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
    WHERE conrelid = t.oid AND contype = 'f' AND conparentid = 0 ORDER BY 1`)
} AS "foreignKeys",
  ${
  listOf(`SELECT relname AS name, indisunique AS "unique",
      CASE WHEN indpred IS NULL AND indexprs IS NULL AND indisvalid
        THEN ${namesOf("indrelid", "(indkey::int2[])[0:indnkeyatts - 1]")} ELSE '{}' END AS columns
    FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid
    WHERE indrelid = t.oid AND NOT indisprimary ORDER BY 1`)
} AS indexes,
  ${
  listOf(`SELECT conname AS name, pg_get_expr(conbin, conrelid) AS condition,
      ${namesOf("conrelid", "conkey")} AS columns
    FROM pg_constraint WHERE conrelid = t.oid AND contype = 'c' ORDER BY 1`)
} AS checks,
  ARRAY(SELECT tgname FROM pg_trigger WHERE tgrelid = t.oid AND NOT tgisinternal ORDER BY 1)
    AS triggers
FROM pg_class AS t JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE relkind IN ('r', 'p') AND NOT relispartition AND nspname = ANY (current_schemas(false))
  AND pg_table_is_visible(t.oid)
ORDER BY relname) AS described`;

/** The types that hold every value of another as it is. */
const WIDER = new Map([["integer", "bigint"], ["real", "double precision"]]);

/** Reads PostgreSQL's catalog. */
export function inspector(session: Session): Inspector {
  return {
    async tables() {
      const rows = await session.query<{ table: string }>(TABLES);
      return rows.map(({ table }): LiveTable => {
        const { columns, checks, ...rest } = JSON.parse(table);
        return { ...rest, columns: columns.map(columnOf), checks: checks.map(checkOf) };
      });
    },
    fold: (name) => name,
    fit,
    mend: (tables) => Promise.resolve(mend(tables)),
  };
}

function columnOf(column: LiveColumn): LiveColumn {
  const type = column.type
    .replace(/^character varying$/, "text")
    .replace(/^character varying/, "varchar")
    .replace(/^(numeric\(\d+,)/, "$1 ")
    .replace(/^(time|timestamp) /, "$1(6) ")
    .replace(" without time zone", "");
  return { ...column, type, length: Number(/^varchar\((\d+)\)$/.exec(type)?.[1]) || undefined };
}

/** The server spells `IN` as `= ANY (ARRAY[…])`, or as `=` for one text, amid casts. */
function checkOf({ columns, ...check }: LiveCheck & { columns: string[] }): LiveCheck {
  const tokens = [...tokensOf(check.condition, ownPart)];
  const form = tokens.map(wordOf).join(" ")
    .replace(/: : (TEXT|BPCHAR|CHARACTER VARYING)( \[ \])?|[() ]/g, "");
  if (columns.length !== 1 || !/^[^=<>!']+=('|ANYARRAY\['(,')*\])$/.test(form)) return check;
  const symbols = tokens.filter(({ kind }) => kind === "text").map(({ value }) => value);
  return { ...check, list: { column: columns[0], symbols } };
}

function fit({ type, length = Infinity }: LiveColumn, stored: Stored): Fit {
  const wanted = postgresql.type(stored);
  if (type === wanted) return "same";
  if (wanted.startsWith("time") && type === wanted.replace("(3)", "(6)")) return "finer";
  const isLonger = /^(text|varchar\(\d+\))$/.test(type) && length > (stored.length ?? Infinity);
  return isLonger || WIDER.get(wanted) === type ? "wider" : "other";
}
