// Where this copy of SOFA is: in a folder, or on JSR, where its files are reached only by URL.

import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import { codeOf, fail, messageOf } from "../diagnostics/sofa_error.ts";

/** The name that users import. */
export const PACKAGE: string = manifest.name;

/** The version of this copy. */
export const VERSION: string = manifest.version;

/** Whether this is the npm package's JavaScript, and not the source. */
export const IS_BUILT: boolean = import.meta.url.endsWith(".js");

/** The URL of the package's top folder. The built files lie as deep below it as this one. */
export const ROOT: URL = new URL("../../", import.meta.url);

/** That folder's path; `undefined` on JSR. */
export const FOLDER: string | undefined = ROOT.protocol === "file:"
  ? fileURLToPath(ROOT).slice(0, -1)
  : undefined;

const EXPORTS = Object.entries(manifest.exports);

/** The URL of each module that users can import, by its specifier. */
export const MODULES: ReadonlyMap<string, string> = new Map(EXPORTS.map(([name, path]) => {
  const built = `dist/js/${name.slice(2).replaceAll("/", ".") || "mod"}.js`;
  return [PACKAGE + name.slice(1), new URL(IS_BUILT ? built : path, ROOT).href];
}));

/** The file from which `tsc` takes each module's types, by its specifier. There are none on JSR. */
export function typeFiles(): Map<string, string> {
  return new Map(EXPORTS.map(([name, path]) => {
    // For a.js, tsc reads a.d.ts.
    const built = `dist/types/${path.replace(/ts$/, "js")}`;
    return [PACKAGE + name.slice(1), fileURLToPath(new URL(IS_BUILT ? built : path, ROOT))];
  }));
}

/** Whether a path is of SOFA's own code. A clone also holds examples, which are not. */
export function isOwnCode(path: string): boolean {
  const { href } = pathToFileURL(path);
  return ["lib/", "generators/", "dist/", "npm/", "mod.ts", "cli.ts", "deno.json"]
    .some((part) => href.startsWith(ROOT + part));
}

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
