// All that differs between Deno, Bun and Node.

import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail } from "../diagnostics/sofa_error.ts";
import { findUp, importMapFlags } from "./load/import_map.ts";
import { FOLDER, MODULES, PACKAGE, VERSION } from "./own_package.ts";

interface BunRuntime {
  readonly enableANSIColors: boolean;
  readonly SHA256: { hash(content: string | Uint8Array, encoding: "hex"): string };
  resolveSync(specifier: string, folder: string): string;
  plugin(plugin: {
    name: string;
    setup(build: {
      module(name: string, load: () => Promise<{ exports: object; loader: "object" }>): void;
    }): void;
  }): void;
}

interface DenoRuntime {
  readonly mainModule: string;
  readonly openKv?: unknown;
  readonly permissions: {
    querySync(permission: object): { readonly state: string; readonly partial: boolean };
    requestSync(permission: object): { readonly state: string };
  };
}

const { Bun: bun, Deno: deno } = globalThis as unknown as { Bun?: BunRuntime; Deno?: DenoRuntime };
const PERMISSIONS = ["read", "write", "env", "net", "run", "sys", "ffi", "import"];
let provided = false;

/** What SOFA runs on. */
export const RUNTIME: "deno" | "bun" | "node" = bun ? "bun" : deno ? "deno" : "node";

// Bun takes a tenth of a small run to load Node's streams. What follows does without them.

// Taken now, since --json later sends console.log to standard error.
let print: (line: string) => unknown = console.log.bind(console);

/**
 * Opens standard output as a stream, for which a reader that has had enough, such as `head`, is no
 * error. Under Bun, a command that prints only `fewLines` goes on without one.
 */
export function openOutput(fewLines: boolean): void {
  if (bun && fewLines) return;
  process.stdout.on("error", () => {});
  print = (line) => process.stdout.write(`${line}\n`);
}

/** Prints a line to standard output. */
export function printLine(line: string): void {
  print(line);
}

/** Standard output as far as colour depends on it. */
export function outputDevice(): { readonly isTTY?: boolean } {
  return bun?.enableANSIColors === false ? {} : process.stdout;
}

/** The SHA-256 of bytes, or of a text in UTF-8, in hex. */
export function sha256(content: string | Uint8Array): string {
  if (bun) return bun.SHA256.hash(content, "hex");
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(content).digest("hex");
}

let nodeHooks: typeof import("./load/node_hooks.ts") | undefined;
const hookIntoNode = async () => nodeHooks ??= await import("./load/node_hooks.ts");

/** The files of users' modules that Node has loaded, with what they import. */
export function loadedByNode(): string[] {
  return nodeHooks?.adopted() ?? [];
}

/** Under Bun and Node, makes `@sofa/cli` resolve in a user's module, wherever that is on disk. */
export async function provideSofa(url: string): Promise<void> {
  if (RUNTIME === "node") (await hookIntoNode()).adopt(url);
  if (!bun || provided) return;
  provided = true;
  bun.plugin({
    name: "sofa",
    setup(build) {
      for (const [name, url] of MODULES) {
        build.module(name, async () => ({ exports: { ...await import(url) }, loader: "object" }));
      }
    },
  });
}

/** Whether an import failed because Deno has no import map with `@sofa/cli` in it. */
export function lacksImportMap(error: unknown): boolean {
  if (FOLDER || !(error instanceof TypeError)) return false;
  if (!new RegExp(`^(Import|Relative import path) "${PACKAGE}[/"]`).test(error.message)) {
    return false;
  }
  try {
    import.meta.resolve(PACKAGE);
    return false;
  } catch {
    return true;
  }
}

/**
 * The program and arguments that start SOFA again the same way, in the same working folder. From
 * JSR, `@sofa/cli` resolves in the new process even if it does not in this one.
 */
export function sofaCommand(args: readonly string[]): [program: string, ...args: string[]] {
  if (!deno) return [process.execPath, ...process.execArgv, process.argv[1], ...args];
  const entry = FOLDER
    ? [deno.mainModule]
    // Not quiet, Deno would warn that the map replaces the project's, which it includes.
    : ["--quiet", ...importMapFlags(process.cwd()), `jsr:${PACKAGE}@${VERSION}`];
  const unstable = deno.openKv ? ["--unstable-kv"] : [];
  return [process.execPath, "run", ...permissionFlags(deno), ...unstable, ...entry, ...args];
}

