// The run that `rebase` makes: from the released states, and not from the lock file on disk.

import { Buffer } from "node:buffer";
import { basename, dirname, extname, join } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Change } from "../../runner/output/change.ts";
import type { Changes } from "../../runner/output/changes.ts";
import { bytesAt, isBelow, namesIn, textHashOf, wayTo } from "../../runner/output/disk.ts";
import { formatLock } from "../../runner/output/lock_file.ts";
import { migrationKey, migrationsIn, retirementOf } from "../../runner/output/migration_files.ts";
import type { Places } from "../../runner/output/places.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { Plan } from "../../runner/render/plan.ts";
import { renderPlans, type States } from "../../runner/render/render_plans.ts";
import type { Rewrite } from "../../runner/run.ts";
import { displayPath } from "../../schema/read_source.ts";
import { type Claim, gainedClaims, isSameThing, ledgerOf } from "../past/ledger.ts";
import { lostClaims, underOurIds } from "../past/ledger.ts";
import { type PastProject, releasedFiles, statesOf } from "../past/project.ts";
import { readObjects, type Repository } from "../past/repository.ts";
import { type History, type Move, rebaseMigrations } from "./migrations.ts";
import { type OwnLocks, ownLocks } from "./own_locks.ts";

/** The released side. */
export interface Onto {
  readonly ref: string;
  readonly repository: Repository;
  /** Absent if it lacks the project. */
  readonly project?: PastProject;
  /** Whether the work tree has all that it released. */
  readonly isMerged: boolean;
}

/** A number of FlatBuffers that has changed. */
export interface Renumbering {
  readonly generator: string;
  readonly old: Claim;
  readonly now: Claim;
}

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

  const moves: Move[] = [];
  const texts = new Map<string, string>();
  for (const plan of prepared.plans) {
    const { id, definition } = plan.generator;
    if (!definition.state || !migrationsIn(previous.get(id))) continue;
    refuseFolding(plan, theirs.get(id), onto.ref);
    const setting = { prepared, plan, locks, report };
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
  const released = releasedTexts(onto.project, asReleased, prepared);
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
  const { length } = migrationsIn(state)?.filter(({ draft }) => !draft) ?? [];
  if (typeof options.released !== "number" || options.released >= length) return;
  fail(`"released" is ${options.released}, but ${quote(ref)} has released ${length} migrations`, {
    at: locate(["options", "released"]),
    hint: `Set it to ${length} for ${quote(id)}, and run this command again.`,
  });
}

/** Gives the released text of a migration's file, which its folder or its name may have left. */
function releasedTexts(project: PastProject | undefined, states: States, prepared: Prepared) {
  const files = project ? releasedFiles(project, states, prepared) : [];
  const contents = project?.files.read(files.map(({ path }) => path)) ?? [];
  const all = files.map((file, index) => ({ ...file, text: contents[index].toString() }));
  const byKey = Map.groupBy(all, ({ path }) => migrationKey(path));
  return (target: string): string | undefined => {
    const known = byKey.get(migrationKey(target)) ?? [];
    const gone = known.filter(({ here }) => extname(here) === extname(target) && !bytesAt(here));
    const named = gone.filter(({ here }) => basename(here) === basename(target));
    return (known.find(({ here }) => here === target) ??
      (named.length === 1 ? named[0] : undefined))
      ?.text;
  };
}

interface Amendments {
  readonly moves: readonly Move[];
  readonly texts: ReadonlyMap<string, string>;
  readonly released: (target: string) => string | undefined;
  readonly repository: Repository;
}

function amended(
  changes: Changes,
  { moves, texts, released, repository }: Amendments,
  places: Places,
) {
  const stayed = new Set(moves.filter(({ stray, to }) => to === stray.target).map(({ to }) => to));
  const merged = leftByGit(changes.files, repository);
  const files = changes.files.map((change): Change => {
    const { file, target, before } = change;
    const theirs = file.once ? released(target) : undefined;
    const content = theirs ?? texts.get(target) ?? (stayed.has(target) ? file.content : undefined);
    if (content === undefined) return merged.has(change) ? { ...change, isForeign: false } : change;
    const isSame = before && textHashOf(before) === textHashOf(Buffer.from(content));
    const status = isSame ? "unchanged" : before ? "updated" : "created";
    const isForeign = status === "updated" && theirs !== undefined;
    return { ...change, file: { ...file, content, status }, isForeign };
  });
  const removed = new Set(changes.removals.map(({ target }) => target));
  const retired = moves.map(({ stray }) => stray)
    .filter(({ target }) => !stayed.has(target) && !removed.has(target))
    .map((stray) => retirementOf(stray, places.base));
  return { ...changes, files, retired };
}

/** The generated files that are as a merge left them. Git has their content, so they need no backup. */
function leftByGit(files: readonly Change[], repository: Repository): Set<Change> {
  const foreign = files.filter(({ isForeign, target }) =>
    isForeign && isBelow(repository.top, target)
  );
  const names = foreign.map(({ target }) => `:0:${wayTo(repository.top, target)}`);
  const staged = readObjects(repository, names);
  return new Set(
    foreign.filter(({ before }, index) =>
      before!.includes("<<<<<<< ") || textHashOf(before!) === textHashOf(staged[index] ?? "")
    ),
  );
}

/** A user's own migration may have to run after one of those that have moved. */
function warnOfOwn(
  moves: readonly Move[],
  next: States,
  project: PastProject | undefined,
  report: Report,
) {
  const known = new Set(
    [...next.values()].flatMap((state) => migrationsIn(state) ?? []).map(({ name }) =>
      migrationKey(name)
    ),
  );
  for (const { stray } of moves) known.add(stray.key);
  for (const { stray: { target, number } } of moves) {
    for (const name of namesIn(dirname(target))) {
      const path = join(dirname(target), name);
      const isLater = Number(/^[A-Z]?(\d+)/.exec(name)?.[1]) >= number;
      if (!isLater || known.has(migrationKey(name)) || project?.files.has(path)) continue;
      report.warn(`${displayPath(path)} is your own migration, and keeps its number`, {
        hint: "If it must run after one that has moved, rename it.",
      });
    }
  }
}

function renumberings(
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
