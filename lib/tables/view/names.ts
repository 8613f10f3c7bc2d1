// What tables and columns are called. Databases hold these names, so the rules may not change.

import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Props } from "../../schema/types.ts";
import { toSnakeCase } from "../../model/words.ts";
import type { Field, RecordEntity } from "../../model/types.ts";
import { assignNames, byteLength, type Claim, MAX_NAME_BYTES } from "./distinct_names.ts";
import type { Ignores } from "./ignored.ts";
import { propertyAt } from "./properties.ts";
import type { Column, Link, Table } from "./types.ts";

/** PostgreSQL has these in every table. */
const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];
const LIQUIBASE_TABLES = ["databasechangelog", "databasechangeloglock"];

const ADDED_NAMES = { id: "id", position: "position", mapKey: "map_key", element: "present" };

/** Names all tables. Records of the same name are told apart by their namespaces. */
export function nameTables(tables: readonly Table[]): void {
  const counts = new Map<string, number>();
  const chosen = new Map<string, RecordEntity>();
  const wanted = tables.map((table) => {
    const { record } = table;
    const given = givenName(record.schema.props, "table", record);
    const name = given ?? unreserved(snake(record.schema.name));
    const folded = name.toLowerCase();
    counts.set(folded, (counts.get(folded) ?? 0) + 1);
    if (given !== undefined) {
      const other = chosen.get(folded);
      if (other) refuseTwice("table", given, [other, record]);
      chosen.set(folded, record);
    }
    return { table, name, isGiven: given !== undefined };
  });
  const claims = wanted.map(({ table, name, isGiven }): Claim => {
    const identity = table.record.schema.fullname;
    const qualified = unreserved(identity.split(".").map(snake).join("_"));
    if (isGiven) return { identity, rank: 0, choices: [name], target: table };
    return counts.get(name) === 1
      ? { identity, rank: 1, choices: [name, qualified], target: table }
      : { identity, rank: 2, choices: [qualified], target: table };
  });
  assignNames(claims, LIQUIBASE_TABLES);
}

/**
 * Names a table's columns; the keys of its owners must have their names. A name that the schema
 * gives comes first, then the added columns, then fields by their depth. So a new field never takes
 * the name of an added column. A field that loses gets the table's name in front of its own.
 */
export function nameColumns(table: Table, ignores: Ignores): void {
  const claims: Claim[] = [];
  const chosen = new Set<string>();
  for (const column of table.columns) {
    const { purpose, path } = column;
    if (purpose === "owner") continue;
    if (purpose !== "value" && purpose !== "presence") {
      claims.push({ identity: purpose, rank: 1, choices: [ADDED_NAMES[purpose]], target: column });
      continue;
    }
    const isFlag = purpose === "presence";
    // The name that a list gives is for its foreign key.
    const isList = path.at(-1)!.owned !== undefined && !ignores(table.record, path);
    const named = isList ? path.with(-1, { ...path.at(-1)!, props: {} }) : path;
    const name = pathName(named, table.record) + (isFlag ? "_present" : "");
    const isGiven = !isFlag && path.length === 1 && typeof path[0].props.column === "string";
    if (isGiven && chosen.has(name.toLowerCase())) refuseTwice("column", name, [table.record]);
    if (isGiven) chosen.add(name.toLowerCase());
    const identity = path.map(({ name }) => name).join(".") + (isFlag ? "?" : "");
    const rank = isGiven ? 0 : 2 + path.length + (isFlag ? 0.5 : identity === name ? 0 : 0.25);
    claims.push({ identity, rank, choices: [name, `${table.name}_${name}`], target: column });
  }
  for (const link of table.owners) {
    const prefix = link.owner === table ? "parent" : link.owner.name;
    const full = `${prefix}_${pathName(link.path, link.owner.record)}`;
    const isPlain = isMainLink(link);
    for (const column of link.columns) {
      const end = keyName(link.owner, column.references!);
      const given = ignores(link.owner.record, link.path) ? undefined : nameOfLink(link, column);
      // A list in an embedded record gives its name in each place, and only the first gets it.
      const isOwn = given !== undefined && link.path.length === 1;
      if (isOwn && chosen.has(given.toLowerCase())) {
        refuseTwice("column", given, [...new Set([table.record, link.owner.record])]);
      }
      if (isOwn) chosen.add(given.toLowerCase());
      const choices = [...given ? [given] : isPlain ? [`${prefix}_${end}`] : [], `${full}_${end}`];
      const rank = isOwn ? 0 : given ? 0.5 : 2;
      claims.push({ identity: `${link.name}:${end}`, rank, choices, target: column });
    }
  }
  assignNames(claims, SYSTEM_COLUMNS);
}

