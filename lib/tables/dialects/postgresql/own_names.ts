// A database that was adopted has its own names for constraints and indexes.

import type { Constraint } from "../../changes/constraints.ts";
import type { Statements } from "../statements.ts";

const KINDS = { pkey: "p", fkey: "f", check: "c", idx: "index" };

/** Adds a step that finds these by what they are, and gives them the names that later steps use. */
export function giveOwnNames(out: Statements, all: readonly (readonly [string, Constraint])[]) {
  if (all.length === 0) return;
  const text = (value: string) => out.dialect.text(value);
  const rows = all.map(([table, { kind, unique, columns, symbols = [""], name }]) => {
    const what = `'${unique ? "unique" : KINDS[kind]}', ARRAY[${columns.map(text).join(", ")}]`;
    return `    (${text(table)}, ${what}, ${text(symbols[0])}, ${text(name)})`;
  });
  const body = `
DECLARE wanted record; actual text;
BEGIN
  FOR wanted IN SELECT quote_ident(tab)::regclass AS rel, * FROM (VALUES
${rows.join(",\n")}
  ) AS list (tab, kind, cols, symbol, name) LOOP
    SELECT name INTO actual FROM (
      SELECT conname, contype::text, conkey, pg_get_constraintdef(oid)
        FROM pg_constraint WHERE conrelid = wanted.rel
      UNION ALL SELECT relname, CASE WHEN indisunique THEN 'unique' ELSE 'index' END,
          (indkey::int2[])[0:indnkeyatts - 1], ''
        FROM pg_index JOIN pg_class ON oid = indexrelid
        WHERE indrelid = wanted.rel AND NOT indisprimary AND indpred IS NULL AND indexprs IS NULL
    ) AS present (name, kind, keys, definition), LATERAL (
      SELECT array_agg(attname::text ORDER BY array_position(keys, attnum)) AS cols
        FROM pg_attribute WHERE attrelid = wanted.rel AND attnum = ANY (keys)
    ) AS named
    WHERE kind = wanted.kind
      AND (cols = wanted.cols OR kind <> 'index' AND cols @> wanted.cols AND cols <@ wanted.cols)
      AND (kind <> 'c' OR name = wanted.name OR definition !~ '<>|~' AND
        strpos(translate(definition, '{,}', repeat('''', 3)), quote_literal(wanted.symbol)) > 0)
    ORDER BY name <> wanted.name, cols <> wanted.cols, name LIMIT 1;
    CONTINUE WHEN actual IS NULL OR actual = wanted.name;
    EXECUTE format(CASE WHEN wanted.kind IN ('index', 'unique') THEN 'ALTER INDEX %2$I RENAME'
      ELSE 'ALTER TABLE %1$s RENAME CONSTRAINT %2$I' END || ' TO %3$I', wanted.rel, actual, wanted.name);
  END LOOP;
END `;
  out.add(`-- Where this database has other names for these, they get ours.\n${block(body)}`);
}

/** A block of PL/pgSQL, in quotes that nothing in it ends. */
export function block(body: string): string {
  let tag = "$sofa$";
  while (body.includes(tag.slice(0, -1))) tag = tag.replace("$s", "$ss");
  return `DO ${tag}${body}${tag}`;
}
