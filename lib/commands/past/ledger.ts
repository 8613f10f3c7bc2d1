// The numbers that a lock file has given out for good: migrations, ids, symbols, tags, revisions.
// States are known by their shape, so that this holds for ejected generators, and under any id.

import { matchTypes } from "../../evolution/match_types.ts";
import type { Model } from "../../model/types.ts";
import { migrationsIn, numberOf } from "../../runner/output/migration_files.ts";
import type { States } from "../../runner/render/render_plans.ts";

/** One number, and what it stands for. */
export interface Claim {
  readonly noun: "migration" | "id" | "value" | "tag" | "revision";
  readonly number: number;
  /** The full name of its type; empty for a migration. */
  readonly type: string;
  /** What has the number: a migration, field, symbol or branch. Its former names follow. */
  readonly names: readonly string[];
  /** All else that must stay as it is. */
  readonly meaning: string;
  readonly isDraft?: boolean;
  /** For a revision, the types that its definition refers to. */
  readonly uses?: readonly string[];
}

/** The claims of a state. Each type has some series of them, which only ever grow at the end. */
export interface Ledger {
  readonly store: "tables" | "flatbuffers" | "serde";
  readonly types: ReadonlyMap<string, Series>;
}

type Series = ReadonlyMap<string, readonly Claim[]>;

interface Slot {
  readonly id: number;
  readonly field: string;
  readonly was?: readonly { readonly field: string }[];
  readonly type: string;
  readonly default?: string;
  readonly unions?: Record<string, readonly { readonly name: string; readonly type: string }[]>;
}

interface Definition {
  readonly since: number;
  readonly schema: string;
  readonly uses?: readonly string[];
}

/** The ledger of a generator's state, if it is of a kind that has one. */
export function ledgerOf(state: unknown): Ledger | undefined {
  const migrations = migrationsIn(state);
  if (migrations) {
    const claims = migrations.map(({ name, draft, ...change }): Claim => ({
      ...{ noun: "migration", number: numberOf(name), type: "", names: [name] },
      meaning: JSON.stringify({ ...change, drafted: undefined }),
      isDraft: draft,
    }));
    return { store: "tables", types: new Map([["", new Map([["", claims]])]]) };
  }
  const { version, tables, enums, types } = Object(state);
  if (typeof version !== "number") return undefined;
  if (holds<Slot>(tables, "field", "type") && holds<string>(enums)) {
    const series = new Map(Object.entries(tables).map(([type, it]) => [type, ofSlots(type, it)]));
    for (const [type, symbols] of Object.entries(enums)) {
      const claims = symbols.map((symbol, index): Claim => (
        { noun: "value", number: index + 1, type, names: [symbol], meaning: "" }
      ));
      series.set(type, new Map([...series.get(type) ?? [], ["symbols", claims]]));
    }
    return { store: "flatbuffers", types: series };
  }
  if (!holds<Definition>(types, "schema")) return undefined;
  const series = Object.entries(types).map(([type, definitions]) => {
    const claims = definitions.map(({ since, schema, uses }): Claim => (
      { noun: "revision", number: since, type, names: [""], meaning: schema, uses }
    ));
    return [type, new Map([["", claims]])] as const;
  });
  return { store: "serde", types: new Map(series) };
}

/** Whether a value is a map of lists, whose items have these texts. */
function holds<Item>(map: unknown, ...keys: string[]): map is Record<string, Item[]> {
  const isItem = (item: unknown) => keys.every((key) => typeof Object(item)[key] === "string");
  return typeof map === "object" && map !== null &&
    Object.values(map).every((list) => Array.isArray(list) && list.every(isItem));
}

function ofSlots(type: string, slots: readonly Slot[]): Series {
  // A slot follows the types in it when they are renamed.
  const nameless = (text: string) => text.replace(/ [^>]+/g, "");
  const ids = slots.map((slot): Claim => ({
    ...{ noun: "id", number: slot.id, type },
    names: [slot.field, ...slot.was?.map(({ field }) => field) ?? []],
    meaning: `${nameless(slot.type)} ${slot.default}`,
  }));
  const tags = slots.flatMap(({ id, field, unions = {} }) =>
    Object.entries(unions).map(([path, branches]) => {
      const claims = branches.map((branch, index): Claim => ({
        ...{ noun: "tag", number: index + 1, type },
        names: [`${field}.${branch.name}`, branch.name],
        meaning: nameless(branch.type),
      }));
      return [`${id} ${path}`, claims] as const;
    })
  );
  return new Map([["", ids], ...tags]);
}

/** Whether two claims give their numbers to the same thing. */
export function isSameThing(old: Claim, now: Claim): boolean {
  const name = old.noun === "tag" ? old.names.at(-1)! : old.names[0];
  return old.meaning === now.meaning && now.names.includes(name);
}

function isKept(old: Claim, now: Claim | undefined): boolean {
  return now?.number === old.number && isSameThing(old, now);
}

