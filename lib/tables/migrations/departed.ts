// A field that comes back. Old messages and buffers still have its values, and the rows do not.

import { quote } from "../../diagnostics/suggest.ts";
import { matchFields } from "../../evolution/match_fields.ts";
import type { Field } from "../../model/types.ts";
import type { Altered, Applied } from "../changes/change.ts";
import type { Member, Table } from "../view/types.ts";
import type { Difference } from "./differences.ts";
import type { Match } from "./match.ts";
import { originOf, pathText } from "./snapshot.ts";

/** By table: the paths of fields that were dropped or renamed, below today's names. */
export type Departed = Map<string, Set<string>>;

/** Takes the next migration. */
export function trackDeparted(all: Departed, { dropped, altered, tableName }: Applied): void {
  const next = altered.filter(({ old }) => old)
    .map((table) => [table.name, departedFrom(table, all.get(table.change.was!))] as const);
  for (const name of dropped.keys()) all.delete(name);
  for (const { change: { was } } of altered) if (was !== undefined) all.delete(was);
  for (const [name, paths] of next) all.set(name, paths);

  const lists = [
    ...[...dropped.values()].flatMap(({ head }) => head.owners ?? []),
    ...altered.flatMap(({ old, change: { clear } }) =>
      old?.head.owners?.filter(({ columns }) => clear?.includes(Object.keys(columns)[0])) ?? []
    ),
  ];
  for (const { table, field } of lists) {
    if (table === undefined || dropped.has(table)) continue;
    all.set(tableName(table), new Set([...all.get(tableName(table)) ?? [], ...startsOf(field)]));
  }
}

function departedFrom({ old, change }: Altered, earlier: Iterable<string> = []): Set<string> {
  const pathOf = (column: string) => old!.columns.get(column)!.from.replace("?", "");
  const renames = new Map<string, string>();
  for (const { was, from } of Object.values(change.columns)) {
    const now = startsOf(from.replace("?", ""));
    const before = was === undefined ? [] : startsOf(pathOf(was));
    if (before.length !== now.length) continue;
    before.forEach((path, index) => path !== now[index] && renames.set(path, now[index]));
  }
  const paths = [
    ...earlier,
    ...renames.keys(),
    ...(change.drop ?? []).map(pathOf).flatMap(startsOf),
  ];
  return new Set(paths.map((path) => {
    const above = startsOf(path).slice(0, -1).findLast((start) => renames.has(start));
    return above ? renames.get(above) + path.slice(above.length) : path;
  }));
}

/** `a.b` gives `a` and `a.b`. */
function startsOf(path: string): string[] {
  return path.split(".").map((_, index, names) => names.slice(0, index + 1).join("."));
}

/** The new fields into which Avro reads values that the rows no longer have. */
export function returnedFields(matches: ReadonlyMap<Table, Match>, all: Departed): Difference[] {
  const found: Difference[] = [];
  for (const [table, { name, paths }] of matches) {
    if (!all.get(name)?.size) continue;
    const below = Map.groupBy(all.get(name)!, (path) => path.slice(0, path.lastIndexOf(".") + 1));
    const pending: [readonly Member[], Field[], string][] = [[table.members, [], ""]];
    for (const [members, above, prefix] of pending) {
      const gone = below.get(prefix)?.map((it) => ({ name: it.slice(prefix.length), aliases: [] }));
      const sources = matchFields(gone ?? [], members.map(({ field }) => field));
      for (const member of members) {
        const path = [...above, member.field];
        const [was, source] = [paths.get(pathText(path)), sources.get(member.field)];
        if (was && member.kind === "embedded") pending.push([member.members, path, `${was}.`]);
        if (was || !source) continue;
        found.push({
          ...originOf(table, path),
          kind: "returned",
          effect: "differs",
          reason: `Avro reads the values of an earlier ${source.name} into this field, but the ` +
            `rows of ${quote(table.name)} get its default`,
          advice: "If messages of that time are kept, give the new field another name.",
        });
      }
    }
  }
  return found;
}
