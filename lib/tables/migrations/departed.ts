// A field that comes back. Old messages and buffers still have its values, and the rows do not.

import { quote } from "../../diagnostics/suggest.ts";
import { matchFields } from "../../evolution/match_fields.ts";
import type { Field } from "../../model/types.ts";
import { type Altered, type Applied, renamesOf } from "../changes/change.ts";
import type { Member, Table } from "../view/types.ts";
import { type Aliases, aliasesAt, aliasKey } from "./aliases.ts";
import type { Backfills } from "./backfills.ts";
import type { Difference } from "./differences.ts";
import type { Match } from "./match.ts";
import { originOf, pathText } from "./snapshot.ts";

/** By table: the names that fields no longer have. Their paths are below today's names. */
export type Departed = Map<string, readonly Departure[]>;

interface Departure {
  readonly path: string;
  /** Today's path of a field that was only renamed. */
  readonly heir?: string;
}

/** Takes the next migration. */
export function trackDeparted(all: Departed, { dropped, altered, tableName }: Applied): void {
  const next = altered.filter(({ old }) => old)
    .map((table) => [table.name, departedFrom(table, all.get(table.change.was!))] as const);
  for (const name of dropped.keys()) all.delete(name);
  for (const { change: { was } } of altered) if (was !== undefined) all.delete(was);
  for (const [name, paths] of next) all.set(name, paths);

  for (const [table, departure] of altered.flatMap(renamedLists)) {
    all.set(table, [...all.get(table) ?? [], departure]);
  }

  const lists = [
    ...[...dropped.values()].flatMap(({ head }) => head.owners ?? []),
    ...altered.flatMap(({ old, change: { clear } }) =>
      old?.head.owners?.filter(({ columns }) => clear?.includes(Object.keys(columns)[0])) ?? []
    ),
  ];
  for (const { table, field } of lists) {
    if (table === undefined || dropped.has(table)) continue;
    const name = tableName(table);
    all.set(name, [...all.get(name) ?? [], ...startsOf(field).map((path) => ({ path }))]);
  }
}

/** The names that a table's lists give up, each with the table of its owner. */
function renamedLists({ old, now, change }: Altered): [string, Departure][] {
  const renamed = renamesOf(change.columns);
  return (old?.head.owners ?? []).flatMap(({ field, columns }) => {
    const [key] = Object.keys(columns);
    const link = now.head.owners?.find((it) => Object.hasOwn(it.columns, renamed(key)));
    if (!link?.table || change.clear?.includes(key)) return [];
    const path = link.field.replace(/[^.]*$/, () => field.split(".").at(-1)!);
    return path === link.field ? [] : [[link.table, { path, heir: link.field }]];
  });
}

function departedFrom(
  { old, now, change }: Altered,
  earlier: readonly Departure[] = [],
): Departure[] {
  const pathOf = (column: string) => old!.columns.get(column)!.from.replace("?", "");
  const renames = new Map<string, string>();
  for (const { was, from } of Object.values(change.columns)) {
    const after = startsOf(from.replace("?", ""));
    const before = was === undefined ? [] : startsOf(pathOf(was));
    if (before.length !== after.length) continue;
    before.forEach((path, index) => path !== after[index] && renames.set(path, after[index]));
  }
  function moved(path: string): string {
    const above = startsOf(path).slice(0, -1).findLast((start) => renames.has(start));
    return above ? renames.get(above) + path.slice(above.length) : path;
  }
  const pathsOf = ({ from }: { readonly from: string }) => startsOf(from.replace("?", ""));
  const used = new Set([...now.columns.values()].flatMap(pathsOf));
  const dropping = new Set(change.drop);
  const kept = new Set(
    [...old!.columns].flatMap(([name, column]) => dropping.has(name) ? [] : pathsOf(column)),
  );
  const lost = new Set([...dropping].map(pathOf).flatMap(startsOf).filter((it) => !kept.has(it)));
  const all: Departure[] = [
    ...earlier,
    ...[...renames.keys()].map((path) => ({ path, heir: path })),
    ...[...lost].map((path) => ({ path })),
  ];
  // The name of a dropped field that is in use again has had its warning.
  return all.map(({ path, heir }) => ({
    path: moved(path),
    heir: heir && !lost.has(heir) ? renames.get(heir) ?? moved(heir) : undefined,
  })).filter(({ path, heir }) => heir || !used.has(path));
}

