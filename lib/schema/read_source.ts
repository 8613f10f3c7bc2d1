import { closeSync, openSync, readSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import process from "node:process";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { codeOf, fail, messageOf } from "../diagnostics/sofa_error.ts";
import { decodeText } from "./decode_text.ts";
import { MAX_FILE_BYTES } from "./limits.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** Most files fit in here, which spares each a buffer of its own. */
const scratch = new Uint8Array(64 * 1024);

/** A path as messages show it: from the working folder, unless that is a long way round. */
export function displayPath(path: string): string {
  const here = process.cwd() + sep;
  const isBelow = path.startsWith(here) && path.length > here.length && !path.includes(`${sep}.`);
  const short = (isBelow ? path.slice(here.length) : relative(here, path)).replaceAll(sep, "/");
  return short.startsWith("../../") ? path : short || ".";
}

/** The absolute path for one that a user wrote, perhaps with the backslashes of Windows. */
export function resolveUserPath(base: string, path: string): string {
  return resolve(base, path.replaceAll("\\", "/"));
}

/** Reads a user's text file. `at` is where the user named it, and `report` takes a warning. */
export function readSource(path: string, at?: Span, report?: Report): Source {
  return decodeText(readBytes(path, at), displayPath(path), report);
}

/**
 * The bytes of a user's file, or of its start once that `isEnough`. They hold only until the next
 * call. Reading stops at the limit, so a file that never ends is refused too.
 */
export function readBytes(
  path: string,
  at?: Span,
  isEnough?: (start: Uint8Array) => boolean,
): Uint8Array {
  let buffer = scratch;
  let length = 0;
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let count; (count = readSync(file, buffer, length, buffer.length - length, null)) > 0;) {
      length += count;
      if (length < buffer.length) continue;
      if (length > MAX_FILE_BYTES || isEnough?.(buffer)) break;
      const larger = new Uint8Array(Math.min(4 * length, MAX_FILE_BYTES + 1));
      larger.set(buffer);
      buffer = larger;
    }
  } catch (error) {
    refuseUnreadable(path, error, at);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  if (length > MAX_FILE_BYTES) {
    fail(`${displayPath(path)} is beyond the limit of ${MAX_FILE_BYTES / 2 ** 20} MB for a file`, {
      at,
      hint: "Split it into several files.",
    });
  }
  return buffer.subarray(0, length);
}

/** Fails with the cause for which the system would not read a file or folder. */
export function refuseUnreadable(path: string, error: unknown, at?: Span): never {
  const cause = CAUSES[codeOf(error)] ?? messageOf(error);
  fail(`Cannot read ${displayPath(path)}: ${cause}`, {
    at,
    hint: "Check the path, and that you may read it.",
  });
}
