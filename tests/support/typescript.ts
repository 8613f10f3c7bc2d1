// Generates TypeScript, checks it as its users would, and loads it.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import typescript from "../../generators/typescript/mod.ts";
import { generate } from "../../mod.ts";
import { mustRun, type Project, ROOT } from "./project.ts";

/** Generates `generated/<id>` for each set of options, and gives the warnings. */
export async function generateTypeScript(project: Project, schemas: string[], optionsById) {
  const warnings: string[] = [];
  const generators = Object.entries(optionsById)
    .map(([id, options]) => ({ use: typescript, id, options }));
  const onWarning = ({ message }) => warnings.push(message);
  await generate({ schemas, generators }, { basePath: project.dir, onWarning });
  return warnings;
}

/** A module of the project. */
export function load(project: Project, path: string) {
  return import(pathToFileURL(project.path(path)).href);
}

/** Throws unless all of a project passes `deno lint`, and `deno check` at its strictest. */
export function checkTypeScript(project: Project) {
  const { imports } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  project.write({
    "deno.json": {
      imports: { avsc: imports.avsc, zod: imports.zod },
      compilerOptions: STRICTEST,
      lock: false,
    },
  });
  mustRun([Deno.execPath(), "lint", "--quiet"], { cwd: project.dir });
  mustRun([Deno.execPath(), "check", "--quiet"], { cwd: project.dir });
}

/** The compiler's options that refuse the most. */
export const STRICTEST = {
  strict: true,
  erasableSyntaxOnly: true,
  exactOptionalPropertyTypes: true,
  noFallthroughCasesInSwitch: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
};
