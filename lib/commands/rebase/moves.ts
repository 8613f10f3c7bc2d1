// Where each migration of this branch goes, with what someone wrote into it.

import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { migrationKey, type Stray } from "../../runner/output/migration_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import { droppedBy } from "../../tables/migrations/transplant.ts";
import { carry, contains, withHeadingOf } from "./carry.ts";
import { type Entry, filesOf, type History, isEdited } from "./own_migrations.ts";
import type { Own, Setting } from "./own_migrations.ts";

/** What became of a migration's file. */
export interface Move {
  readonly stray: Stray;
  /** The file that does its work now; none if the released ones do. */
  readonly to?: string;
  /** Whether it has lines that someone wrote. */
  readonly isEdited: boolean;
}

/** What became of all of a generator's migrations. */
export interface Moves {
  readonly moves: readonly Move[];
  /** The text of each file that has kept someone's lines, by its absolute path. */
  readonly texts: ReadonlyMap<string, string>;
}

/** Gives each migration's edits to its own successor, or else to `last`, which has the rest. */
export function carryAll(
  own: readonly Own[],
  placed: ReadonlyMap<Own, Entry | undefined>,
  last: Entry | undefined,
  history: History,
  setting: Setting,
): Moves {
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
    if (!placed.has(each) || each.isShared) {
      setting.report.warn(`Check the SQL that was added by hand, in ${displayPath(file.target)}`, {
        hint: "Both branches change these tables, so the statements around it were written anew.",
      });
    }
    return { ...move, isEdited: true };
  });
  const texts = [...carried].map(([target, lines]) => [target, `${lines.join("\n")}\n`] as const);
  return { moves, texts: new Map(texts) };
}
