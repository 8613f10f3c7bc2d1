// From the last migration's tables to today's: the change, and what speaks against it.

import { quote } from "../../diagnostics/suggest.ts";
import type { Column, Index, Table } from "../view/types.ts";
import type { Entity, Model } from "../../model/types.ts";
import { ValueError } from "../../values/value_error.ts";
import { type Change, type ColumnChange, isSame, type TableChange } from "../changes/change.ts";
import { storedAs } from "../changes/shape.ts";
import type { SqlDialect } from "../dialects/dialect.ts";
import type { Aliases } from "./aliases.ts";
import { type Difference, differencesOf } from "./differences.ts";
import { fillOf, keyFillOf, knownLength, misspeltFill, startsFilled } from "./fill.ts";
import { type Match, matchTables } from "./match.ts";
import { shapeChecker } from "./misfit.ts";
import type { ColumnState, Snapshot, TableState } from "../changes/state.ts";
import { type Origin, originOf, takeSnapshot } from "./snapshot.ts";

/** A change that would destroy data, or cannot apply to the rows that exist. */
export interface Risk extends Origin {
  /** What `allow` must name: a table, or `table.column`. */
  readonly subject: string;
  readonly reason: string;
  /** What to do instead. */
  readonly advice: string;
  readonly entity?: Entity;
}

/** What happens to the tables between two versions. */
export interface Comparison {
  /** Absent if the tables are the same. */
  readonly change?: Change;
  readonly risks: readonly Risk[];
  readonly differences: readonly Difference[];
  /** What each table that is not new was. */
  readonly matches: ReadonlyMap<Table, Match>;
  /** Those of the later version, for the next comparison. */
  readonly aliases: Aliases;
}

const RENAMED = 'If it was renamed, give the old name in "aliases".';
const LONGER = "Make sure that no text is longer, or the migration fails. It cuts none.";
const WRAP = "A listed record gets an added id: to keep its key, list a record that holds it.";
const UNKEYED =
  'To keep the added id, mark no field as "primary": true, and one that is named like a key as false.';

