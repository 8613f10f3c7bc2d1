// Whether the values in a column fit its new type. A column can be converted. JSON must be readable
// as it stands, apart from the names of types in it.

import { matchFields } from "../../evolution/match_fields.ts";
import { matchTypes } from "../../evolution/match_types.ts";
import type { Model, RecordEntity } from "../../model/types.ts";
import type { BranchRename } from "../changes/change.ts";
import type { RecordShape, RecordShapes, Shape } from "../changes/shape.ts";
import { symbolsOf, widens } from "../changes/shape.ts";
import { type Aliases, aliasesAt } from "./aliases.ts";

/** Why values may not fit, or else what must be renamed in their JSON. */
export interface Fit {
  readonly reason?: string;
  readonly branches?: readonly BranchRename[];
}

type Branches = Extract<Shape, { union: unknown }>["union"];

/** Gives a function that compares a column's old shape with its new one. */
export function shapeChecker(
  before: { readonly records: RecordShapes; readonly aliases?: Aliases },
  newRecords: RecordShapes,
  model: Pick<Model, "get">,
): (old: Shape, now: Shape) => Fit {
  const fitting = new Set<string>();

  /** The new name of each branch. A type that is still there has not become another. */
  function heirsOf(old: Branches, now: Branches): Map<string, string> {
    const types = Object.keys(now).map((fullname) => model.get(fullname)?.schema ?? { fullname });
    const sources = matchTypes(Object.keys(old).map((fullname) => ({ fullname })), types);
    const pairs = [...sources].map(([heir, { fullname }]) => [fullname, heir.fullname] as const);
    return new Map(pairs.filter(([from, to]) => from === to || !model.get(from)));
  }

  /** The pairs of fields to look into, or why the record does not fit. */
  function fieldPairs(old: string, now: string): string | [Shape, Shape, string][] {
    const stored = fieldsOf(before.records.get(old)!)
      .map((field) => ({ ...field, aliases: aliasesAt(before.aliases, old, field.name) }));
    const { fields } = model.get(now) as RecordEntity;
    const sources = matchFields(stored, fields);
    const heirs = new Map([...sources].map(([field, source]) => [source, field.name]));
    for (const field of stored) {
      const heir = heirs.get(field);
      if (heir === field.name) continue;
      const fate = heir === undefined ? "lacks" : `now calls ${heir}`;
      return `its JSON has the field ${field.name}, which ${now} ${fate}`;
    }
    const shapes = new Map(fieldsOf(newRecords.get(now)!).map(({ name, shape }) => [name, shape]));
    const pairs: [Shape, Shape, string][] = [];
    for (const field of fields) {
      const was = sources.get(field);
      if (field.default === undefined && (!was || was.hasDefault)) {
        return `its JSON may lack ${now}.${field.name}, which has no default`;
      }
      if (was) pairs.push([was.shape, shapes.get(field.name)!, `the JSON of ${now}.${field.name}`]);
    }
    return pairs;
  }

  function check(oldColumn: Shape, newColumn: Shape): string | BranchRename[] {
    const visited = new Set<string>();
    const renames = new Map<string, BranchRename>();
    const pending: [Shape, Shape, string][] = [[oldColumn, newColumn, ""]];
    for (const [old, now, place] of pending) {
      const inner = (a: Shape, b: Shape) => pending.push([a, b, place || "its JSON"]);
      const subject = place ? `a type in ${place}` : "its type";
      const changed = `${subject} changes from ${nameOf(old)} to ${nameOf(now)}`;
      if (typeof old === "string" || typeof now === "string") {
        if (!widens(old, now, place !== "")) return changed;
      } else if ("enum" in old && "enum" in now) {
        const kept = new Set(symbolsOf(now));
        const lost = symbolsOf(old).filter((symbol) => !kept.has(symbol));
        if (lost.length > 0) return `${subject} loses the symbol ${lost.join(", ")}`;
      } else if ("array" in old && "array" in now) inner(old.array, now.array);
      else if ("map" in old && "map" in now) inner(old.map, now.map);
      else if ("union" in old && "union" in now) {
        const heirs = heirsOf(old.union, now.union);
        for (const [from, shape] of Object.entries(old.union)) {
          const to = heirs.get(from);
          if (to === undefined || (renames.get(from)?.to ?? to) !== to) {
            return `${subject} loses the branch ${from}`;
          }
          if (to !== from) renames.set(from, { from, to, start: startOf(shape) });
          inner(shape, now.union[to]);
        }
      } else if ("record" in old && "record" in now) {
        const pair = `${old.record} ${now.record}`;
        if (fitting.has(pair) || visited.has(pair)) continue;
        visited.add(pair);
        const found = fieldPairs(old.record, now.record);
        if (typeof found === "string") return found;
        for (const each of found) pending.push(each);
      } else return changed;
    }
    if (renames.size === 0) { for (const pair of visited) fitting.add(pair); }
    return [...renames.values()];
  }

  return (old, now) => {
    const found = check(old, now);
    if (typeof found === "string") return { reason: found };
    if (found.length === 0) return {};
    const unsafe = mistakable(found, old, before.records);
    if (!unsafe) return { branches: found };
    const reason = `its JSON names the branch ${unsafe.from}, which is now ${unsafe.to}, ` +
      "and SQL cannot tell that name from the key of a map or a field";
    return { reason };
  };
}

/** A rename is a replacement of text, so nothing else in the column may look like the branch. */
function mistakable(renames: readonly BranchRename[], column: Shape, records: RecordShapes) {
  const inMaps = new Set<string>();
  const fields = new Set<string>();
  const visited = new Set<string>();
  const pending = [column];
  for (const shape of pending) {
    if (typeof shape === "string" || "enum" in shape) continue;
    if ("array" in shape) pending.push(shape.array);
    else if ("union" in shape) pending.push(...Object.values(shape.union));
    else if ("map" in shape) {
      inMaps.add(startOf(shape.map));
      pending.push(shape.map);
    } else if (!visited.has(shape.record)) {
      visited.add(shape.record);
      for (const field of fieldsOf(records.get(shape.record)!)) {
        fields.add(field.name);
        pending.push(field.shape);
      }
    }
  }
  return renames.find(({ from, start }) => inMaps.has(start) || fields.has(from));
}

/** The character with which the JSON of a shape may start, as far as a named type's can. */
function startOf(shape: Shape): string {
  if (typeof shape === "string") return /^(?:null|boolean|int|long)$/.test(shape) ? "" : '"';
  return "enum" in shape ? '"' : "array" in shape ? "" : "{";
}

function nameOf(shape: Shape): string {
  if (typeof shape === "string") return shape;
  return "union" in shape ? `[${Object.keys(shape.union).join(", ")}]` : Object.keys(shape)[0];
}

function fieldsOf(record: RecordShape): { name: string; shape: Shape; hasDefault: boolean }[] {
  return Object.entries(record)
    .map(([key, shape]) => ({ name: key.replace("?", ""), shape, hasDefault: key.endsWith("?") }));
}
