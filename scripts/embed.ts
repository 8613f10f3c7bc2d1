// Writes runtime.generated.ts beside each runtime/ folder, with the texts of the folder's files:
// `deno task embed`. A package on JSR can neither import a text nor read a file while it renders.

import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** `sofa eject` reads the part between the braces as JSON. */
function moduleOf(folder: string): string {
  const names = globSync("**/*.{java,py,ts}", { cwd: folder }).sort();
  const texts = names.map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  return `// Written by \`deno task embed\`. Edit the files in runtime/, and run it again.

type Name = ${names.map((name) => JSON.stringify(name)).join(" | ") || "never"};

/** The text of each file in runtime/, by its path there. */
export const RUNTIME: Readonly<Record<Name, string>> = ${
    JSON.stringify(Object.fromEntries(texts), null, 2)
  };
`;
}

/** The modules that are not what they should be, each with its text; none if it should go. */
export function staleModules(root: string = ROOT): Map<string, string | undefined> {
  const found = globSync("{generators,lib}/**/runtime{,.generated.ts}", {
    cwd: root,
    absolute: true,
    onlyFiles: false,
    expandDirectories: false,
  });
  const stale = new Map<string, string | undefined>();
  for (const parent of new Set(found.map((path) => dirname(path)))) {
    const [folder, module] = [join(parent, "runtime"), join(parent, "runtime.generated.ts")];
    const wanted = existsSync(folder) ? moduleOf(folder) : undefined;
    if (!existsSync(module) || readFileSync(module, "utf8") !== wanted) stale.set(module, wanted);
  }
  return stale;
}

if (import.meta.main) {
  for (const [module, text] of staleModules()) {
    if (text === undefined) rmSync(module);
    else writeFileSync(module, text);
  }
}