/** The change from `before` to the tables of `view`. */
export function compare(
  before: Snapshot & { readonly aliases?: Aliases },
  view: readonly Table[],
  model: Model,
  dialect: SqlDialect,
): Comparison {
  const after = takeSnapshot(view, dialect, dialect.keepsComments);
  const matches = matchTables(before, view, model);
  const fitOf = shapeChecker(before, after.records, model);
  const risks: Risk[] = [];

  function tableChange(table: Table, now: TableState, match: Match): TableChange | undefined {
    function risk(column: string, { from }: ColumnState, reason: string, advice: string): void {
      const origin = { ...originOf(table), field: from.replace("?", ""), entity: table.record };
      risks.push({ ...origin, subject: `${table.name}.${column}`, reason, advice });
    }
    const label = (column: string) => `The column ${quote(column)} of ${quote(table.name)}`;

    function added(column: Column, state: ColumnState): ColumnChange {
      if (column.purpose !== "value" && column.purpose !== "presence") {
        return { ...state, early: keyFillOf(table, column, matches, dialect) };
      }
      let problem = "is new and required, so the rows that exist have no value for it";
      try {
        const known = knownLength(column.path, match);
        const found = fillOf(table, column, known, dialect);
        const misspelt = found && misspeltFill(column, known);
        if (misspelt) {
          const reason = `${label(column.name)} would be filled with ${misspelt.means}, which is ` +
            `what Avro reads from the default ${quote(misspelt.written)}`;
          risk(column.name, state, reason, "Spell the default as the bytes of the number.");
        }
        if (found) return found.fill === (state.default ?? "NULL") ? state : { ...state, ...found };
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        problem = `cannot hold the default of its field: ${error.message}`;
      }
      const reason = `${label(column.name)} ${problem}`;
      risk(column.name, state, reason, "Give the field a default that fits.");
      return state;
    }

    function kept(column: Column, was: string, state: ColumnState): ColumnChange {
      const { name, purpose } = column;
      const old = match.old.columns.get(was)!;
      const { reason, branches } = purpose === "value" ? fitOf(old.type, state.type) : {};
      const misplaced = match.moved.includes(column) && misplacement(table, column, match);
      const refuse = (why: string, advice: string) =>
        risk(name, state, `${label(name)} may hold values that no longer fit: ${why}`, advice);
      const isShorter = column.length !== undefined && storedAs(old.type).storage === "string";
      if (reason) refuse(reason, isShorter ? LONGER : "Keep its type, and add a new field.");
      else if (purpose === "value" && old.nullable === true && state.nullable !== true) {
        refuse("it can no longer be null", "Keep the field nullable.");
      } else if (misplaced) refuse(misplaced, 'Give the new field a "column" of its own.');
      return { was, ...state, branches };
    }

    const columns = table.columns.flatMap((column): [string, ColumnChange][] => {
      const state = now.columns.get(column.name)!;
      const was = match.columns.get(column);
      if (was === undefined) return [[column.name, added(column, state)]];
      const change = kept(column, was, state);
      const isUnchanged = was === column.name && isSame(match.old.columns.get(was), state);
      return isUnchanged && !change.branches ? [] : [[column.name, change]];
    });

    const used = new Set(match.columns.values());
    const drop = [...match.old.columns.keys()].filter((name) => !used.has(name));
    for (const name of drop) {
      const state = match.old.columns.get(name)!;
      const { from } = state;
      // An added column goes only with a key or an owner, which have reasons of their own.
      if (from.startsWith("#")) continue;
      const isFlag = from.endsWith("?");
      const what = isFlag ? `, which says whether ${from.slice(0, -1)} is null,` : "";
      const advice = isFlag ? `Keep the field nullable. ${RENAMED}` : RENAMED;
      risk(name, state, `${label(name)}${what} would be dropped with its data`, advice);
    }

    for (const { columns: parts } of doubtfulIndexes(table, match, new Map(columns))) {
      const names = parts.map(({ name }) => quote(name)).join(", ");
      const reason =
        `The rows of ${quote(table.name)} may have the same ${names} more than once, ` +
        "which a new unique index forbids";
      const [{ name }] = parts;
      risk(
        name,
        now.columns.get(name)!,
        reason,
        "Make sure that they do not, or the migration fails.",
      );
    }

    const clear = lostOwners(table, match, risks);
    const isUnchanged = match.name === table.name && isSame(match.old.head, now.head);
    if (isUnchanged && columns.length + drop.length === 0) return undefined;
    const rest = { clear: some(clear), drop: some(drop), columns: Object.fromEntries(columns) };
    return { was: match.name, ...now.head, ...rest };
  }

  const tables = view.flatMap((table): [string, TableChange][] => {
    const now = after.tables.get(table.name)!;
    const match = matches.get(table);
    checkNewLists(table, matches, risks);
    if (!match) return [[table.name, { ...now.head, columns: Object.fromEntries(now.columns) }]];
    checkIdentity(table, match, risks);
    const change = tableChange(table, now, match);
    return change ? [[table.name, change]] : [];
  });

  const kept = new Set([...matches.values()].map(({ name }) => name));
  const drop = [...before.tables.keys()].filter((name) => !kept.has(name));
  for (const name of drop) risks.push(lostTable(name, before.tables.get(name)!, model));

  const records = [...after.records].filter(([name, now]) =>
    !isSame(before.records.get(name), now)
  );
  const differences = [...matches]
    .flatMap(([table, match]) => differencesOf(table, after.tables.get(table.name)!, match));
  const findings = { risks, differences, matches, aliases: after.aliases };
  if (tables.length + drop.length + records.length === 0) return findings;
  const change = {
    drop: some(drop),
    tables: Object.fromEntries(tables),
    records: some(records) && Object.fromEntries(records),
  };
  return { change, ...findings };
}

/** The unique indexes that neither an earlier one nor a new column of nulls vouches for. */
function doubtfulIndexes(
  { indexes }: Table,
  { old: { head }, columns }: Match,
  changes: ReadonlyMap<string, ColumnChange>,
): Index[] {
  const distinct = [
    head.key,
    ...head.indexes?.flatMap((it) => it.unique ? [it.columns] : []) ?? [],
  ];
  function startsNull(column: Column): boolean {
    const change = columns.has(column) ? undefined : changes.get(column.name);
    return change?.nullable !== undefined && (change.fill ?? change.default ?? "NULL") === "NULL";
  }
  return indexes.filter((index) => {
    const before = index.columns.map((column) => columns.get(column));
    return index.unique && !index.columns.some(startsNull) &&
      !distinct.some((names) => names.every((name) => before.includes(name)));
  });
}

/** Why a column that moves into or out of a nullable record may contradict that record's flag. */
function misplacement(table: Table, column: Column, { old, columns }: Match): string | undefined {
  const { from } = old.columns.get(columns.get(column)!)!;
  const isAbove = (flag: string) => flag.endsWith("?") && from.startsWith(`${flag.slice(0, -1)}.`);
  // A new flag is set wherever the one above it is.
  const guards = table.columns.filter((flag) =>
    flag.purpose === "presence" && flag !== column && columns.has(flag) &&
    flag.path.every((field, index) => field === column.path[index])
  ).map((flag) => old.columns.get(columns.get(flag)!)!.from);
  const stranger = guards.find((flag) => !isAbove(flag));
  if (stranger) return `it moves into ${stranger.slice(0, -1)}, which may be null where it is not`;
  if (column.purpose !== "value" || column.path.at(-1)!.nullable) return undefined;
  const left = [...old.columns.values()]
    .find(({ from: flag }) => isAbove(flag) && !guards.includes(flag));
  return left && `it moves out of ${left.from.slice(0, -1)}, and is null where that was`;
}

