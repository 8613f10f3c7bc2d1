// Finds imports by their look. Unlike a runtime's own list, that also works for a module that does
// not parse or imports a file that is still missing. A false find only watches one file more.

import { createRequire } from "node:module";
import { dirname, extname, isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isOwnCode } from "../../runner/own_package.ts";
import { loadedByNode, RUNTIME } from "../../runner/runtime.ts";

const SPECIFIER = /\b(?:from|import|require|URL)\s*(?:\(\s*)?["'`]([^"'`\n]+)["'`]/g;
const ENDINGS = [".ts", ".js", ".tsx", ".json", "/index.ts", "/index.js"];

/** Whether a file is code, which may import others. */
export function isModule(path: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(path);
}

/** The absolute paths of the local files that a module may import, whether they exist or not. */
export function importsOf(path: string, text: string): string[] {
  return [...text.matchAll(SPECIFIER)].flatMap(([, specifier]) => {
    if (!specifier.startsWith(".") && !isAbsolute(specifier)) return mapped(specifier);
    const file = resolve(dirname(path), specifier);
    // Bun and Node find a.ts also as "a" and as "a.js".
    if (extname(file) === ".js") return [file, file.replace(/js$/, "ts")];
    return isModule(file) ? [file] : [file, ...ENDINGS.map((ending) => file + ending)];
  });
}

/** The files beside an IDL file that it may import, so that one is seen when it appears. */
export function idlImportsOf(path: string, text: string): string[] {
  return [...text.matchAll(/\bimport\s+(?:idl|protocol|schema)\s*"([^"\n]+)"/g)]
    .map(([, file]) => resolve(dirname(path), file.replaceAll("\\", "/")));
}

/** The local modules that this process has loaded, as far as its runtime tells: Deno does not. */
export function loadedModules(): string[] {
  return [...Object.keys(createRequire(resolve("any.js")).cache), ...loadedByNode()].filter(
    isUsers,
  );
}

/** The file behind a name from an import map. */
function mapped(specifier: string): string[] {
  // Bun would fetch an unknown name from npm, and this one may be a false find.
  if (RUNTIME !== "deno" || /^(?:node|npm|jsr|https?):/.test(specifier)) return [];
  try {
    return [fileURLToPath(import.meta.resolve(specifier))].filter(isUsers);
  } catch {
    return [];
  }
}

function isUsers(path: string): boolean {
  if (!isAbsolute(path) || /[\\/](?:node_modules|\.bun|npm)[\\/]/.test(path)) return false;
  return !isOwnCode(path);
}
