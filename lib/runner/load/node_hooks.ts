// Left alone, Node would take a .ts file for CommonJS where package.json does not say otherwise,
// refuse one below node_modules, and look for `@sofa/cli` only beside it. These hooks apply to the
// modules that SOFA loads and to what those import, and to nothing else of an application.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { codeOf } from "../../diagnostics/sofa_error.ts";
import { MODULES, ROOT } from "../own_package.ts";

// Deno and Bun lack these names, so they are not imported.
const { registerHooks, setSourceMapsSupport, stripTypeScriptTypes } = process
  .getBuiltinModule("node:module");

/** The URLs of users' modules, and of all that they import. */
const reached = new Set<string>();
/** While it is set, SOFA's own imports are resolved as if this URL made them. */
let importer: string | undefined;

registerHooks({
  resolve(specifier, context, next) {
    const parentURL = importer ?? context.parentURL ?? "";
    if (!importer && !reached.has(parentURL)) {
      const found = next(specifier, context);
      // Node knows a module by its real path.
      if (reached.has(specifier)) reached.add(found.url);
      return found;
    }
    const own = MODULES.get(specifier);
    if (own) return { url: own, shortCircuit: true };
    const found = next(withEnding(specifier, parentURL), { ...context, parentURL });
    if (!found.url.startsWith(`${ROOT}dist/`)) reached.add(found.url);
    return found;
  },
  load(url, context, next) {
    if (reached.has(url) && /^file:[^?#]*\.m?ts(?:$|[?#])/.test(url)) {
      return { format: "module", source: javaScriptOf(url), shortCircuit: true };
    }
    const loaded = next(url, context);
    // Once there is a hook, the early releases of Node 22 and 24 give an imported CommonJS module a
    // `require` that has no cache and fails on ES modules. This format asks them for the real one.
    const isEarly = "source" in context && !("responseURL" in loaded);
    return isEarly && loaded.format === "commonjs"
      ? { ...loaded, format: "commonjs-sync" }
      : loaded;
  },
});

/** Makes the hooks apply to a module that is about to be imported. */
export function adopt(url: string): void {
  reached.add(url);
}

/** The URL that a module in `folder` would get for a specifier. */
export function resolveIn(specifier: string, folder: string): string {
  importer = pathToFileURL(join(folder, "any.js")).href;
  try {
    return import.meta.resolve(specifier);
  } finally {
    importer = undefined;
  }
}

/** The paths of the modules that the hooks have applied to. */
export function adopted(): string[] {
  return [...reached].filter((url) => url.startsWith("file:")).map((url) => fileURLToPath(url));
}

/** As for `tsc` and Bun, "./a" and "./a.js" may mean a.ts. */
function withEnding(specifier: string, parent: string): string {
  if (!specifier.startsWith(".") || !/^file:.*\.m?ts$/.test(parent)) return specifier;
  const meant = [specifier.replace(/js$/, "ts"), `${specifier}.ts`, `${specifier}/index.ts`];
  const exists = (each: string) => /\.\w+$/.test(each) && existsSync(new URL(each, parent));
  return [specifier, ...meant].find(exists) ?? specifier;
}

function javaScriptOf(url: string): string {
  const text = readFileSync(new URL(url), "utf8").replace(/^\uFEFF/, "");
  const { emitWarning } = process;
  // Node calls the function experimental, though it does the same unasked with any other .ts file.
  process.emitWarning = () => {};
  try {
    return withoutTypes(text, url);
  } finally {
    process.emitWarning = emitWarning;
  }
}

function withoutTypes(text: string, sourceUrl: string): string {
  try {
    // This keeps every line and column.
    return stripTypeScriptTypes(text, { sourceUrl });
  } catch (error) {
    if (codeOf(error) !== "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX") throw error;
    // Enums and parameter properties become code, which not every version of Node can write.
    try {
      setSourceMapsSupport(true);
      const options: object = { mode: "transform", sourceMap: true, sourceUrl };
      return stripTypeScriptTypes(text, options);
    } catch {
      throw error;
    }
  }
}
