import { join, resolve } from "node:path";
import { kindOf } from "../../schema/find_files.ts";
import { bytesAt, namesIn } from "../output/disk.ts";
import type { Plan } from "../render/plan.ts";

const MOST_LEVELS = 8;

/** The names of the files that SOFA did not write, in and below the folder that a generator shares. */
export function userFilesOf({ generator, shared }: Plan, base: string): string[] | undefined {
  const { shares } = generator.definition;
  if (shares === undefined) return undefined;
  const namesBelow = (folder: string, level: number): string[] =>
    namesIn(folder).flatMap((name) => {
      const path = join(folder, name);
      if (kindOf(path) === "folder") return level < MOST_LEVELS ? namesBelow(path, level + 1) : [];
      return /by SOFA|SOFA folded/.test(bytesAt(path)?.toString("latin1", 0, 200) ?? "")
        ? []
        : name;
    });
  return namesBelow(resolve(base, shared.folder, shares), 1).sort();
}
