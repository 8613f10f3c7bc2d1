import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail, messageOf } from "../diagnostics/sofa_error.ts";
import type { RenderedFile } from "./render_plans.ts";

/** A file after a run. */
export interface GeneratedFile extends RenderedFile {
  /** What the run did with it. */
  readonly status: "created" | "updated" | "unchanged";
}

/** Writes the files whose content differs from what is on disk. */
export function writeFiles(files: readonly RenderedFile[], base: string): GeneratedFile[] {
  return files.map((file) => {
    const path = resolve(base, file.path);
    try {
      const exists = existsSync(path);
      if (exists && (file.once || readFileSync(path, "utf8") === file.content)) {
        return { ...file, status: "unchanged" };
      }
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, file.content);
      return { ...file, status: exists ? "updated" : "created" };
    } catch (error) {
      fail(`Cannot write ${file.path}: ${messageOf(error)}`);
    }
  });
}
