// A version is the file <full name>/<number>.json, which is a plain Avro schema and never changes.
// An empty <number>.disabled beside it disables it. So every change is one atomic step, and there
// is no lock that a killed process could leave behind.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { codeOf, isSofaError, messageOf, SofaError } from "../../diagnostics/sofa_error.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { jsonOf, member } from "../../schema/json_node.ts";
import { parseJson } from "../../schema/parse_json.ts";
import { displayPath, readSource } from "../../schema/read_source.ts";
import { SINGLE_OBJECT } from "../framing.ts";
import { MARKER } from "../location.ts";
import { checkFormat, FORMAT, type Store, type StoredVersion } from "./store.ts";

/** A catalog in a folder, which is made when the first schema is added. */
export function folderStore(path: string): Store {
  const root = resolve(path);
  const marker = join(root, MARKER);

  function guarded<T>(verb: string, work: () => T): Promise<T> {
    try {
      return Promise.resolve(work());
    } catch (error) {
      const message = `Cannot ${verb} the catalog ${displayPath(root)}: ${messageOf(error)}`;
      const hint = `Check that it is a folder, and that you may ${verb} it.`;
      return Promise.reject(isSofaError(error) ? error : new SofaError(message, { hint }));
    }
  }

  return {
    framing: SINGLE_OBJECT,
    subjectOf: (fullname) => fullname,

    load: (subject) =>
      guarded("read", () => {
        if (fs.existsSync(marker)) checkMarker(marker);
        else refuseSchemaFolder(root);
        const names = subject !== undefined ? [subject] : list(root)
          .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
          .map(({ name }) => name);
        return names.flatMap((name) => versionsIn(join(root, name), name));
      }),

    add: (subject, version, text) =>
      guarded("write to", () => {
        if (!fs.existsSync(marker)) createWhole(marker, `{ "format": ${FORMAT} }\n`);
        const created = createWhole(join(root, subject, `${version}.json`), prettyJson(text));
        return created ? version : undefined;
      }),

    setEnabled: (subject, version, enabled) =>
      guarded("write to", () => {
        const flag = join(root, subject, `${version}.disabled`);
        if (enabled) fs.rmSync(flag, { force: true });
        else createWhole(flag, "");
      }),
  };
}

/** Compact JSON over several lines, with every number spelled as it was. */
export function prettyJson(text: string): string {
  // jsonc-parser's formatter writes the word "undefined" at 100 levels.
  let depth = 0;
  const line = (step: number) => `\n${"  ".repeat(depth += step)}`;
  const laidOut = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token === "{" || token === "[") return token + line(1);
    if (token === "}" || token === "]") return line(-1) + token;
    return token === "," ? token + line(0) : token === ":" ? ": " : token;
  });
  return `${laidOut}\n`;
}

function checkMarker(path: string): void {
  const node = parseJson(readSource(path));
  const found = node.kind === "object" ? member(node, "format") : undefined;
  checkFormat(found && jsonOf(found), displayPath(dirname(path)));
}

function refuseSchemaFolder(root: string): void {
  if (!list(root).some(({ name }) => /\.av(sc|dl|pr)$/i.test(name))) return;
  throw new SofaError(`${displayPath(root)} holds schema files, and is no catalog`, {
    hint: "Give the catalog a folder of its own, and add the schemas to it.",
  });
}

function list(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    throw error;
  }
}

function versionsIn(folder: string, subject: string): StoredVersion[] {
  const filesNow = () => new Set(list(folder).map(({ name }) => name));
  const numbersOf = (files: Set<string>) =>
    [...files].filter((name) => /^[1-9]\d{0,8}\.json$/.test(name)).map((name) => parseInt(name));
  let files = filesNow();
  const newest = numbersOf(files).reduce((a, b) => Math.max(a, b), 0);
  // While others add, a listing may show a version and miss the one before. The next one cannot.
  if (numbersOf(files).length < newest) files = filesNow();
  return numbersOf(files).filter((version) => version <= newest).map((version) => {
    const enabled = !files.has(`${version}.disabled`);
    // Not readSource, whose limit on a file's size would lock a large version in for good.
    const path = join(folder, `${version}.json`);
    return {
      subject,
      version,
      enabled,
      source: decodeText(fs.readFileSync(path), displayPath(path)),
    };
  });
}

/** Makes a file appear with all its content, on disk. It is `false` if the file exists. */
function createWhole(path: string, content: string): boolean {
  const folder = dirname(path);
  const isNewFolder = fs.mkdirSync(folder, { recursive: true }) !== undefined;
  const draft = join(folder, `.${randomUUID()}.tmp`);
  try {
    flushed(draft, "wx", (file) => fs.writeFileSync(file, content));
    // Unlike a rename, a link never replaces a file that another process has just made.
    fs.linkSync(draft, path);
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  } finally {
    fs.rmSync(draft, { force: true });
  }
  if (process.platform !== "win32") {
    for (const each of isNewFolder ? [folder, dirname(folder)] : [folder]) flushed(each, "r");
  }
  return true;
}

function flushed(path: string, flags: string, work?: (file: number) => void): void {
  const file = fs.openSync(path, flags);
  try {
    work?.(file);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}
