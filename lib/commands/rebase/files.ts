// What a new history means for the files on disk.

import { Buffer } from "node:buffer";
import { basename, dirname, extname, join } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import type { Change } from "../../runner/output/change.ts";
import type { Changes } from "../../runner/output/changes.ts";
import { bytesAt, isBelow, namesIn, textHashOf, wayTo } from "../../runner/output/disk.ts";
import { migrationKey, migrationsIn, retirementOf } from "../../runner/output/migration_files.ts";
import type { Places } from "../../runner/output/places.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { States } from "../../runner/render/render_plans.ts";
import { displayPath } from "../../schema/read_source.ts";
import { type PastProject, releasedFiles } from "../past/project.ts";
import { readObjects, type Repository } from "../past/repository.ts";
import type { Move } from "./moves.ts";

/** Gives the released text of a migration's file, which its folder or its name may have left. */
export function releasedTexts(
  project: PastProject | undefined,
  states: States,
  prepared: Prepared,
): Amendments["released"] {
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

/** Of a file that both sides of a merge have added, the text that is not the released one. */
export function otherAddition(
  target: string,
  released: string | undefined,
  repository: Repository,
): string | undefined {
  if (released === undefined || !bytesAt(target)?.includes("<<<<<<< ")) return undefined;
  const path = wayTo(repository.top, target);
  const [base, ...sides] = readObjects(repository, [1, 2, 3].map((stage) => `:${stage}:${path}`));
  const own = sides.find((text) => text && textHashOf(text) !== textHashOf(released));
  return base ? undefined : own?.toString();
}

interface Amendments {
  readonly moves: readonly Move[];
  readonly texts: ReadonlyMap<string, string>;
  readonly released: (target: string) => string | undefined;
  readonly repository: Repository;
}

/** A run's changes, with the texts that people wrote, and without the files that have moved. */
export function amended(
  changes: Changes,
  { moves, texts, released, repository }: Amendments,
  places: Places,
): Changes {
  const stayed = new Set(moves.filter(({ stray, to }) => to === stray.target).map(({ to }) => to));
  const sources = new Set(moves.map(({ stray }) => stray.target));
  const merged = leftByGit(changes.files, repository);
  const files = changes.files.map((change): Change => {
    const { file, target, before } = change;
    const theirs = file.once ? released(target) : undefined;
    const content = theirs ?? texts.get(target) ?? (stayed.has(target) ? file.content : undefined);
    if (content === undefined) return merged.has(change) ? { ...change, isForeign: false } : change;
    const isSame = before && textHashOf(before) === textHashOf(Buffer.from(content));
    const status = isSame ? "unchanged" : before ? "updated" : "created";
    const isForeign = status === "updated" && theirs !== undefined && !sources.has(target);
    return { ...change, file: { ...file, content, status }, isForeign };
  });
  const settled = new Set([...changes.files, ...changes.removals].map(({ target }) => target));
  const retired = moves.map(({ stray }) => stray)
    .filter(({ target }) => !settled.has(target))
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
export function warnOfOwn(
  moves: readonly Move[],
  next: States,
  project: PastProject | undefined,
  report: Report,
): void {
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
      if (extname(name) !== extname(target)) continue;
      if (!isLater || known.has(migrationKey(name)) || project?.files.has(path)) continue;
      report.warn(`${displayPath(path)} is your own migration, and keeps its number`, {
        hint: "If it must run after one that has moved, rename it.",
      });
    }
  }
}
