// Under Deno, a JSR package cannot make its own name resolve in users' modules. An import map can.

import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { kindOf } from "../../schema/find_files.ts";
import { jsonOf } from "../../schema/json_node.ts";
import { parseJson } from "../../schema/parse_json.ts";
import { readSource } from "../../schema/read_source.ts";
import { PACKAGE, VERSION } from "../own_package.ts";

type Imports = Record<string, string>;

/** The bare names of a Deno project, with absolute targets. */
export interface ImportMap {
  readonly imports: Imports;
  readonly scopes: Record<string, Imports>;
}

/** The first of `names` that can be seen in `folder`, or else in the nearest folder above it. */
export function findUp(folder: string, ...names: string[]): string | undefined {
  const found = names.map((name) => join(folder, name)).find((path) => kindOf(path));
  return found ?? (dirname(folder) === folder ? undefined : findUp(dirname(folder), ...names));
}

/** The import map of the Deno project that a folder is in. It is empty if there is none. */
export function projectImportMap(folder: string): ImportMap {
  const config = findUp(folder, "deno.json", "deno.jsonc");
  return config ? readImportMap(config) : { imports: {}, scopes: {} };
}

/** The flags that give Deno a folder's import map, with SOFA on JSR added to it. */
export function importMapFlags(folder: string): string[] {
  const { imports, scopes } = projectImportMap(folder);
  const all = Object.entries({ [PACKAGE]: `jsr:${PACKAGE}@${VERSION}`, ...imports });
  // In deno.json a package's entry also covers its subpaths. In a plain import map it does not.
  const subpaths = all.filter(([name, target]) => /^(jsr|npm):/.test(target) && !name.endsWith("/"))
    .map(([name, target]) => [`${name}/`, `${target.replace(/:\/?/, ":/")}/`]);
  const map = JSON.stringify({ imports: Object.fromEntries([...subpaths, ...all]), scopes });
  const flag = `--import-map=data:application/json,${encodeURIComponent(map)}`;
  return isNodeProject(folder) ? [flag, "--node-modules-dir=none"] : [flag];
}

/** Whether Deno would look for SOFA's libraries in a node_modules that is not set up for it. */
export function isNodeProject(folder: string): boolean {
  return !!findUp(folder, "package.json") && !findUp(folder, "deno.json", "deno.jsonc");
}

function readImportMap(file: string): ImportMap {
  const { importMap, imports, scopes } = jsonOf(parseJson(readSource(file))) as
    & Partial<ImportMap>
    & { importMap?: string };
  if (importMap && !imports && !scopes) return readImportMap(resolve(dirname(file), importMap));
  const absolute = (text: string) =>
    /^\.{0,2}\//.test(text) ? new URL(text, pathToFileURL(file)).href : text;
  const mapped = <T>(entries: Record<string, T> = {}, change: (value: T) => T) =>
    Object.fromEntries(Object.entries(entries).map(([key, to]) => [absolute(key), change(to)]));
  return {
    imports: mapped(imports, absolute),
    scopes: mapped(scopes, (scope) => mapped(scope, absolute)),
  };
}
