import type { Prepared } from "../../runner/prepare.ts";
import type { States } from "../../runner/render/render_plans.ts";
import { type Claim, gainedClaims, isSameThing, ledgerOf, lostClaims } from "../past/ledger.ts";
import type { OwnLocks } from "./own_locks.ts";

/** A number of FlatBuffers that has changed. */
export interface Renumbering {
  readonly generator: string;
  readonly old: Claim;
  readonly now: Claim;
}

/** The numbers that this branch had given out, and that differ in the `next` states. */
export function renumberings(
  generator: string,
  theirs: States,
  next: States,
  locks: OwnLocks,
  { model }: Prepared,
): Renumbering[] {
  const [released, now] = [theirs, next].map((states) => ledgerOf(states.get(generator)));
  if (now?.store !== "flatbuffers" || !released) return [];
  const own = locks.working && ledgerOf(locks.working.get(generator));
  const kept = own && gainedClaims(released, own, model).length > 0 &&
    lostClaims(released, own, model).length === 0;
  if (kept) return [];
  const added = Map.groupBy(gainedClaims(released, now, model), ({ type }) => type);
  const found = new Map<Claim, Renumbering>();
  for (const states of locks.all) {
    const ledger = ledgerOf(states.get(generator));
    for (const old of ledger ? gainedClaims(released, ledger, model) : []) {
      const now = added.get(old.type)?.find((it) => it.noun === old.noun && isSameThing(old, it));
      if (now && !found.has(now)) found.set(now, { generator, old, now });
    }
  }
  return [...found.values()].filter(({ old, now }) => old.number !== now.number);
}
