// What all parts of a run ask of the disk.

import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, rmdirSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { codeOf, messageOf, SofaError } from "../../diagnostics/sofa_error.ts";
import { displayPath } from "../../schema/read_source.ts";
import { sha256 } from "../runtime.ts";

const TROUBLES: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  ENOSPC: ["the disk is full", "Free some space, and run again."],
  EDQUOT: ["the disk quota is used up", "Free some space, and run again."],
  EACCES: ["permission is denied", "Check the permissions of the file and its folder."],
  EROFS: ["the file system is read-only", "To compare without writing, use --check."],
  ENAMETOOLONG: ["its name is too long", 'Set a shorter "folder" or "filename".'],
};

/** The error for something that the system refused to do with a file. */
export function diskError(verb: string, path: string, error: unknown): SofaError {
  const [cause, hint] = TROUBLES[codeOf(error)] ?? [messageOf(error)];
  return new SofaError(`Cannot ${verb} ${displayPath(path)}: ${cause}`, { hint });
}

/** A file's bytes, or `undefined` if there is no file at the path. */
export function bytesAt(path: string): Buffer | undefined {
  return unlessAbsent(path, () => readFileSync(path));
}

/** The names in a folder; none if there is no folder at the path. */
export function namesIn(folder: string): string[] {
  return unlessAbsent(folder, () => readdirSync(folder)) ?? [];
}

/** What two paths share if they lead to one file, be it by a link or by another case. */
export function identityOf(path: string): string | undefined {
  const stats = unlessAbsent(path, () => statSync(path, { bigint: true }));
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}

function unlessAbsent<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(codeOf(error))) return undefined;
    throw diskError("read", path, error);
  }
}

/** Removes a folder if it is empty, and says whether it did. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** Whether a path is below a folder. */
export function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== "" && way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The way from a folder to a path, with `/` between its parts. */
export function wayTo(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

/** The first 128 bits of the SHA-256, in hex. */
export function hashOf(content: string | Uint8Array): string {
  return sha256(content).slice(0, 32);
}

/** A hash for which CRLF is LF, since git may turn one into the other. */
export function textHashOf(content: string | Buffer): string {
  if (typeof content === "string") return hashOf(content.replaceAll("\r\n", "\n"));
  if (!content.includes(13)) return hashOf(content);
  return hashOf(Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
}