/** `a.b` gives `a` and `a.b`. */
function startsOf(path: string): string[] {
  return path.split(".").map((_, index, names) => names.slice(0, index + 1).join("."));
}

/** What is known of the tables as they were last migrated. */
interface Known {
  readonly departed: Departed;
  readonly backfills: Backfills;
  readonly aliases?: Aliases;
}

/**
 * The fields into which Avro now reads values that the rows no longer have, and the aliases to
 * remember so that each is said once.
 */
export function returnedFields(
  matches: ReadonlyMap<Table, Match>,
  known: Known,
): { differences: Difference[]; aliases: Aliases } {
  const differences: Difference[] = [];
  const aliases: Record<string, readonly string[]> = {};
  for (const [table, { name, old, paths }] of matches) {
    const departed = known.departed.get(name);
    if (!departed?.length) continue;
    const below = Map.groupBy(departed, ({ path }) => path.slice(0, path.lastIndexOf(".") + 1));
    const ages = [
      ...table.columns.map((column) => [column.path, table, column] as const),
      ...table.owned.map((link) => [link.path, link.table, link.columns[0]] as const),
    ].map(([path, { name }, column]) =>
      [path, known.backfills.get(name)?.get(column.name)] as const
    );
    const isLate = (start: readonly Field[]) =>
      ages.some(([path, fill]) =>
        fill && fill.known < start.length && start.every((field, index) => field === path[index])
      );

    const pending: [readonly Member[], Field[], string][] = [[table.members, [], ""]];
    for (const [members, above, prefix] of pending) {
      const gone = (below.get(prefix) ?? [])
        .map(({ path, heir }) => ({ name: path.slice(prefix.length), heir }));
      const fields = members.map(({ field }) => field);
      for (const member of members) {
        const { field } = member;
        const path = [...above, field];
        const was = paths.get(pathText(path));
        if (was && member.kind === "embedded") pending.push([member.members, path, `${was}.`]);

        // An alias has the better claim to a name that was given up, but not to a later field's.
        const own = gone.filter(({ heir }) => was && heir === was).map(({ name }) => name);
        const sources = gone.filter((each) =>
          (each.heir ? !was : each.name === field.name || !own.includes(each.name)) &&
          matchFields([each], each.heir ? fields : [field]).has(field)
        );
        // A field that every row has had reads its own values, whatever its aliases are.
        const byAlias = sources.filter(({ name }) => name !== field.name && (!was || isLate(path)));
        if (byAlias.length > 0) {
          aliases[aliasKey(table.record.schema.fullname, pathText(path))] = field.aliases;
        }
        const oldName = was?.slice(prefix.length);
        const told = was ? [oldName, ...aliasesAt(known.aliases, old.head.record, was) ?? []] : [];
        const source = sources.find((each) =>
          (each.name === field.name || byAlias.includes(each)) && !told.includes(each.name)
        );
        if (!source) continue;
        differences.push({
          ...originOf(table, path),
          kind: "returned",
          effect: "differs",
          reason: `Avro reads the values of an earlier ${source.name} into this field, but the ` +
            `rows of ${quote(table.name)} ${was ? "do not have them" : "get its default"}`,
          advice: source.name === field.name
            ? "If messages of that time are kept, give the new field another name."
            : `If messages of that time are kept, take "${source.name}" out of its aliases.`,
        });
      }
    }
  }
  return { differences, aliases };
}