function some<Item>(list: Item[]): Item[] | undefined {
  return list.length > 0 ? list : undefined;
}

function keepRoot(fullname: string): string {
  return `Another record now refers to ${fullname}. To keep it a root, add "roots: [${fullname}]" ` +
    "to the config.";
}

function lostTable(subject: string, { head }: TableState, model: Model): Risk {
  const entity = model.get(head.record);
  const reason = `The table ${quote(subject)} would be dropped with its rows`;
  const risk = { table: subject, type: head.record, subject, reason };
  if (entity?.kind !== "record") return { ...risk, advice: `${head.record} is gone. ${RENAMED}` };
  const advice = entity.isRoot || entity.isDependent
    ? `The filters or conditions leave out ${head.record}, or no table lists it any more.`
    : head.root
    ? keepRoot(head.record)
    : `No record has a list or map of ${head.record} any more.`;
  return { ...risk, advice, entity };
}

/** Rows must stay messages if they were, and keep their key. */
function checkIdentity(table: Table, { old, columns }: Match, risks: Risk[]): void {
  const { name: subject, record: entity, key } = table;
  if (old.head.root && !entity.isRoot) {
    const reason = `The rows of ${quote(subject)} would need an owner, and have none`;
    const hadId = columns.has(key[0]);
    const advice = keepRoot(entity.schema.fullname) + (hadId ? "" : ` ${WRAP}`);
    risks.push({ ...originOf(table), subject, entity, reason, advice });
  } else if (!isSame(key.map((column) => columns.get(column)).sort(), old.head.key.toSorted())) {
    const [from, to] = [old.head.key, key.map(({ name }) => name)].map((names) => names.join(", "));
    const isAdded = key[0].purpose === "id";
    const wasAdded = old.columns.get(old.head.key[0])!.from.startsWith("#");
    risks.push({
      ...originOf(table),
      subject,
      entity,
      reason:
        `The key of ${quote(subject)} changes from ${wasAdded ? "an added id" : `(${from})`} to ` +
        `${isAdded ? "an added id" : `(${to})`}, which the rows that exist may not fit`,
      advice: wasAdded
        ? UNKEYED
        : isAdded && entity.isDependent
        ? WRAP
        : "Keep the fields of the key as they were." +
          (isAdded ? " Else each row gets a random id." : ""),
    });
  }
}

/** Gives a column of each foreign key whose owning field is gone. */
function lostOwners(table: Table, { old, links }: Match, risks: Risk[]): string[] {
  const now = new Map([...links].map(([link, owner]) => [owner, link]));
  return (old.head.owners ?? []).flatMap((owner) => {
    const [column] = Object.keys(owner.columns);
    const link = now.get(owner);
    const rows = `The rows of ${quote(table.name)} in ${owner.record}.${owner.field}`;
    const risk = (end: string, advice: string) => {
      const subject = `${table.name}.${column}`;
      const origin = { table: table.name, type: owner.record, field: owner.field };
      risks.push({ ...origin, subject, reason: `${rows} ${end}`, advice, entity: table.record });
    };
    if (!link) risk("would be deleted, as that field is gone or lists another record", RENAMED);
    else if ((link.kind === "map") !== (owner.map === true)) {
      risk("cannot move between a list and a map", "Keep its type, and add a new field.");
    } else if (owner.nullElements && !link.nullableElements) {
      risk("may be null, which it no longer allows", "Keep its elements nullable.");
    }
    return link ? [] : [column];
  });
}

/** A new list starts empty, which its default must agree with. */
function checkNewLists(table: Table, matches: ReadonlyMap<Table, Match>, risks: Risk[]): void {
  for (const link of table.owners) {
    const owner = matches.get(link.owner);
    if (!owner || matches.get(table)?.links.has(link)) continue;
    if (!startsFilled(link.owner, link.path, owner)) continue;
    risks.push({
      ...originOf(link.owner, link.path),
      table: table.name,
      subject: `${table.name}.${link.columns[0].name}`,
      reason: `${link.name} is new, and the rows that exist would not get its default's elements`,
      advice: "Give it an empty default.",
      entity: link.owner.record,
    });
  }
}
