// Puts the migrations that only this branch has after the released ones.

import { Report } from "../../diagnostics/report.ts";
import { bytesAt } from "../../runner/output/disk.ts";
import { migrationKey } from "../../runner/output/migration_files.ts";
import { nextState } from "../../runner/render/render_plans.ts";
import type { Change } from "../../tables/changes/change.ts";
import { nextNumber, numberIn, upTo } from "../../tables/migrations/numbers.ts";
import { droppedBy, touchedBy, transplant } from "../../tables/migrations/transplant.ts";
import { shortHash } from "../../tables/view/distinct_names.ts";
import { linesOf, withHeadingOf } from "./carry.ts";
import { carryAll, type Moves } from "./moves.ts";
import { filesOf, findOwn, isEdited } from "./own_migrations.ts";
import type { Entry, History, Own, Seen, Setting } from "./own_migrations.ts";

/** A generator's new history. */
export interface Rebased extends Moves {
  readonly history: History;
}

/** Adds to a history each migration whose file it does not know, and then what is still missing. */
export function rebaseMigrations(start: History, setting: Setting): Rebased {
  const { prepared, plan, report } = setting;
  const { released } = plan.generator.options as { released?: number };
  const own = findOwn(start, setting);
  const strays = new Set(own.map(({ stray }) => stray.key));
  const userFiles = plan.userFiles?.filter((file) => !strays.has(migrationKey(file)!)) ?? [];
  const kept = upTo(start.migrations, released);
  const finals = own.filter(({ origin }) => origin && !origin.entry.draft);

  // Each stays a step of its own as long as it can, since added SQL may rely on the steps' order.
  const placed = new Map<Own, Entry | undefined>();
  const steps: Entry[] = [];
  const seen = { ...start.seen };
  for (const each of finals) {
    const all = [...kept, ...steps];
    const { name, ...change } = each.origin!.entry;
    const moved: Change | undefined = each.isShared
      ? { format: change.format, tables: {} }
      : transplant(change, each.origin!.earlier, all);
    // It keeps its number where that is still free, since the user's later files may rely on it.
    const own = numberIn(name);
    const isFree = own >= nextNumber(all) && !userFiles.some((file) => numberIn(file) === own);
    const number = isFree ? own : nextNumber(all, userFiles);
    if (!moved || (released !== undefined && number > released)) break;
    const isIdle = Object.keys(moved.tables).length === 0 && !moved.drop && !moved.records;
    const entry = { name: renumbered(name, number, moved, change), ...moved };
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
      ? folded.filter((it) => !it.isShared).flatMap(({ origin }) => droppedBy(origin!.entry))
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

function renumbered(name: string, number: bigint, change: Change, was: Change): string {
  const text = JSON.stringify(change);
  const hash = text === JSON.stringify(was) ? name.slice(-6) : shortHash(text).slice(0, 6);
  return String(number).padStart(4, "0") + name.replace(/^\d+/, "").slice(0, -6) + hash;
}
