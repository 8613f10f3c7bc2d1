// Runs the runtime's type checker on users' modules, and turns what it prints into diagnostics.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, parse, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import type { Report } from "../../diagnostics/report.ts";
import { findUp, importMapFlags, projectImportMap } from "../../runner/load/import_map.ts";
import { hashOf } from "../../runner/output/disk.ts";
import { FOLDER, isOwnCode, PACKAGE, typeFiles } from "../../runner/own_package.ts";
import { mayStartRuntime, RUNTIME } from "../../runner/runtime.ts";
import { spanAt } from "../../runner/user_error.ts";
import { readSource } from "../../schema/read_source.ts";
import type { TemplateKind } from "../../template/template.ts";
import { COMPILER_OPTIONS } from "../init/starter.ts";

/** Where SOFA runs from source, a checker reads all that is imported, so only the kit is. */
const KIT = `${PACKAGE}/template`;

/** A module by its absolute path. If it is a template, `kind` is what its name says it renders. */
export interface Module {
  readonly path: string;
  readonly kind?: TemplateKind;
}

interface Checker {
  readonly name: string;
  /** Where its temporary folder goes. */
  readonly parent: string;
  /** Finds each error in its output, with the groups `file`, `line`, `column` and `message`. */
  readonly errors: RegExp;
  /** The specifier by which it finds the type `Template`. */
  readonly sofa: string;
  specifier(path: string): string;
  /** The runtime's arguments that check one file. */
  args(file: string): string[];
}

/** Reports the type errors of modules, and gives the checker's name; with none, it warns. */
export function checkTypes(
  modules: readonly Module[],
  base: string,
  report: Report,
): string | false {
  const checker = RUNTIME === "deno" ? denoCheck(base) : tsc(base);
  if (typeof checker === "string") {
    report.warn("The types of your templates were not checked", { hint: checker });
    return false;
  }

  const folder = scratchFolder(checker.parent, base);
  try {
    const entry = join(folder, "entry.mts");
    writeFileSync(entry, entryOf(modules, checker));
    const { status, stdout, stderr, error } = spawnSync(process.execPath, checker.args(entry), {
      cwd: base,
      encoding: "utf8",
      maxBuffer: 2 ** 26,
    });
    const output = stripVTControlCharacters(error?.message ?? stdout + stderr);
    const errors = [...output.matchAll(checker.errors)].map(({ groups }) => groups!);
    if (status !== 0 && errors.length === 0) {
      report.error(`${checker.name} failed`, { hint: output.trim() });
    }
    for (const { file, line, column, message } of errors) {
      const path = file.startsWith("file:") ? fileURLToPath(file) : resolve(base, file);
      const [cause, ...details] = message.trimEnd().split(/\r?\n/).map((text) => text.trim());
      if (path === entry) misfit(modules[Number(line) - 1], details.at(-1) ?? cause, report);
      else if (!isLibrary(path)) {
        report.error(cause, { at: spanAt(path, +line, +column), hint: details.join("\n") });
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return checker.name;
}

/** A new folder; if it can be, under the same name each time, by which Deno finds its last check. */
function scratchFolder(parent: string, base: string): string {
  const path = join(parent, `sofa-check-${hashOf(base)}`);
  try {
    mkdirSync(path, { mode: 0o700 });
    return path;
  } catch {
    return mkdtempSync(path);
  }
}

/** A line for each module, which imports it and holds a template to the kind in its name. */
function entryOf(modules: readonly Module[], { sofa, specifier }: Checker): string {
  const template = `import(${JSON.stringify(sofa)}).Template`;
  return modules.map(({ path, kind }, index) => {
    const name = `module${index}`;
    const test = kind
      ? `${name}.default satisfies ${template}<"${kind}", any, any>`
      : `void ${name}`;
    return `import * as ${name} from ${JSON.stringify(specifier(path))}; ${test};\n`;
  }).join("");
}

function misfit({ path, kind }: Module, hint: string, report: Report): void {
  const source = readSource(path);
  const offset = Math.max(0, source.text.indexOf("export default"));
  const message = kind
    ? `The default export is no Template<"${kind}">`
    : "Cannot check this module";
  report.error(message, { at: { source, offset, length: "export default".length }, hint });
}

/** A project's own settings may find fault with its libraries, which its author cannot mend. */
function isLibrary(path: string): boolean {
  return path.split(sep).includes("node_modules") || isOwnCode(path);
}

function denoCheck(base: string): Checker | string {
  if (!mayStartRuntime()) return "Start Deno with --allow-run, so that SOFA can run deno check.";
  const flags = projectImportMap(base).imports[PACKAGE]
    ? []
    : FOLDER
    ? [`--config=${join(FOLDER, "deno.json")}`]
    : importMapFlags(base);
  return {
    name: "deno check",
    parent: tmpdir(),
    errors:
      /^(?:error: )?TS\d+ \[ERROR\]: (?<message>[^]*?)(?:\n.*\n\s*[~^]+)?\r?\n\s+at (?<file>\S+):(?<line>\d+):(?<column>\d+)/gm,
    sofa: FOLDER ? pathToFileURL(join(FOLDER, "lib/template/mod.ts")).href : KIT,
    specifier: (path) => pathToFileURL(path).href,
    args: (file) => ["check", "--quiet", ...flags, file],
  };
}

function tsc(base: string): Checker | string {
  const program = findUp(base, "node_modules/typescript/bin/tsc");
  const add = RUNTIME === "bun" ? "bun add --dev" : "npm install --save-dev";
  if (!program) return `Run "${add} typescript", so that SOFA can run tsc.`;
  const project = findUp(base, "tsconfig.json");
  const types = typeFiles();
  const paths = Object.fromEntries([...types].map(([name, path]) => [name, [path]]));
  const compilerOptions = {
    ...COMPILER_OPTIONS,
    ...{ rootDir: parse(base).root, composite: false, incremental: false },
    ...project ? {} : { strict: true },
    ...findUp(base, `node_modules/${PACKAGE}`) ? {} : { paths },
  };
  return {
    name: "tsc",
    // There the project's type packages are found, and no tool looks for sources.
    parent: resolve(program, "../../.."),
    errors:
      /^(?<file>.+)\((?<line>\d+),(?<column>\d+)\): error TS\d+: (?<message>.*(?:\r?\n +.*)*)/gm,
    sofa: types.get(KIT)!,
    specifier: (path) => path,
    args(file) {
      const config = join(dirname(file), "tsconfig.json");
      const settings = { extends: project, compilerOptions, files: [file], include: [] };
      writeFileSync(config, JSON.stringify(settings));
      return [program, "--project", config, "--pretty", "false"];
    },
  };
}
