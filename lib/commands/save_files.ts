import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail, messageOf } from "../diagnostics/sofa_error.ts";
import { displayPath } from "../schema/read_source.ts";

/** Writes files that are the user's from then on. If one cannot be written, none is. */
export function saveFiles(folder: string, files: Readonly<Record<string, string>>): void {
  const made: string[] = [];
  const draftOf = (path: string) => `${join(folder, path)}.sofa-draft`;
  for (const [path, text] of Object.entries(files)) {
    try {
      const above = dirname(join(folder, path));
      if (!existsSync(above)) made.push(highestAbsent(above));
      mkdirSync(above, { recursive: true });
      made.push(draftOf(path));
      writeFileSync(draftOf(path), text);
    } catch (error) {
      for (const each of made) if (existsSync(each)) rmSync(each, { recursive: true });
      fail(`Cannot write ${displayPath(join(folder, path))}: ${messageOf(error)}`);
    }
  }
  for (const path of Object.keys(files)) renameSync(draftOf(path), join(folder, path));
}

function highestAbsent(path: string): string {
  return existsSync(dirname(path)) ? path : highestAbsent(dirname(path));
}
