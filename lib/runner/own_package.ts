// Where this copy of SOFA is: in a folder, or on JSR, where its files are reached only by URL.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import { codeOf, fail, messageOf } from "../diagnostics/sofa_error.ts";

/** The name that users import. */
export const PACKAGE: string = manifest.name;

/** The version of this copy. */
export const VERSION: string = manifest.version;

/** The URL of the package's top folder. */
export const ROOT: URL = new URL("../../", import.meta.url);

/** That folder's path; `undefined` on JSR. */
export const FOLDER: string | undefined = ROOT.protocol === "file:"
  ? fileURLToPath(ROOT).slice(0, -1)
  : undefined;

/** The URL of each module that users can import, by its specifier. */
export const MODULES: ReadonlyMap<string, string> = new Map(
  Object.entries(manifest.exports)
    .map(([name, path]) => [PACKAGE + name.slice(1), new URL(path, ROOT).href]),
);

/** The text of one of the package's files, or `undefined` if there is none. */
export async function readOwnFile(url: URL): Promise<string | undefined> {
  try {
    if (FOLDER) return readFileSync(url, "utf8");
    const response = await fetch(url);
    const text = await response.text();
    if (response.ok) return text;
    if (response.status === 404) return undefined;
    throw new Error(`the answer has the status ${response.status}`);
  } catch (error) {
    if (["ENOENT", "EISDIR"].includes(codeOf(error))) return undefined;
    fail(`Cannot read ${url}: ${messageOf(error)}`);
  }
}
