// Changes that the rows survive, but after which they no longer say what their old messages do.

import type { Effect } from "../../diagnostics/diagnostic.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { type Shape, storedAs } from "../changes/shape.ts";
import type { TableState } from "../changes/state.ts";
import type { Table } from "../view/types.ts";
import { type Match, startsAnew } from "./match.ts";
import { type Origin, originOf, pathText } from "./snapshot.ts";

/** A way in which rows and old messages differ from now on. */
export interface Difference extends Origin {
  readonly kind: "meaning" | "moved" | "default" | "aliases" | "returned";
  /** What happens to the old messages. */
  readonly effect: Effect;
  readonly reason: string;
  /** What to do instead. */
  readonly advice: string;
}

/** How a table that exists comes to differ from the messages in it, apart from its defaults. */
export function differencesOf(table: Table, now: TableState, match: Match): Difference[] {
  const { old } = match;
  const found: Difference[] = [];
  const advice = 'If it was renamed, give the old name in "aliases".';
  if (match.isByName) {
    const reason = `${quote(table.name)} keeps the rows of ${old.head.record}, which to Avro is ` +
      "another record";
    found.push({ ...originOf(table), kind: "moved", effect: "differs", reason, advice });
  }
  for (const { name, path } of match.moved.filter(({ purpose }) => purpose === "value")) {
    const reason = `the column ${quote(name)} keeps the data of ${old.columns.get(name)!.from}, ` +
      `which Avro does not read as ${pathText(path)}`;
    found.push({ ...originOf(table, path), kind: "moved", effect: "differs", reason, advice });
  }
  for (const { name, path } of table.columns.filter((column) => startsAnew(column, match))) {
    found.push({
      ...originOf(table, path),
      kind: "moved",
      effect: "differs",
      reason: `the new column ${
        quote(name)
      } does not get the values that the field had in the rows`,
      advice: "Keep its type, and add a new field.",
    });
  }
  for (const [{ name, purpose, path }, was] of match.columns) {
    const [from, to] = [old.columns.get(was)!.type, now.columns.get(name)!.type];
    if (purpose !== "value" || !changesMeaning(from, to)) continue;
    found.push({
      ...originOf(table, path),
      kind: "meaning",
      effect: "misread",
      reason: `the rows are converted from ${from} to ${to}, but an old message is read as if it ` +
        `had been written as ${to}`,
      advice: "If such messages are kept, keep the type, and add a new field.",
    });
  }
  if (match.doubtful.length > 0) {
    found.push({
      ...originOf(table),
      kind: "aliases",
      effect: "differs",
      reason: `${match.doubtful.join(" and ")} have each other's names as aliases, and the lock ` +
        "file does not say since when, so their columns stay as they are",
      advice: "If the aliases are new, run once without them, and then with them.",
    });
  }
  return found;
}

/** Whether Avro would read the number or the bytes of one type as another value of the other. */
function changesMeaning(old: Shape, now: Shape): boolean {
  const [from, to] = [old, now].map(storedAs);
  if (from.storage === to.storage) return from.storage === "decimal" && from.scale !== to.scale;
  const familyOf = (name: string) => name.replace(/-(?:millis|micros|nanos)$|^big-/, "");
  return familyOf(from.storage) === familyOf(to.storage);
}
