// Files that an earlier run wrote and this one does not. The manifest comes from git, so its word
// alone removes nothing: the content must match, and the file must lie where SOFA works.

import type { Buffer } from "node:buffer";
import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Report } from "../../diagnostics/report.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Output, RenderedFile } from "../render/render_plans.ts";
import { bytesAt, identityOf, isBelow, namesIn, textHashOf } from "./disk.ts";
import { type Entry, type Manifest, manifestText, parseManifest } from "./manifest.ts";
import type { Places } from "./places.ts";

/** A file to remove. */
export interface Removal {
  readonly key: string;
  readonly target: string;
  readonly generator: string;
  readonly before: Buffer;
  /** The folder below which it lies, up to which empty folders go with it. */
  readonly root: string;
}

/** What becomes of the files that are no longer generated. */
export interface Stale {
  /** Those that leave the manifest, whether they are removed or not. */
  readonly keys: Set<string>;
  readonly removals: Removal[];
  /** The generators that lose a file. */
  readonly generators: Set<string>;
  /** The entries of files that a new path leads to as well, by that path: `Id` became `ID`. */
  readonly renamed: Map<string, Entry>;
}

/** A rendered file, with its place and what is there. */
export interface Found {
  readonly file: RenderedFile;
  readonly key: string;
  readonly target: string;
  readonly before?: Buffer;
}

interface Setting {
  readonly places: Places;
  /** Whether the files of generators that did not run are to stay. */
  readonly isPartial: boolean;
  readonly isInput: (path: string) => boolean;
}

/** Decides on each stale file, and warns of those that stay. */
export function findStale(
  found: readonly Found[],
  outputs: readonly Output[],
  earlier: Manifest,
  { places, isPartial, isInput }: Setting,
  report: Report,
): Stale {
  const { base, configFile } = places;
  const folders = new Map(
    outputs.map(({ plan }) => [plan.generator.id, resolve(base, plan.shared.folder)]),
  );
  const current = new Set(found.map(({ key }) => key));
  const candidates = [...earlier.files].filter(([key, { generator }]) => {
    if (current.has(key)) return false;
    const folder = folders.get(generator);
    // A script may run several configs, so each call answers only for its generators' folders.
    if (!configFile) return folder !== undefined && isBelow(folder, resolve(base, key));
    return folder !== undefined || !isPartial;
  });
  const keys = new Set(candidates.map(([key]) => key));
  const stale: Stale = { keys, removals: [], generators: new Set(), renamed: new Map() };
  if (keys.size === 0) return stale;

  const roots = [base, ...folders.values()].filter(kindOf)
    .map((path) => ({ path, real: realpathSync(path) }));
  const others = listedByOthers(places);
  const newcomers = new Map(
    found.filter(({ key, before }) => before && !earlier.files.has(key))
      .map((each) => [identityOf(each.target), each]),
  );

  for (const [key, entry] of candidates) {
    const target = resolve(base, key);
    const before = bytesAt(target);
    stale.generators.add(entry.generator);
    if (!before || others.has(key) || isInput(target)) continue;

    const real = join(realpathSync(dirname(target)), basename(target));
    const root = /(?:^|[\\/])\.(?:git|sofa)[\\/]/i.test(key)
      ? undefined
      : roots.find((root) => isBelow(root.real, real));
    const successor = newcomers.get(identityOf(target) ?? "");
    const keep = (reason: string) =>
      report.warn(`${displayPath(target)} is no longer generated, but ${reason}, so it stays`, {
        hint: "Remove it if you do not need it.",
      });
    if (successor?.file.once || (successor && !root)) continue;
    if (!root) keep("it is outside the folders that this config writes to");
    else if (!successor && textHashOf(before) !== entry.settled) keep("it was changed");
    else {
      stale.removals.push({ key, target, generator: entry.generator, before, root: root.path });
      if (successor) stale.renamed.set(successor.key, entry);
    }
  }
  return stale;
}

/** The files of the folder's other configs. One of them may have taken a file over. */
function listedByOthers({ base, own, manifest }: Places): Set<string> {
  const ignored = new Report();
  const paths = namesIn(own).map((name) => join(own, name))
    .filter((path) => path.endsWith(".manifest") && path !== manifest);
  return new Set(paths.flatMap((path) => {
    const other = ignored.attempt(() => parseManifest(manifestText(path), path, ignored));
    const isInUse = other && (!other.config || kindOf(resolve(base, other.config)));
    return isInUse ? [...other.files.keys()] : [];
  }));
}
