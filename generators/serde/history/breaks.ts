// Changes to one named type after which messages of its earlier versions no longer read right.

import {
  compareDefinitions,
  type Effect,
  type Logical,
  type SchemaChange,
  SofaError,
} from "@sofa/cli/template";
import { type Ancestor, ancestorsOf, fieldsOf, readersOf } from "./lineage.ts";
import type { Declared, Types } from "./lineage.ts";
import type { Definition } from "./lock.ts";

/** What happens to the messages of one earlier definition. */
export interface Break {
  readonly field?: string;
  readonly effect: Effect;
  readonly reason: string;
  readonly hint: string;
  /** The same for the same break in a later revision, also if the field is renamed by then. */
  readonly key: string;
  /** Set if a Serde could not even tell that a message is affected. */
  readonly refusal?: string;
}

/** What breaks are judged by. */
export interface Rules {
  /** Whether fields follow their columns, instead of Avro's aliases. */
  readonly isRow: boolean;
  /** The aliases that a named type has today. */
  aliasesOf(fullname: string): readonly string[];
}

const RESOLVABLE =
  "If a topic holds any, keep to a change that Avro can resolve: add a field with a default.";

/**
 * The breaks that a type's latest definition brings. Those of the one before it were shown then.
 * Throws if old messages would be read as other values, and the Serde could not tell.
 */
export function newBreaks(types: Types, name: string, rules: Rules): Break[] {
  const ancestors = ancestorsOf(types, name);
  const found = breaksOf(name, types.get(name)!.at(-1)!, ancestors, rules);
  if (found.length === 0) return [];

  const [{ name: former, definition }] = ancestors;
  const upToThen = types.get(former)!.filter(({ since }) => since <= definition.since);
  const older = ancestorsOf(new Map(types).set(former, upToThen), former);
  const known = new Set(breaksOf(former, definition, older, rules).map(({ key }) => key));
  const fresh = found.filter(({ key }) => !known.has(key));
  const refusal = fresh.find(({ refusal }) => refusal)?.refusal;
  if (!refusal) return [...new Map(fresh.map((each) => [each.reason, each])).values()];
  throw new SofaError(`${refusal}, so earlier messages would read as other values`, {
    hint: "Add a new field instead. If no topic holds the earlier version, restore the lock file " +
      "from before it, or remove this generator's entry there.",
  });
}

function breaksOf(name: string, now: Definition, ancestors: Ancestor[], rules: Rules): Break[] {
  return ancestors.flatMap((ancestor) => {
    const { definition } = ancestor;
    const readers = rules.isRow ? ancestor.heirs : readersOf(fieldsOf(definition), fieldsOf(now));
    const old = rules.isRow ? rowAs(definition, now, readers) : definition.schema;
    return [
      ...compareDefinitions(old, now.schema, rules.aliasesOf)
        .flatMap((change) => changeBreaks(change, old, now.schema)),
      ...ancestor.name === name ? twinBreaks(name, definition, now, readers) : [],
      ...aliasBreaks(ancestor, readers),
    ].map((each) => ({ ...each, key: `${definition.since} ${each.key}` }));
  });
}

/** An earlier row under today's names, without the columns that are gone. */
function rowAs(old: Definition, now: Definition, columns: ReadonlyMap<string, string>): string {
  const fields = fieldsOf(old).filter(({ name }) => columns.has(name))
    .map(({ name, type }) => ({ name: columns.get(name), type }));
  return JSON.stringify({ ...JSON.parse(now.schema), fields });
}

function changeBreaks(change: SchemaChange, old: string, now: string): Break[] {
  const { kind, type, field } = change;
  return change.backward.filter(({ tolerated }) => !tolerated).map((problem): Break => {
    const [before, after] = problem.meanings?.map(meaningOf) ?? [];
    const place = field ? `${type}.${field}` : type;
    const gone = field || kind === "renamed" ? [] : goneSymbols(old, now);
    return {
      field,
      effect: problem.effect,
      reason: kind === "added"
        ? `the new field ${field} has no default`
        : gone.length > 0
        ? `the symbol ${gone.join(", ")} is gone, and there is no default`
        : `${field ? `the type of ${field} changed: ` : ""}${problem.reason}`,
      hint: kind === "renamed" ? `Keep "${change.from}" among its aliases.` : RESOLVABLE,
      key: `${kind} ${field} ${problem.reason}`,
      // A fingerprint leaves logical types out, so a reader could not tell such versions apart.
      refusal: before && after ? `${place} changes from ${before} to ${after}` : undefined,
    };
  });
}

function goneSymbols(old: string, now: string): string[] {
  const [before, after] = [old, now].map((text) => (JSON.parse(text) as Declared).symbols);
  const kept = new Set(after);
  return after && before ? before.filter((symbol) => !kept.has(symbol)) : [];
}

function meaningOf({ logicalType, scale }: Logical): string | undefined {
  return logicalType === "decimal" ? `decimal with scale ${scale}` : logicalType;
}

/** A fingerprint leaves aliases out too. So fields may not move where nothing else changes. */
function twinBreaks(
  name: string,
  old: Definition,
  now: Definition,
  readers: ReadonlyMap<string, string>,
): Break[] {
  const [from, field] = [...readers].find(([from, to]) => from !== to) ?? [];
  const [before, after] = [old, now].map((definition) =>
    JSON.stringify(fieldsOf(definition).map(({ name, type }) => [name, underlying(type)]))
  );
  if (before !== after) return [];
  if (field === undefined) {
    return fieldsOf(old).filter(({ name }) => !readers.has(name)).map(({ name }) => ({
      field: name,
      effect: "misread",
      reason:
        `${name} gets the values of a removed column, since the fingerprint is as it was then`,
      hint: 'Give the field a "column" of another name.',
      key: `twin ${name}`,
    }));
  }
  const refusal = `${name}.${field} takes the data of ${from}, but the fingerprint stays the same`;
  return [{ field, effect: "misread", reason: refusal, hint: RESOLVABLE, key: "twin", refusal }];
}

function underlying(type: unknown): unknown {
  if (Array.isArray(type)) return type.map(underlying);
  if (typeof type === "string") return type;
  const { type: kind, items, values } = type as Record<string, unknown>;
  return items ?? values ? { kind, of: underlying(items ?? values) } : kind;
}

/** Avro reads an old message in one step. It needs an alias for every name that a field has had. */
function aliasBreaks({ heirs }: Ancestor, readers: ReadonlyMap<string, string>): Break[] {
  const lost = [...heirs].filter(([old, heir]) => readers.get(old) !== heir);
  const revived = [...readers].filter(([old]) => !heirs.has(old));
  return [...lost, ...revived].map(([old, field]): Break => {
    const reader = readers.get(old);
    return {
      field,
      effect: reader ? "misread" : "lost",
      reason: heirs.has(old)
        ? `${field} was once ${old}, and those values now go to ${reader ?? "no field"}`
        : `${field} would get the values of an earlier ${old}, which was removed`,
      hint: "Keep every name that a field has had among its aliases, and no other field's.",
      key: `alias ${old} ${reader === undefined}`,
    };
  });
}
