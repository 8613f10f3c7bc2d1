// The files in a folder of migrations: SOFA's and the user's own, in any tool's style of names.

import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { Source } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import { compareText } from "../../schema/names.ts";
import { displayPath, readSource } from "../../schema/read_source.ts";
import type { Altered } from "../../tables/changes/change.ts";

/** What the lock file says of a migration. Of a user's own it says nothing. */
export interface Origin {
  /** Whether SOFA may still write it anew. */
  readonly isDraft?: boolean;
  readonly altered?: readonly Altered[];
}

/** A migration on disk. */
export interface MigrationFile extends Origin {
  /** Its file's name, without `.sql`. The history knows it by that. */
  readonly name: string;
  readonly source: Source;
  /** The same on every checkout: it ignores the encoding, line ends and space at the end. */
  readonly checksum: string;
}

/** `0007_…`, or Flyway's `V7__…`, `V7.1__…` and `V7_1__…`. */
const VERSION = /^(?:V(\d+(?:[._]\d+)*)(?=__|$)|V?(\d+(?:\.\d+)*))/;
/** The files that undo a migration, for Flyway and for golang-migrate. */
const UNDO = /^U\d.*__|[._]down$/;
/** dbmate, goose and sql-migrate keep the undoing in the same file, behind a comment. */
const UNDOING =
  /^--\s*(?:migrate:down|\+(?:goose|migrate) down)\b.*(?=(?:\n\s*--.*)*\n\s*[^\s-])/im;

/** Reads the migrations among some files, in the order in which they run. */
export function readMigrations(
  paths: readonly string[],
  originOf: (name: string) => Origin | undefined,
  report: Report,
): MigrationFile[] {
  const files = new Map<string, MigrationFile>();
  for (const path of paths.filter((path) => /\.sql$/i.test(path))) {
    const name = basename(path).slice(0, -".sql".length);
    if (UNDO.test(name) || name.startsWith(".")) continue;
    if (!VERSION.test(name)) {
      report.warn(`${displayPath(path)} is not applied, since its name starts with no number`, {
        hint: "To make it a migration, name it like 0007_what_it_does.sql.",
      });
      continue;
    }
    const source = report.attempt(() => readSource(path, undefined, report));
    if (!source) continue;
    const nul = source.text.indexOf("\0");
    if (nul >= 0) {
      report.error("This is a NUL character, at which a database would stop reading", {
        at: { source, offset: nul, length: 1 },
        hint: "Remove it.",
      });
    }
    const undoing = UNDOING.exec(source.text);
    if (undoing) {
      report.error(
        "This migration also holds the statements that undo it, and SOFA would run both",
        {
          at: { source, offset: undoing.index, length: undoing[0].length },
          hint: "Remove them, or apply the folder with the tool that it was written for.",
        },
      );
    }
    const twin = files.get(name);
    if (twin) report.error(`${twin.source.path} and ${source.path} have the same name`);
    const checksum = createHash("sha256").update(source.text.trimEnd()).digest("hex");
    files.set(name, { name, source, checksum, ...originOf(name) });
  }
  return [...files.values()]
    .sort((a, b) => compareVersions(a.name, b.name) || compareText(a.name, b.name));
}

/** Orders the names of migrations by their numbers alone. */
export function compareVersions(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => {
    const [, flyway, plain = "0"] = VERSION.exec(name) ?? [];
    return (flyway ?? plain).split(/[._]/).map(BigInt);
  });
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const difference = (first[at] ?? 0n) - (second[at] ?? 0n);
    if (difference) return difference > 0 ? 1 : -1;
  }
  return 0;
}

/** Whether a migration is within `--to`. `V7.1` comes after 7. */
export function isUpTo(name: string, to: bigint | undefined): boolean {
  return to === undefined || compareVersions(name, String(to)) <= 0;
}
