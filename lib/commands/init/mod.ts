import { existsSync, readdirSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { fail } from "../../diagnostics/sofa_error.ts";
import { isNodeProject } from "../../runner/load/import_map.ts";
import { FOLDER, PACKAGE, ROOT, VERSION } from "../../runner/own_package.ts";
import { RUNTIME } from "../../runner/runtime.ts";
import { kindOf } from "../../schema/find_files.ts";
import { jsonOf } from "../../schema/json_node.ts";
import { parseJson } from "../../schema/parse_json.ts";
import { displayPath, readSource } from "../../schema/read_source.ts";
import { configIn, DEFAULT_CONFIG } from "../default_config.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { saveFiles } from "../save_files.ts";
import { CONFIG, SCHEMA, TEMPLATE, tsconfigFor } from "./starter.ts";
import { say } from "../terminal.ts";

/** What `sofa init --help` prints. */
export const HELP = `Starts a project: a config, a schema and a generator of your own.

Usage:
  sofa init [folder]

It sets the project up for the runtime that runs it: deno.json for Deno,
package.json and tsconfig.json for Bun and Node. What those files already say
is kept. In a folder that has a config, it adds only this set-up.`;

type Files = Record<string, string>;
type Settings = { readonly [key: string]: Record<string, unknown> | undefined };

/** `sofa init [folder]`. */
export function run(args: readonly string[]): number {
  const { rest: [name = ".", ...more] } = parseFlags(args, {});
  if (more.length > 0) throw new UsageError("Name one folder, or none for the working folder");
  const folder = resolve(name);
  const config = configIn(folder);
  const files: Files = {
    ...RUNTIME === "deno" ? forDeno(folder) : forPackage(RUNTIME, folder),
    ...config ? {} : starterFor(folder),
  };
  const lines = Object.keys(files).sort().map((path) => join(folder, path))
    .map((path) => `${existsSync(path) ? "updated" : "created"} ${displayPath(path)}`);
  saveFiles(folder, files);

  const manager = RUNTIME === "bun" ? "bun" : "npm";
  const install = "package.json" in files ? `${manager} install && ` : "";
  const start = RUNTIME === "deno" ? "deno task sofa" : `${install}${manager} run sofa`;
  const argument = config && config !== DEFAULT_CONFIG ? ` ${config}` : "";
  say(lines.join("\n") || "The project is set up already. Nothing was changed.");
  say(`\nTo generate, run${name === "." ? "" : ` in ${name}`}: ${start}${argument}`);
  return 0;
}

function starterFor(folder: string): Files {
  const isUsed = (path: string) =>
    kindOf(join(folder, path)) === "folder" && readdirSync(join(folder, path)).length > 0;
  const schemaUrl = FOLDER ? `${pathTo(FOLDER, folder)}/` : ROOT.href;
  return {
    ...isUsed("schemas") ? {} : { "schemas/order.avsc": SCHEMA },
    ...isUsed("generators/summary") ? {} : { "generators/summary/record.ts": TEMPLATE },
    [DEFAULT_CONFIG]: `# yaml-language-server: $schema=${schemaUrl}sofa.schema.json\n${CONFIG}`,
  };
}

function forDeno(folder: string): Files {
  const name = ["deno.json", "deno.jsonc"].find((each) => existsSync(join(folder, each)));
  return edit(folder, name ?? "deno.json", ({ imports, tasks, links, importMap }) => {
    if (importMap) {
      fail(`${name} keeps its imports in another file`, {
        hint: `Move them to its key "imports", where ${PACKAGE} can be added.`,
      });
    }
    const isNew = !imports?.[PACKAGE];
    return [
      !tasks?.sofa && [["tasks", "sofa"], `deno run -A ${PACKAGE}`],
      isNew && [["imports", PACKAGE], `jsr:${PACKAGE}@^${VERSION}`],
      isNodeProject(folder) && [["nodeModulesDir"], "none"],
      // With a link, Deno takes the package from that folder, and does not ask JSR for it.
      isNew && !!FOLDER && [["links"], [...Object.values(links ?? []), pathTo(FOLDER, folder)]],
    ];
  });
}

function forPackage(runtime: "bun" | "node", folder: string): Files {
  const manifest = edit(folder, "package.json", (settings) => {
    const installed = { ...settings.dependencies, ...settings.devDependencies };
    const wanted = { [PACKAGE]: `file:${pathTo(FOLDER!, folder)}`, ...TYPE_CHECKING[runtime] };
    return [
      Object.keys(settings).length === 0 && [["type"], "module"],
      // With a script, "bun run sofa" or "npm run sofa" never turns to the stranger's package of that name.
      !settings.scripts?.sofa && [["scripts", "sofa"], "sofa"],
      ...Object.entries(wanted).filter(([name]) => !installed[name])
        .map(([name, version]): Change => [["devDependencies", name], version]),
    ];
  });
  const hasTsconfig = existsSync(join(folder, "tsconfig.json"));
  return { ...manifest, ...hasTsconfig ? {} : { "tsconfig.json": tsconfigFor(runtime) } };
}

const TYPESCRIPT = { typescript: "^7.1.0" };
const TYPE_CHECKING = {
  bun: { "@types/bun": "^1.4.0", ...TYPESCRIPT },
  node: { "@types/node": "^22.18.0", ...TYPESCRIPT },
};

type Change = readonly [path: string[], value: unknown];

/** A JSON file with changes, its comments kept; no file if there are none. */
function edit(folder: string, name: string, find: (now: Settings) => (Change | false)[]): Files {
  const file = join(folder, name);
  const source = existsSync(file) ? readSource(file) : { path: name, text: "{}\n" };
  const node = parseJson(source);
  if (node.kind !== "object") fail(`${name} must hold an object`, { at: node });
  const indent = /^[ \t]+(?=")/m.exec(source.text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length };
  let { text } = source;
  for (const [path, value] of find(jsonOf(node) as Settings).filter((each) => each !== false)) {
    try {
      text = applyEdits(text, modify(text, path, value, { formattingOptions }));
    } catch {
      fail(`"${path[0]}" in ${name} must be an object`, { at: node });
    }
  }
  return text === source.text ? {} : { [name]: text };
}

/** How a project's files name a folder: relative, unless that is a long way round. */
function pathTo(target: string, folder: string): string {
  const short = relative(folder, target).replaceAll(sep, "/");
  if (short.startsWith("../../../")) return target.replaceAll(sep, "/");
  return /^\.\.(?:\/|$)|^\w:/.test(short) ? short : `./${short}`;
}