/** The name that `column` on a list gives to a column of its foreign key, by default the first. */
export function nameOfLink(
  { owner, path, columns }: Link,
  column = columns[0],
): string | undefined {
  const given = givenName(path.at(-1)!.props, "column", owner.record);
  return given && columns.length > 1 ? `${given}_${keyName(owner, column.references!)}` : given;
}

/** What a field's column was called while one of the fields on its path had one of its aliases. */
export function formerNames({ purpose, path }: Column, record: RecordEntity): string[] {
  const end = purpose === "presence" ? "_present" : "";
  const names = path.flatMap((field, index) =>
    field.aliases.map((name) => pathName(path.with(index, { ...field, name }), record) + end)
  );
  return [...new Set(names)];
}

/**
 * Whether a foreign key is named after its owner alone. Of several lists of one record, that is the
 * one named after the record (`items` of `OrderItem`), so that it can keep its name.
 */
function isMainLink(link: Link): boolean {
  const rivals = link.table.owners.filter(({ owner }) => owner === link.owner);
  if (rivals.length === 1) return true;
  const plural = `_${snake(link.table.record.schema.name)}s`;
  const main = rivals.filter(({ path }) =>
    path.length === 1 && plural.endsWith(`_${snake(path[0].name)}`)
  );
  return main.length === 1 && main[0] === link;
}

/** The part of a foreign key's name that stands for a column of the owner's key. */
function keyName(owner: Table, key: Column): string {
  if (key.purpose === "id") return "id";
  const start = [owner.name, snake(owner.record.schema.name)]
    .find((name) => key.name.startsWith(`${name}_`));
  return start ? key.name.slice(start.length + 1) : key.name;
}

function pathName(path: readonly Field[], record: RecordEntity): string {
  return path.map((field) => givenName(field.props, "column", record) ?? snake(field.name))
    .join("_");
}

function snake(name: string): string {
  return /^[a-z]+$/.test(name) ? name : toSnakeCase(name) || name;
}

/** SQLite refuses tables with its prefix, and PostgreSQL's own would hide those with its. */
function unreserved(name: string): string {
  return /^(?:sqlite|pg)_/.test(name) ? `_${name}` : name;
}

function givenName(props: Props, key: string, record: RecordEntity): string | undefined {
  const value = props[key];
  if (value === undefined || value === null) return undefined;
  const isName = typeof value === "string" && /^[^\p{Cc}\p{Cs}]+$/u.test(value);
  if (isName && byteLength(value) <= MAX_NAME_BYTES) return value;
  const shown = typeof value === "string" ? ` ${quote(value)}` : "";
  fail(`Cannot use the "${key}"${shown} in ${record.schema.fullname} as a name`, {
    at: propertyAt(props, key, record),
    hint: `Give a text of 1 to ${MAX_NAME_BYTES} bytes on one line.`,
  });
}

function refuseTwice(key: string, name: string, records: readonly RecordEntity[]): never {
  const names = records.map(({ schema }) => schema.fullname).join(" and ");
  fail(`The "${key}" ${quote(name)} is given twice, in ${names}`, {
    at: records.map((record) => propertyAt(record.schema.props, key, record)),
    hint: `Give each ${key} a name of its own.`,
  });
}
