import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Change } from "./change.ts";
import type { Changes } from "./changes.ts";
import { bytesAt, diskError, isBelow, removeIfEmpty } from "./disk.ts";
import type { Places } from "./places.ts";
import type { Removal } from "./stale_files.ts";
import { commit, type Write } from "./transaction.ts";

const MOST_NAMED_BACKUPS = 10;

/** The new texts of the lock file and the manifest, where they change. */
export interface Records {
  readonly lock?: string;
  readonly manifest?: string;
}

/** Makes the changes, as one step with their backups and records. It must be this run's turn. */
export function writeFiles(
  { files, removals, removesFirst, retired = [] }: Changes,
  records: Records,
  places: Places,
  report: Report,
  onProgress?: (done: number, total: number) => void,
): void {
  const changed = files.filter(({ file }) => file.status !== "unchanged");
  const foreign = changed.filter(({ isForeign }) => isForeign);
  const folder = join(places.own, "backup");
  const backups = [...foreign, ...retired].map((each) => backupOf(each, folder));
  const writes = [
    ...(backups.length > 0 ? [replacing(join(folder, ".gitignore"), "*\n")] : []),
    ...backups,
    ...changed.map(({ file: { content, status }, target, before }) => (
      { target, content, before: status === "updated" ? before : undefined }
    )),
    ...(records.lock ? [replacing(places.lock, records.lock)] : []),
    ...(records.manifest ? [replacing(places.manifest, records.manifest)] : []),
  ];

  // Stale files go while the old manifest still lists them, so that a kill leaves none behind.
  if (removesFirst) remove(removals);
  commit(writes, places, { onProgress, whenStaged: () => removesFirst || remove(removals) });
  // These may hold what someone wrote, so they go only when their copies are in place.
  remove(retired);

  const hint = "To keep changes, make them in a schema or a template.";
  if (foreign.length > MOST_NAMED_BACKUPS) {
    report.warn(`Overwrote ${foreign.length} files whose content SOFA did not write`, {
      hint: `Copies are in ${displayPath(folder)}. ${hint}`,
    });
  } else {
    foreign.forEach(({ target }, index) =>
      report.warn(`Overwrote ${displayPath(target)}, whose content SOFA did not write`, {
        hint: `A copy is at ${displayPath(backups[index].target)}. ${hint}`,
      })
    );
  }
}

/** A write of one of SOFA's own files. */
export function replacing(target: string, content: string): Write {
  return { target, content, before: bytesAt(target) };
}

/** An earlier backup of the file stays, and the new one gets a number. */
function backupOf({ key, before }: Change | Removal, folder: string): Write {
  const first = join(folder, key.replace(/(?<=^|\/)\.\.(?=\/)|:/g, "__"));
  for (let number = 1;; number++) {
    const target = number === 1 ? first : `${first}.${number}`;
    const earlier = bytesAt(target);
    if (earlier ? earlier.equals(before!) : !existsSync(target)) {
      return { target, content: before!, before: earlier };
    }
  }
}

function remove(removals: readonly Removal[]): void {
  const roots = new Map<string, string>();
  for (const { target, root } of removals) {
    try {
      rmSync(target, { force: true });
    } catch (error) {
      throw diskError("remove", target, error);
    }
    roots.set(dirname(target), root);
  }
  for (let [folder, root] of roots) {
    while (isBelow(root, folder) && removeIfEmpty(folder)) folder = dirname(folder);
  }
}
