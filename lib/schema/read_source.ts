import { readFileSync, statSync } from "node:fs";
import { relative, sep } from "node:path";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../diagnostics/sofa_error.ts";
import { MAX_FILE_BYTES } from "./limits.ts";

/** A path as messages show it: from the working folder, unless that is a long way round. */
export function displayPath(path: string): string {
  const short = relative(".", path).replaceAll(sep, "/");
  return short.startsWith("../../") ? path : short || ".";
}

/** Reads a user's text file. `at` is where the user named it. */
export function readSource(path: string, at?: Span): Source {
  const shown = displayPath(path);
  let bytes: Uint8Array | undefined;
  try {
    if (statSync(path).size <= MAX_FILE_BYTES) bytes = readFileSync(path);
  } catch (error) {
    const missing = (error as { code?: string }).code === "ENOENT";
    fail(`Cannot read ${shown}: ${missing ? "there is no such file" : messageOf(error)}`, {
      at,
      hint: "Check the path, and that you may read the file.",
    });
  }
  if (!bytes) {
    fail(`${shown} is beyond the limit of ${MAX_FILE_BYTES / 2 ** 20} MB for a file`, {
      at,
      hint: "Split it into several files.",
    });
  }
  return { path: shown, text: new TextDecoder().decode(bytes) };
}
