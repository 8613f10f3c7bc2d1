// The manifest says which files SOFA wrote. It has one fact a line, so that git can merge it:
//
//   format  1
//   config  <the config's file>
//   due     <generator>  [<path>]
//   file    <path>  <generator>  <hash as rendered>  <hash after hooks>
//
// Tabs part the fields. A field with a control character or a quote is a JSON string.

import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { displayPath } from "../../schema/read_source.ts";
import { bytesAt } from "./disk.ts";

const FORMAT = 1;
const HASH = /^[0-9a-f]{32}$/;

/** What is known of a file that SOFA wrote. */
export interface Entry {
  readonly generator: string;
  /** The hash of what was rendered, and of the hooks that it went through. */
  readonly rendered: string;
  /** The text hash of what was left on disk. */
  readonly settled: string;
}

/** What earlier runs of a config left. */
export interface Manifest {
  /** The config's file, from its base folder. */
  readonly config?: string;
  readonly files: Map<string, Entry>;
  /** The generators whose hooks have yet to succeed, each with the files that changed. */
  readonly due: Map<string, Set<string>>;
}

/** A manifest's text as SOFA wrote it, whatever git or an editor made of it; empty if absent. */
export function manifestText(path: string): string {
  return new TextDecoder().decode(bytesAt(path)).replaceAll("\r\n", "\n");
}

/** The config file that the manifest at a path is for. */
export function configOfManifest(path: string): string | undefined {
  return configIn(manifestText(path));
}

function configIn(text: string): string | undefined {
  return /^config\t.*/m.exec(text)?.map(fieldsOf)[0][1];
}

/** Reads a manifest's text. To skip a damaged line is safe: its file then counts as the user's. */
export function parseManifest(text: string, path: string, report: Report): Manifest {
  const manifest: Manifest = { config: configIn(text), files: new Map(), due: new Map() };
  let isDamaged = false;
  for (const line of text.split("\n")) {
    const [kind, key, ...rest] = fieldsOf(line);
    if (kind === "file" && rest.length === 3 && HASH.test(rest[1]) && HASH.test(rest[2])) {
      manifest.files.set(key, { generator: rest[0], rendered: rest[1], settled: rest[2] });
    } else if (kind === "due" && key) {
      const paths = manifest.due.get(key) ?? new Set();
      manifest.due.set(key, rest[0] ? paths.add(rest[0]) : paths);
    } else if (kind === "format" && Number(key) > FORMAT) {
      fail(`${displayPath(path)} has format ${key}, which a newer SOFA wrote`, {
        hint: `Update SOFA. This version reads format ${FORMAT}.`,
      });
    } else if (line !== "" && kind !== "format" && kind !== "config") isDamaged = true;
  }
  if (isDamaged) {
    report.warn(`${displayPath(path)} has lines that SOFA cannot read`, {
      hint: "They are skipped, and a run that writes mends the file.",
    });
  }
  return manifest;
}

/** A manifest's text. */
export function formatManifest({ config, files, due }: Manifest): string {
  const facts: string[] = [];
  for (const [id, paths] of due) {
    facts.push(lineOf("due", id));
    for (const path of paths) facts.push(lineOf("due", id, path));
  }
  for (const [path, { generator, rendered, settled }] of files) {
    facts.push(`${lineOf("file", path, generator)}\t${rendered}\t${settled}`);
  }
  const head = [`format\t${FORMAT}`, ...(config ? [lineOf("config", config)] : [])];
  return `${head.concat(facts.sort()).join("\n")}\n`;
}

function lineOf(...fields: string[]): string {
  return fields.map((field) => /["\p{Cc}]/u.test(field) ? JSON.stringify(field) : field).join("\t");
}

function fieldsOf(line: string): string[] {
  try {
    return line.split("\t").map((field) => field.startsWith('"') ? JSON.parse(field) : field);
  } catch {
    return [];
  }
}
