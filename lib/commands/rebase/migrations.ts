// Puts the migrations that only this branch has after the released ones.

import { resolve } from "node:path";
import { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { bytesAt } from "../../runner/output/disk.ts";
import { findStrays, migrationFiles, migrationKey } from "../../runner/output/migration_files.ts";
import { migrationsIn, type Stray } from "../../runner/output/migration_files.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { Plan } from "../../runner/render/plan.ts";
import { nextState, renderPlans } from "../../runner/render/render_plans.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Change } from "../../tables/changes/change.ts";
import { droppedBy, touchedBy, transplant } from "../../tables/migrations/transplant.ts";
import { shortHash } from "../../tables/view/distinct_names.ts";
import { carry, contains, linesOf, withHeadingOf } from "./carry.ts";
import type { OwnLocks } from "./own_locks.ts";

interface Entry extends Change {
  readonly name: string;
  readonly draft?: true;
}

/** A generator's state, if it writes migrations. */
export interface History {
  readonly migrations: readonly Entry[];
  /** What the schemas said while each was the last: maps by subject, such as `aliases`. */
  readonly seen?: Readonly<Record<string, Seen | undefined>>;
}

type Seen = Readonly<Record<string, object | undefined>>;

/** A migration of this branch, and what is known of it. */
interface Own {
  readonly stray: Stray;
  readonly lines: string[];
  /** Its entry, those before it, and its lines as SOFA wrote them. A lock file may be lost. */
  readonly origin?: { entry: Entry; earlier: readonly Entry[]; lines: string[]; seen?: Seen };
}

/** What became of a migration's file. */
export interface Move {
  readonly stray: Stray;
  /** The file that does its work now; none if the released ones do. */
  readonly to?: string;
  /** Whether it has lines that someone wrote. */
  readonly isEdited: boolean;
}

/** A generator's new history. */
export interface Rebased {
  readonly history: History;
  readonly moves: readonly Move[];
  /** The text of each file that has kept someone's lines, by its absolute path. */
  readonly texts: ReadonlyMap<string, string>;
}

/** A generator in a run. */
export interface Setting {
  readonly prepared: Prepared;
  readonly plan: Plan;
  readonly locks: OwnLocks;
  readonly report: Report;
}

/** Adds to a history each migration whose file it does not know, and then what is still missing. */
export function rebaseMigrations(start: History, setting: Setting): Rebased {
  const { prepared, plan, report } = setting;
  const { released } = plan.generator.options as { released?: number };
  const own = findOwn(start, setting);
  const kept = start.migrations.slice(0, released);
  const finals = own.filter(({ origin }) => origin && !origin.entry.draft);

  // Each stays a step of its own as long as it can, since added SQL may rely on the steps' order.
  const placed = new Map<Own, Entry | undefined>();
  const steps: Entry[] = [];
  const seen = { ...start.seen };
  for (const each of finals) {
    const all = [...kept, ...steps];
    const { name, ...change } = each.origin!.entry;
    const moved = transplant(change, each.origin!.earlier, all);
    if (!moved || all.length === released) break;
    const isIdle = Object.keys(moved.tables).length === 0 && !moved.drop && !moved.records;
    const entry = { name: renumbered(name, all.length + 1, moved, change), ...moved };
    if (!isIdle || (isEdited(each) && !hasTwin(each, { ...start, migrations: all }, setting))) {
      steps.push(entry);
      seen[entry.name] = together(seen[all.at(-1)?.name ?? ""], each.origin!.seen);
      placed.set(each, entry);
    } else placed.set(each, undefined);
  }

  /** The history with these steps, and one more migration if the schemas ask for it. */
  function complete(steps: readonly Entry[], notes: Report): History {
    const folded = finals.filter((each) => !placed.has(each));
    const allow = released === undefined
      ? folded.flatMap(({ origin }) => droppedBy(origin!.entry))
      : [];
    const options = { allow: [...allow, ...plan.generator.options.allow as string[] ?? []] };
    const previous = { ...start, migrations: [...kept, ...steps], seen };
    return nextState(prepared, plan, previous, notes, options) as History;
  }

  let notes = new Report();
  let history = new Report().attempt(() => complete(steps, notes));
  // If the merged schemas take back a step, it must not run at all: it may drop a column.
  const touched = new Set(steps.flatMap(touchedBy));
  const rest = history?.migrations[kept.length + steps.length];
  if (!history || (rest && touchedBy(rest).some((subject) => touched.has(subject)))) {
    placed.clear();
    steps.length = 0;
    history = complete(steps, notes = new Report());
  }
  notes.diagnostics.forEach((note) => report.add(note));
  const last = history.migrations[kept.length + steps.length];
  return { history, ...carryAll(own, placed, last, history, setting) };
}

function findOwn(start: History, setting: Setting): Own[] {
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
  return findStrays([output], new Map(), prepared.config.base).map((stray) => {
    const lines = linesOf(bytesAt(stray.target)!.toString());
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
    const own = { stray, lines: withHeadingOf(origin.lines, lines), origin };
    return { own, rank: histories.indexOf(history) };
  }).sort((a, b) => a.rank - b.rank || a.own.stray.number - b.own.stray.number)
    .map(({ own }) => own);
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

function filesOf(history: History, setting: Setting) {
  return new Map(
    migrationFiles(render(history, setting)).map(({ path, content }) => {
      const target = resolve(setting.prepared.config.base, path);
      return [migrationKey(path)!, { target, lines: linesOf(content) }];
    }),
  );
}

function isEdited({ lines, origin }: Own): boolean {
  return lines.join("\n") !== origin?.lines.join("\n");
}

/** Whether a history has this migration already, with the same edits, as after a squash merge. */
function hasTwin({ lines, origin }: Own, history: History, setting: Setting): boolean {
  const files = filesOf(history, setting);
  return history.migrations.some(({ name }) => {
    const text = bytesAt(files.get(migrationKey(name)!)!.target)?.toString() ?? "";
    const other = withHeadingOf(lines, linesOf(text.replaceAll(name, origin!.entry.name)));
    return other.join("\n") === lines.join("\n");
  });
}

/** An alias that either branch has followed must move nothing again. */
function together(theirs: Seen | undefined, ours: Seen | undefined): Seen | undefined {
  if (!theirs || !ours) return theirs ?? ours;
  const keys = Object.keys({ ...theirs, ...ours });
  return Object.fromEntries(keys.map((key) => [key, { ...theirs[key], ...ours[key] }]));
}

function renumbered(name: string, number: number, change: Change, was: Change): string {
  const text = JSON.stringify(change);
  const hash = text === JSON.stringify(was) ? name.slice(-6) : shortHash(text).slice(0, 6);
  return String(number).padStart(4, "0") + name.replace(/^\d+/, "").slice(0, -6) + hash;
}

/** Gives each migration's edits to its own successor, or else to `last`, which has the rest. */
function carryAll(
  own: readonly Own[],
  placed: ReadonlyMap<Own, Entry | undefined>,
  last: Entry | undefined,
  history: History,
  setting: Setting,
): Omit<Rebased, "history"> {
  const files = own.length > 0 ? filesOf(history, setting) : undefined;
  const carried = new Map<string, string[]>();
  const moves = own.map((each, index): Move => {
    const { stray, origin } = each;
    const entry = placed.has(each) ? placed.get(each) : last;
    const file = entry && files!.get(migrationKey(entry.name)!)!;
    const move = { stray, to: file?.target, isEdited: false };
    // A draft is nobody's to edit, and each run writes it anew.
    if (origin?.entry.draft || !isEdited(each) || (placed.has(each) && !entry)) return move;

    const refuse = (reason: string, way = "") =>
      fail(`Cannot keep the SQL that was added to ${displayPath(stray.target)}: ${reason}`, {
        hint: `${way}Move the file out of its folder, run this command again, and then put what ` +
          "you need of it into the new migration.",
      });
    if (!file) return refuse("the schemas need no migration after the released ones");
    const name = (lines: string[]) =>
      lines.map((line) =>
        line.replace(/\b\d{4,}_\w+_[\da-f]{6}\b/, (found) => (
          migrationKey(found) === stray.key ? entry.name : found
        ))
      );
    const lines = withHeadingOf(origin?.lines ?? file.lines, name(each.lines));
    if (!origin && contains(file.lines, lines)) return move;
    if (entry.draft) {
      const raise = `Raise or remove "released" of ${quote(stray.generator)}. Or: `;
      return refuse("it would become a draft, which each run writes anew", raise);
    }
    if (!origin && !contains(lines, file.lines)) {
      return refuse("no lock file in git says what SOFA wrote in it");
    }
    const later = placed.has(each) ? [] : own.slice(index + 1);
    if (later.some((it) => !it.origin || droppedBy(it.origin.entry).length > 0)) {
      return refuse("both branches change these tables, and it must run before a later drop");
    }
    const next = carried.get(file.target) ?? file.lines;
    const merged = carry(origin ? name(origin.lines) : file.lines, lines, next);
    carried.set(file.target, merged ?? refuse("the statements that were edited have changed"));
    if (!placed.has(each)) {
      setting.report.warn(`Check the SQL that was added by hand, in ${displayPath(file.target)}`, {
        hint: "Both branches change these tables, so the statements around it were written anew.",
      });
    }
    return { ...move, isEdited: true };
  });
  const texts = [...carried].map(([target, lines]) => [target, `${lines.join("\n")}\n`] as const);
  return { moves, texts: new Map(texts) };
}