/** Fails unless Deno may read SOFA's folder. It asks once, where it would ask for each module. */
export function requireOwnCode(): void {
  if (!deno || !FOLDER) return;
  if (deno.permissions.requestSync({ name: "read", path: FOLDER }).state === "granted") return;
  fail("This command needs the permission to read SOFA's own folder", {
    hint: `Add ${FOLDER} to --allow-read.`,
  });
}

/** Whether this process may start the runtime's own program. */
export function mayStartRuntime(): boolean {
  return mayStart(process.execPath);
}

/** Whether this process may start a program, without anyone being asked. */
export function mayStart(command: string): boolean {
  return !deno || deno.permissions.querySync({ name: "run", command }).state === "granted";
}

/**
 * The flags that grant what this process has, and never more. Deno does not tell the lists in
 * `--allow-read=a,b` or `--deny-read=a`, so of such a permission only the working folder is kept.
 */
function permissionFlags({ permissions }: DenoRuntime): string[] {
  const has = (permission: object) => {
    const { state, partial } = permissions.querySync(permission);
    return state === "granted" && !partial;
  };
  if (PERMISSIONS.every((name) => has({ name }))) return ["--allow-all"];
  return PERMISSIONS.flatMap((name) => {
    if (has({ name })) return [`--allow-${name}`];
    if (name === "run") return mayStartRuntime() ? [`--allow-run=${process.execPath}`] : [];
    const isFiles = name === "read" || name === "write";
    return isFiles && has({ name, path: process.cwd() }) ? [`--allow-${name}=.`] : [];
  });
}

/**
 * What to import for a `jsr:` or `npm:` specifier. Deno fetches packages itself. Bun and Node take
 * the one that is installed for `folder`, or else the result is the command that installs it.
 */
export async function resolvePackage(
  specifier: string,
  folder: string,
): Promise<{ url: string } | { install: string }> {
  if (deno) return { url: specifier };
  const { registry, name, version, subpath } = parseSpecifier(specifier);
  const names = registry === "jsr" ? [name, `@jsr/${name.slice(1).replace("/", "__")}`] : [name];
  for (const each of names) {
    // Asked for what is not installed, Bun would fetch whatever has that name on npm.
    if (!findUp(folder, join("node_modules", each))) continue;
    if (!bun) return { url: (await hookIntoNode()).resolveIn(each + subpath, folder) };
    return { url: pathToFileURL(bun.resolveSync(each + subpath, folder)).href };
  }
  const [npm, jsr] = bun ? ["bun add", "bun x jsr add"] : ["npm install", "npx jsr add"];
  return { install: `${registry === "jsr" ? jsr : npm} ${name}${version}` };
}

/** The parts of `npm:@scope/name@version/subpath`. The last two keep their first character. */
export function parseSpecifier(
  specifier: string,
): Record<"registry" | "name" | "version" | "subpath", string> {
  const [, registry, name, version = "", subpath] =
    /^(\w+):\/?((?:@[^/]*\/)?[^@/]*)(@[^/]*)?([^]*)$/.exec(specifier)!;
  return { registry, name, version, subpath };
}

/** What is wrong with a module that does not parse or link, and where. */
export interface SyntaxProblem {
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly hint?: string;
}

/** The problem behind an error, if it is one. Bun and Node tell the place apart from the message. */
export function syntaxErrorOf(error: unknown): SyntaxProblem | undefined {
  if (RUNTIME === "node") return nodeSyntaxErrorOf(error);
  const first = error instanceof AggregateError ? error.errors[0] : error;
  const position = first?.position;
  if (!position?.file) return undefined;
  const { file, line, column } = position;
  return { message: first.message, file, line, column };
}

/** Node begins the stack with the file and line, some source, and carets below the fault. */
function nodeSyntaxErrorOf(error: unknown): SyntaxProblem | undefined {
  if (!(error instanceof SyntaxError)) return undefined;
  const { message, stack = "" } = error;
  const [, url, line] = /^(file:.*):(\d+)\n/.exec(stack) ?? [];
  if (!url) return undefined;
  const column = (/^[ \t]*(?=\^+$)/m.exec(stack)?.[0].length ?? 0) + 1;
  const name = /does not provide an export named '(\w+)'/.exec(message)?.[1];
  const hint = name && `If it is a type, Node needs to be told: import { type ${name} }.`;
  return { message, file: fileURLToPath(url), line: Number(line), column, hint };
}
