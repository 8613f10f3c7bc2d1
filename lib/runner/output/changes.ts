// Compares what was rendered with the disk and the manifest. Nothing here writes.

import { Buffer } from "node:buffer";
import { basename, dirname, isAbsolute, resolve } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import type { Prepared } from "../prepare.ts";
import type { Output, RenderedFile } from "../render/render_plans.ts";
import type { Change } from "./change.ts";
import { bytesAt, hashOf, namesIn, textHashOf, wayTo } from "./disk.ts";
import { checkTargets, guardInputs } from "./guards.ts";
import type { Entry, Manifest } from "./manifest.ts";
import type { Places } from "./places.ts";
import { findStale, type Removal } from "./stale_files.ts";
import { isWithdrawn, withdrawals } from "./withdrawn_files.ts";

/** All that a run has to do to the generated files. */
export interface Changes {
  /** Every rendered file, changed or not. */
  readonly files: readonly Change[];
  readonly removals: readonly Removal[];
  /** Migrations that leave the history. Each is moved to the backups. */
  readonly retired?: readonly Removal[];
  /** Whether a removal makes room for a file or a folder, and so must come first. */
  readonly removesFirst: boolean;
  /** The manifest once that is done, before any hook has run. */
  readonly manifest: Manifest;
}

/** Finds what must change for the disk to hold the outputs. Throws if it must not. */
export function findChanges(
  prepared: Prepared,
  outputs: readonly Output[],
  earlier: Manifest,
  { places, isPartial }: { places: Places; isPartial: boolean },
  report: Report,
): Changes {
  const read = quickReader();
  const all = outputs.flatMap(({ files }) => files).map((file) => {
    const target = resolve(places.base, file.path);
    const key = isAbsolute(file.path) ? wayTo(places.base, target) : file.path;
    return { file, target, key, before: read(target) };
  });
  const found = all.filter(({ file }) => !isWithdrawn(file));
  const isInput = guardInputs(prepared, places);
  const stale = findStale(found, outputs, earlier, { places, isPartial, isInput }, report);

  const manifest: Manifest = {
    config: places.configFile && wayTo(places.base, places.configFile),
    files: new Map([...earlier.files].filter(([key]) => !stale.keys.has(key))),
    due: new Map(),
  };
  const hooksOf = (id: string) => prepared.hooks.get(id);
  const markDue = (id: string, key?: string) => {
    if (!hooksOf(id)) return;
    const keys = manifest.due.get(id) ?? new Set();
    manifest.due.set(id, key ? keys.add(key) : keys);
  };
  for (const [id, keys] of earlier.due) {
    if (!hooksOf(id) && !places.configFile) manifest.due.set(id, keys);
    for (const key of [undefined, ...keys]) markDue(id, key);
  }
  for (const id of stale.generators) markDue(id);

  const { removals, retired } = withdrawals(all.filter(({ target }) => !isInput(target)), report);
  stale.removals.push(...removals);

  const files = found.map(({ file, target, key, before }): Change => {
    const renamed = stale.renamed.get(key);
    const known = renamed ?? earlier.files.get(key);
    const { entry, isSame, isForeign } = file.once
      ? { entry: undefined, isSame: before !== undefined, isForeign: false }
      : compare(file, hooksOf(file.generator)?.signature ?? "", before, known, !renamed);
    const isHooked = entry?.rendered === known?.rendered && entry?.settled === known?.settled;
    if (!isSame || (entry && !isHooked)) markDue(file.generator, key);
    if (entry) manifest.files.set(key, entry);
    else manifest.files.delete(key);
    const status = isSame ? "unchanged" : before && !renamed ? "updated" : "created";
    return { file: { ...file, status }, key, target, before, isForeign };
  });

  const removesFirst = checkTargets(files, stale.removals, places, isInput, report);
  report.check();
  return { files, removals: stale.removals, retired, removesFirst, manifest };
}

function compare(
  { content, generator, was }: RenderedFile,
  hooks: string,
  before: Buffer | undefined,
  known: Entry | undefined,
  mayStay: boolean,
): { entry: Entry; isSame: boolean; isForeign: boolean } {
  const rendered = hashOf(hooks + content);
  const settled = hooks || content.includes("\r") ? textHashOf(content) : rendered;
  const entry = { generator, rendered, settled };
  if (!before) return { entry, isSame: false, isForeign: false };

  const isExact = before.equals(Buffer.from(content));
  const onDisk = isExact ? settled : textHashOf(before);
  if (mayStay && known?.rendered === rendered && known.settled === onDisk) {
    return { entry: { ...known, generator }, isSame: true, isForeign: false };
  }
  // Other line ends are git's doing, unless it is just these that the template changed.
  const isSame = mayStay && (isExact || (onDisk === settled && known?.settled !== settled));
  const written = was === undefined ? known?.settled : textHashOf(was);
  return { entry, isSame, isForeign: onDisk !== settled && onDisk !== written };
}

/** Lists each folder once, since failing to open a thousand absent files is slow. */
function quickReader(): (path: string) => Buffer | undefined {
  const fold = (name: string) => name.normalize().toLowerCase();
  const folders = new Map<string, Set<string>>();
  return (path) => {
    const folder = dirname(path);
    if (!folders.has(folder)) folders.set(folder, new Set(namesIn(folder).map(fold)));
    return folders.get(folder)!.has(fold(basename(path))) ? bytesAt(path) : undefined;
  };
}
