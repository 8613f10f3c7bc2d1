import type { Span } from "../../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../../diagnostics/sofa_error.ts";
import type { Generator } from "../../template/generator.ts";
import { importUrl } from "./import_module.ts";
import { parseSpecifier, resolvePackage } from "../runtime.ts";

/** Whether a generator's `path` names a package. */
export function isSpecifier(path: string): boolean {
  return /^(?:jsr|npm):/.test(path);
}

/** A specifier without its registry and version: `@acme/sofa/kotlin`. */
export function unversioned(specifier: string): string {
  const { name, subpath } = parseSpecifier(specifier);
  return name + subpath;
}

/** Loads the generator that a package exports by default. `base` is the config's folder. */
export async function loadPackage(specifier: string, base: string, at?: Span): Promise<Generator> {
  let found;
  try {
    found = await resolvePackage(specifier, base);
  } catch (error) {
    fail(`Cannot load ${specifier}: ${messageOf(error)}`, { at });
  }
  if ("install" in found) {
    fail(`The package of ${specifier} is not installed`, { at, hint: `Run "${found.install}".` });
  }
  const generator = (await importUrl(found.url, specifier, at)).default as Generator | undefined;
  if (typeof generator?.templates !== "object") {
    fail(`${specifier} does not export a generator`, {
      at,
      hint: "Its default export must be defineGenerator({ templates }).",
    });
  }
  return generator;
}
