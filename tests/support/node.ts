// SOFA on Node, which runs the npm package's JavaScript and not the source.
//
//   testWith([node], "…", () => {
//     using project = new Project({ … });
//     run([...sofaOnNode(), "check"], { cwd: project.dir });
//     linkSofa(project);
//     mustRun([NODE, "script.ts"], { cwd: project.dir });
//   });
//
// The first use after a change to the source builds the package, so such tests belong in slow/.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import npm from "../../package.json" with { type: "json" };
import { program } from "./needs.ts";
import { mustRun, type Project, ROOT } from "./project.ts";

/** The oldest Node that SOFA runs on. */
export const NODE = "node22";

/** That one, and a newer one. */
export const NODES = [NODE, "node24"];

/** Why tests cannot run on Node, or `undefined` if they can. */
export const node = [...NODES, "npm"].map(program).find(Boolean);

/** Where a build of a copy finds the checkout's tools, so that it need not install them again. */
export const BUILD_ENV = { SOFA_BUILD_TOOLS: join(ROOT, ".cache/npm-build") };

const SOURCES = [
  ...npm.files.filter((path) => path !== "dist/"),
  ...["package.json", "deno.lock", "LICENSE", "README.md", ".gitignore"],
];

/** Copies what the package is made of to a folder. */
export function copySources(folder: string) {
  for (const path of SOURCES) fs.cpSync(join(ROOT, path), join(folder, path), { recursive: true });
}

let built;

/** The folder of the npm package, built from the checkout as it is now. */
export function builtPackage(): string {
  if (built) return built;
  const hash = createHash("sha256");
  for (const source of SOURCES.map((path) => join(ROOT, path))) {
    const names = source.endsWith("/") ? fs.readdirSync(source, { recursive: true }).sort() : [""];
    for (const path of names.map((name) => join(source, name))) {
      if (fs.statSync(path).isFile()) hash.update(path).update(fs.readFileSync(path));
    }
  }
  // Below the tools, it finds its dependencies.
  const parent = join(BUILD_ENV.SOFA_BUILD_TOOLS, "packages");
  const folder = join(parent, hash.digest("hex").slice(0, 16));
  if (!fs.existsSync(folder)) {
    fs.rmSync(parent, { recursive: true, force: true });
    const draft = `${folder}-draft`;
    copySources(draft);
    mustRun([NODE, join(draft, "npm/build.mjs")], { env: BUILD_ENV });
    fs.rmSync(join(draft, "deno.lock"));
    fs.renameSync(draft, folder);
  }
  return built = folder;
}

/** The command that starts SOFA on one of {@link NODES}. */
export function sofaOnNode(version = NODE) {
  return [version, join(builtPackage(), npm.bin.sofa)];
}

/** Lets a project's scripts import `@sofa/cli` on Node. */
export function linkSofa(project: Project) {
  fs.mkdirSync(project.path("node_modules/@sofa"), { recursive: true });
  fs.symlinkSync(builtPackage(), project.path("node_modules/@sofa/cli"));
}
