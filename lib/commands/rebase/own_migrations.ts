// The migrations that only this branch has: their files, and what its lock files say of them.

import { resolve } from "node:path";
import { Report } from "../../diagnostics/report.ts";
import { bytesAt } from "../../runner/output/disk.ts";
import { findStrays, migrationFiles, migrationKey } from "../../runner/output/migration_files.ts";
import { migrationsIn, numberOf, type Stray } from "../../runner/output/migration_files.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { Plan } from "../../runner/render/plan.ts";
import { renderPlans } from "../../runner/render/render_plans.ts";
import type { Change } from "../../tables/changes/change.ts";
import { linesOf, withHeadingOf } from "./carry.ts";
import type { OwnLocks } from "./own_locks.ts";

/** A migration in the lock file. */
export interface Entry extends Change {
  readonly name: string;
  readonly draft?: true;
}

/** A generator's state, if it writes migrations. */
export interface History {
  readonly migrations: readonly Entry[];
  /** What the schemas said while each was the last: maps by subject, such as `aliases`. */
  readonly seen?: Readonly<Record<string, Seen | undefined>>;
}

/** See {@link History.seen}. */
export type Seen = Readonly<Record<string, object | undefined>>;

/** A migration of this branch, and what is known of it. */
export interface Own {
  readonly stray: Stray;
  readonly lines: string[];
  /** Whether the released side wrote this very migration too, so that only the edits are ours. */
  readonly isShared?: boolean;
  /** Its entry, those before it, and its lines as SOFA wrote them. A lock file may be lost. */
  readonly origin?: { entry: Entry; earlier: readonly Entry[]; lines: string[]; seen?: Seen };
}

/** A generator in a run. */
export interface Setting {
  readonly prepared: Prepared;
  readonly plan: Plan;
  readonly locks: OwnLocks;
  readonly report: Report;
  /** This branch's text of a released file that both sides have added. */
  readonly ownText: (target: string) => string | undefined;
}

/** The migrations on disk that a history does not know, in the order in which they run. */
export function findOwn(start: History, setting: Setting): Own[] {
  const { prepared, plan, locks } = setting;
  const { id } = plan.generator;
  const historiesIn = (all: readonly ReadonlyMap<string, unknown>[]) =>
    all.map((states) => states.get(id)).filter(migrationsIn) as History[];
  const histories = historiesIn(locks.all);
  const sample = [start, ...histories].find(({ migrations }) => migrations.length > 0);
  if (!sample) return [];
  const files = render({ ...sample, migrations: sample.migrations.slice(0, 1) }, setting).files;
  const output = { plan, files, subjects: [], state: start };

  const texts = new Map<History, ReturnType<typeof filesOf>>();
  const strays = findStrays([output], new Map(), prepared.config.base)
    .map((stray) => ({ stray, text: bytesAt(stray.target)!.toString(), isShared: false }));
  const shared = [...filesOf(start, setting)].flatMap(([key, { target }]) => {
    const text = setting.ownText(target);
    const stray = { generator: id, target, key, number: numberOf(target) };
    return text === undefined ? [] : [{ stray, text, isShared: true }];
  });
  return [...shared, ...strays].map(({ stray, text, isShared }) => {
    const lines = linesOf(text);
    const indexIn = ({ migrations }: History) =>
      migrations.findIndex(({ name }) => migrationKey(name) === stray.key);
    const knows = (history: History) => indexIn(history) >= 0;
    let known = histories.filter(knows);
    if (known.length === 0) known = historiesIn(locks.search(`_${stray.key.slice(-6)}"`));
    const history = known.find((it) => knows(it) && !it.migrations[indexIn(it)].draft) ??
      known.find(knows);
    if (!history) return { own: { stray, lines }, rank: Infinity };

    if (!texts.has(history)) texts.set(history, filesOf(history, setting));
    const origin = {
      entry: history.migrations[indexIn(history)],
      earlier: history.migrations.slice(0, indexIn(history)),
      seen: history.seen?.[history.migrations[indexIn(history)].name],
      lines: texts.get(history)!.get(stray.key)!.lines,
    };
    const own = { stray, lines: withHeadingOf(origin.lines, lines), isShared, origin };
    return { own, rank: histories.indexOf(history) };
  }).sort((a, b) => a.rank - b.rank || a.own.stray.number - b.own.stray.number)
    .map(({ own }): Own => own).filter((own) => !own.isShared || isEdited(own));
}

/** What the generator renders for a history, whatever the schemas are. */
function render(history: History, { prepared, plan }: Setting) {
  const plans = prepared.plans.map((each) => {
    const state = () => each === plan ? history : undefined;
    const definition = { ...each.generator.definition, state };
    return { ...each, generator: { ...each.generator, definition } };
  });
  const only = [plan.generator.id];
  return renderPlans({ ...prepared, plans }, new Map(), new Report(), { only })[0];
}

/** The path and the lines of each migration of a history, by its key. */
export function filesOf(
  history: History,
  setting: Setting,
): Map<string, { target: string; lines: string[] }> {
  return new Map(
    migrationFiles(render(history, setting)).map(({ path, content }) => {
      const target = resolve(setting.prepared.config.base, path);
      return [migrationKey(path)!, { target, lines: linesOf(content) }];
    }),
  );
}

/** Whether a migration's file differs from what SOFA wrote, or may. */
export function isEdited({ lines, origin }: Own): boolean {
  return lines.join("\n") !== origin?.lines.join("\n");
}
