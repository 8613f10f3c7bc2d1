import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../diagnostics/sofa_error.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import { BUILT_INS } from "../runner/load/builtins.ts";
import { PACKAGE, readOwnFile, ROOT } from "../runner/own_package.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { saveFiles } from "./save_files.ts";
import { count, say } from "./terminal.ts";

/** What `sofa eject --help` prints. */
export const HELP = `Copies a built-in generator to generators/<name>, for you to read and change.

Usage:
  sofa eject <built-in>

Built-ins: ${[...BUILT_INS.keys()].join(", ")}`;

const RELATIVE_IMPORT = /\b(?:from|import|URL)\s*\(?\s*"(\.\.?\/[^"$\\]+)"/g;
/** What publishing to JSR makes of `"@sofa/cli`. */
const PUBLISHED_NAME = new RegExp(`"jsr:/?${PACKAGE}@[^/"]+`, "g");

/** The module that carries the texts of a runtime/ folder in our package. */
const EMBEDDED = "runtime.generated.ts";
/** What takes its place in a copy, so that an edit in runtime/ shows in the next run. */
const READER = String.raw`import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("runtime", import.meta.url));

/** The text of each file in runtime/, by its path there. */
export const RUNTIME: Readonly<Record<string, string>> = Object.fromEntries(
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /\.(java|py|ts)$/.test(path) && !/(^|\/)\./.test(path))
    .sort()
    .map((path) => [path, readFileSync(join(folder, path), "utf8").replace(/^\uFEFF|\r/g, "")]),
);
`;

/** `sofa eject <built-in>`. */
export async function run(args: readonly string[]): Promise<number> {
  const { rest } = parseFlags(args, {});
  const name = rest[0]?.replace(/^generators\/|\/$/g, "") ?? "";
  if (rest.length !== 1 || !BUILT_INS.has(name)) {
    const problem = rest.length === 1 ? `There is no built-in ${quote(name)}` : "Name one built-in";
    throw new UsageError(problem, suggest(name, BUILT_INS.keys()));
  }
  const target = `generators/${name}`;
  if (existsSync(target)) {
    fail(`${target} exists already`, { hint: "Move it away first, so that no change is lost." });
  }

  const files = await sourcesOf(new URL(`${target}/`, ROOT));
  saveFiles(resolve(target), files);
  say(`Copied ${count(Object.keys(files).length, "file")} to ${target}.`);
  say(`To use the copy, write "path: ${target}" in the config.`);
  return 0;
}

/** A JSR package cannot list its folders, so the files are found by following imports. */
async function sourcesOf(folder: URL): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  const found = new Set([`${folder}mod.ts`]);
  for (const url of found) {
    const text = await readOwnFile(new URL(url));
    // What looks like an import may be a line of the code that a template writes.
    if (text === undefined) continue;
    const name = url.slice(folder.href.length);
    if (`/${name}`.endsWith(`/${EMBEDDED}`)) {
      const parent = name.slice(0, -EMBEDDED.length);
      const texts = JSON.parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1));
      for (const path in texts) files[`${parent}runtime/${path}`] = texts[path];
      files[`${parent}runtime.ts`] = READER;
      continue;
    }
    files[name] = text.replace(PUBLISHED_NAME, `"${PACKAGE}`)
      .replaceAll(`/${EMBEDDED}"`, '/runtime.ts"');
    for (const [, path] of text.matchAll(RELATIVE_IMPORT)) {
      const { href } = new URL(path, url);
      if (href.startsWith(folder.href)) found.add(href);
    }
  }
  return "mod.ts" in files ? files : fail(`Cannot find ${folder}mod.ts`);
}