/** Each series of an older ledger, with what it has become. `model` knows the aliases. */
export function seriesOf(
  old: Ledger,
  now: Ledger | undefined,
  model: Model,
): (readonly [old: readonly Claim[], now: readonly Claim[]])[] {
  const types = now?.store === old.store ? now.types : new Map<string, Series>();
  const sources = matchTypes(
    [...old.types.keys()].map((fullname) => ({ fullname })),
    [...types.keys()].map((fullname) => (
      { fullname, aliases: model.get(fullname)?.schema.aliases ?? [] }
    )),
  );
  const heirs = new Map([...sources].map(([now, old]) => [old.fullname, types.get(now.fullname)]));
  // A type may have moved by an alias that is gone again, or with its table. It kept its numbers.
  const matched = new Set(heirs.values());
  const spare = new Set([...types.values()].filter((series) => !matched.has(series)));
  for (const [type, series] of old.store === "flatbuffers" ? old.types : []) {
    const keepsAll = (other: Series) =>
      [...series].every(([key, claims]) =>
        claims.every((it, at) => isKept(it, other.get(key)?.[at]))
      );
    const heir = heirs.has(type) ? undefined : spare.values().find(keepsAll);
    if (heir && spare.delete(heir)) heirs.set(type, heir);
  }
  return [...old.types].flatMap(([type, series]) =>
    [...series].map(([key, claims]) => [claims, heirs.get(type)?.get(key) ?? []] as const)
  );
}

/** A claim, and the one that has its place on the other side, if any. */
export type Clash = readonly [theirs: Claim, ours?: Claim];

/** The released claims of a ledger that a later one has changed or lacks. */
export function lostClaims(old: Ledger, now: Ledger | undefined, model: Model): Clash[] {
  const lost = seriesOf(old, now, model).flatMap(([claims, later]) =>
    claims.flatMap((claim, index): Clash[] => {
      const other = later[index];
      return claim.isDraft || (isKept(claim, other) && !other.isDraft) ? [] : [[claim, other]];
    })
  );
  if (lost.length > 0 || now?.store !== "serde") return lost;
  // A definition that slips into a released revision changes the schemas that it stands for.
  const added = gainedClaims(old, now, model);
  const first = added.reduce((least, { number }) => Math.min(least, number), Infinity);
  const released = claimsOf(old).filter(({ number }) => number >= first);
  return entangled(released, added, [old, now]).filter(([a, b]) => b!.number <= a.number);
}

/** The claims of a ledger that an older one did not have. */
export function gainedClaims(old: Ledger | undefined, now: Ledger, model: Model): Claim[] {
  const kept = new Set(
    (old ? seriesOf(old, now, model) : [])
      .flatMap(([claims, later]) => later.filter((it, at) => claims[at] && isKept(claims[at], it))),
  );
  return claimsOf(now).filter((claim) => !kept.has(claim));
}

/** The claims that two branches have made since their base, and that cannot both stand. */
export function rivalClaims(
  base: Ledger | undefined,
  theirs: Ledger,
  ours: Ledger,
  model: Model,
): Clash[] {
  const [their, our] = [theirs, ours].map((it) => new Set(gainedClaims(base, it, model)));
  const drafts = new Set(
    (base ? claimsOf(base) : []).filter(({ isDraft }) => isDraft).map(holderOf),
  );
  const rivals = seriesOf(theirs, ours, model).flatMap(([claims, own]) =>
    claims.flatMap((claim, index): Clash[] => {
      const other = own[index];
      if (!other) return [];
      if (isKept(claim, other) || isKept(other, claim)) {
        their.delete(claim);
        our.delete(other);
        return [];
      }
      // A draft that only one side has touched merges, unless the other side has released it.
      const isNews = (it: Claim, gained: Set<Claim>) =>
        gained.has(it) || (!it.isDraft && drafts.has(holderOf(it)));
      return isNews(claim, their) && isNews(other, our) ? [[claim, other]] : [];
    })
  );
  if (rivals.length > 0 || theirs.store !== "serde") return rivals;
  return entangled([...their], [...our], [theirs, ours]);
}

function claimsOf({ types }: Ledger): Claim[] {
  return [...types.values()].flatMap((series) => [...series.values()].flat());
}

/** The revisions of two sides whose types are part of one schema, so that their order matters. */
function entangled(theirs: Claim[], ours: Claim[], ledgers: readonly Ledger[]): Clash[] {
  if (theirs.length === 0 || ours.length === 0) return [];
  const uses = ledgers.flatMap(claimsOf).flatMap(({ type, uses = [] }) =>
    uses.map((used) => ({ type, used }))
  );
  const users = Map.groupBy(uses, ({ used }) => used);
  function reach(claims: readonly Claim[]): Map<string, Claim> {
    const found = new Map(claims.map((claim) => [claim.type, claim]));
    for (const [used, claim] of found) {
      for (const { type } of users.get(used) ?? []) if (!found.has(type)) found.set(type, claim);
    }
    return found;
  }
  const own = reach(ours);
  const clashes = [...reach(theirs)].filter(([type]) => own.has(type));
  return [...new Map(clashes.map(([type, claim]) => [claim, own.get(type)]))];
}

/** What has a number: `shop.Order.points`, or a migration's name. */
export function holderOf({ type, names: [name] }: Claim): string {
  return [type, name].filter(Boolean).join(".");
}

/** Another state's states under today's ids, where a generator's key in the lock file has changed. */
export function underOurIds(theirs: States, ours: States, ids: readonly string[]): States {
  const fresh = new Set(ids.filter((id) => !theirs.has(id) && ours.has(id)));
  const kindOf = (state: unknown) => `${ledgerOf(state)?.store} ${Object(state).dialect}`;
  return new Map([...theirs].map(([id, state]) => {
    if (ours.has(id) || ids.includes(id) || !ledgerOf(state)) return [id, state];
    const heir = [...fresh].find((other) => kindOf(ours.get(other)) === kindOf(state));
    return [heir && fresh.delete(heir) ? heir : id, state];
  }));
}
