// The run that `rebase` makes: from the released states, and not from the lock file on disk.

import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { keepIgnored } from "../../runner/ignored_props.ts";
import { bytesAt, textHashOf } from "../../runner/output/disk.ts";
import { formatLock } from "../../runner/output/lock_file.ts";
import { migrationsIn } from "../../runner/output/migration_files.ts";
import type { Places } from "../../runner/output/places.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { Plan } from "../../runner/render/plan.ts";
import { renderPlans, type States } from "../../runner/render/render_plans.ts";
import type { Rewrite } from "../../runner/run.ts";
import { numberIn } from "../../tables/migrations/numbers.ts";
import { ledgerOf, lostClaims, underOurIds } from "../past/ledger.ts";
import { statesOf } from "../past/project.ts";
import { amended, otherAddition, releasedTexts, warnOfOwn } from "./files.ts";
import { rebaseMigrations } from "./migrations.ts";
import type { Move } from "./moves.ts";
import type { Onto } from "./onto.ts";
import { ownLocks } from "./own_locks.ts";
import type { History } from "./own_migrations.ts";
import { type Renumbering, renumberings } from "./renumberings.ts";

/** A run's outputs, and what has moved in them. */
export interface Rebase extends Rewrite {
  readonly moves: readonly Move[];
  readonly renumberings: readonly Renumbering[];
}

/** Renders the project as the next step after the released side. */
export function rewrite(onto: Onto, prepared: Prepared, places: Places, report: Report): Rebase {
  const { repository } = onto;
  const locks = ownLocks(repository, places.lock);
  const ids = prepared.plans.map(({ generator }) => generator.id);
  // Of a generator that the config lacks, no state comes back that this branch has removed.
  const ours: States = new Map([
    ...locks.all.toReversed().flatMap((states) => [...states]).filter(([id]) => ids.includes(id)),
    ...locks.working ?? locks.all[0] ?? [],
  ]);
  const asReleased = onto.project ? statesOf(onto.project) : new Map();
  const theirs = underOurIds(asReleased, locks.working ?? ours, ids);
  const previous = new Map([...ours, ...theirs]);
  for (const id of asReleased.keys()) if (!theirs.has(id)) previous.delete(id);

  for (const [id, state] of theirs) {
    const [released, own] = [state, locks.working?.get(id)].map(ledgerOf);
    if (released && own && lostClaims(released, own, prepared.model).length === 0) {
      previous.set(id, locks.working!.get(id));
    } else if (released && !onto.isMerged) {
      fail(`This branch lacks what ${quote(onto.ref)} has released for ${quote(id)}`, {
        hint: `First run "git merge ${onto.ref}" or "git rebase ${onto.ref}". ` +
          "When that stops or ends, run this command again.",
      });
    }
  }

  const released = releasedTexts(onto.project, asReleased, prepared);
  const ownText = (target: string) => otherAddition(target, released(target), repository);
  keepIgnored(prepared, previous);
  const moves: Move[] = [];
  const texts = new Map<string, string>();
  for (const plan of prepared.plans) {
    const { id, definition } = plan.generator;
    if (!definition.state || !migrationsIn(previous.get(id))) continue;
    refuseFolding(plan, theirs.get(id), onto.ref);
    const setting = { prepared, plan, locks, report, ownText };
    const rebased = report.attempt(() => rebaseMigrations(previous.get(id) as History, setting));
    if (!rebased) continue;
    previous.set(id, rebased.history);
    moves.push(...rebased.moves);
    for (const [target, text] of rebased.texts) texts.set(target, text);
  }
  report.check();

  const outputs = renderPlans(prepared, previous, report);
  for (const { plan, state } of outputs) {
    if (state !== undefined) previous.set(plan.generator.id, state);
  }
  const lock = previous.size > 0 ? formatLock(previous) : undefined;
  const isSame = lock === undefined || textHashOf(lock) === textHashOf(bytesAt(places.lock) ?? "");
  const moved = moves.filter(({ stray, to }) => to !== stray.target);
  warnOfOwn(moved, previous, onto.project, report);
  return {
    outputs,
    lock: isSame ? undefined : lock,
    amend: (changes) => amended(changes, { moves, texts, released, repository }, places),
    moves: moved,
    renumberings: ids.flatMap((id) => renumberings(id, theirs, previous, locks, prepared)),
  };
}

function refuseFolding({ generator: { id, options, locate } }: Plan, state: unknown, ref: string) {
  const length = numberIn(migrationsIn(state)?.findLast(({ draft }) => !draft)?.name);
  if (typeof options.released !== "number" || options.released >= length) return;
  fail(`"released" is ${options.released}, but ${quote(ref)} has released ${length} migrations`, {
    at: locate(["options", "released"]),
    hint: `Set it to ${length} for ${quote(id)}, and run this command again.`,
  });
}
