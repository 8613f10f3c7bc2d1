import { basename, join, resolve } from "node:path";
import { kindOf } from "../../schema/find_files.ts";
import { bytesAt, namesIn } from "../output/disk.ts";
import type { Plan } from "../render/plan.ts";

const MOST_LEVELS = 8;

/** The names of the files that SOFA did not write, in and below the folder that a generator shares. */
export function userFilesOf({ generator, shared }: Plan, base: string): string[] | undefined {
  const { shares } = generator.definition;
  if (shares === undefined) return undefined;
  return filesBelow(resolve(base, shared.folder, shares))
    .filter((path) => !/by SOFA|SOFA folded/.test(bytesAt(path)?.toString("latin1", 0, 200) ?? ""))
    .map((path) => basename(path)).sort();
}

/** The paths of the files in and below such a folder. */
export function filesBelow(folder: string, level = 1): string[] {
  return namesIn(folder).sort().flatMap((name) => {
    const path = join(folder, name);
    if (kindOf(path) !== "folder") return path;
    return level < MOST_LEVELS ? filesBelow(path, level + 1) : [];
  });
}
