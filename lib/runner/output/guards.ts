// Where a run must not write.

import { basename, dirname, join, resolve, sep } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Prepared } from "../prepare.ts";
import { TEMPLATE_KINDS } from "../template_kinds.ts";
import type { Change } from "./change.ts";
import { identityOf, namesIn } from "./disk.ts";
import type { Places } from "./places.ts";
import type { Removal } from "./stale_files.ts";

const MOVE_IT = 'Set "folder" or "filename" so that it goes elsewhere.';

/** A test for whether a file is one that the run reads, under any of its names. */
export function guardInputs(
  { config, schemaFiles, plans }: Prepared,
  { base, configFile, lock }: Places,
): (path: string) => boolean {
  let identities: Set<string | undefined> | undefined;
  return (path) => {
    identities ??= new Set([
      ...schemaFiles,
      ...(config.config.plugins ?? []).map((plugin) => resolve(base, plugin)),
      ...plans.flatMap(({ generator: { folder } }) =>
        folder ? ["mod", ...TEMPLATE_KINDS].map((name) => join(folder, `${name}.ts`)) : []
      ),
      configFile ?? lock,
      lock,
    ].map(identityOf));
    const identity = identityOf(path);
    return identity !== undefined && identities.has(identity);
  };
}

/**
 * Reports the files that cannot be written where they should go. Gives whether some can only
 * after the removals, since a file becomes a folder or a folder a file.
 */
export function checkTargets(
  files: readonly Change[],
  removals: readonly Removal[],
  { own, lock }: Places,
  isInput: (path: string) => boolean,
  report: Report,
): boolean {
  const removed = new Set(removals.map(({ target }) => target));
  const seen = new Set<string>();
  const listings = new Map<string, ReadonlySet<string>>();
  let removesFirst = false;

  for (const { file: { status, generator }, target, before } of files) {
    if (status === "unchanged") continue;
    const refuse = (reason: string, hint = MOVE_IT) =>
      report.error(`${quote(generator)} cannot write ${displayPath(target)}: ${reason}`, { hint });
    if (target === lock || (target + sep).startsWith(own + sep)) refuse("that is SOFA's own");
    else if (before && isInput(target)) refuse("that is an input of this run");
    if (before) continue;

    const obstacle = obstacleOf(target);
    if (!obstacle) continue;
    if (goes(obstacle)) removesFirst = true;
    else refuse(`${displayPath(obstacle)} is in the way`, `Remove it. Or: ${MOVE_IT}`);
  }
  return removesFirst;

  function obstacleOf(target: string): string | undefined {
    for (let folder = dirname(target); !seen.has(folder); folder = dirname(folder)) {
      seen.add(folder);
      if (kindOf(folder) === "file") return folder;
    }
    const folder = dirname(target);
    if (!listings.has(folder)) listings.set(folder, new Set(kindOf(folder) && namesIn(folder)));
    const exists = listings.get(folder)!.has(basename(target));
    return exists && kindOf(target) === "folder" ? target : undefined;
  }

  function goes(path: string): boolean {
    if (removed.has(path)) return true;
    const names = namesIn(path);
    return names.length > 0 && names.every((name) => goes(join(path, name)));
  }
}
