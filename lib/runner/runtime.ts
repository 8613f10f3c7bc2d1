// All that differs between Deno and Bun.

import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { findUp, importMapFlags } from "./load/import_map.ts";
import { FOLDER, MODULES, PACKAGE, VERSION } from "./own_package.ts";

interface BunRuntime {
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
  };
}

const { Bun: bun, Deno: deno } = globalThis as unknown as { Bun?: BunRuntime; Deno?: DenoRuntime };
const PERMISSIONS = ["read", "write", "env", "net", "run", "sys", "ffi", "import"];
let provided = false;

/** What SOFA runs on. */
export const RUNTIME: "deno" | "bun" = bun ? "bun" : "deno";

/** Under Bun, makes `@sofa/cli` resolve in users' modules, wherever they are on disk. */
export function provideSofa(): void {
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

/** Whether this process may start the runtime's own program. */
export function mayStartRuntime(): boolean {
  const permission = { name: "run", command: process.execPath };
  return !deno || deno.permissions.querySync(permission).state === "granted";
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
 * What to import for a `jsr:` or `npm:` specifier. Deno fetches packages itself. Bun takes the one
 * that is installed for `folder`, or else the result is the command that installs it.
 */
export function resolvePackage(
  specifier: string,
  folder: string,
): { url: string } | { install: string } {
  if (!bun) return { url: specifier };
  const { registry, name, version, subpath } = parseSpecifier(specifier);
  const names = registry === "jsr" ? [name, `@jsr/${name.slice(1).replace("/", "__")}`] : [name];
  for (const each of names) {
    // Asked for what is not installed, Bun would fetch whatever has that name on npm.
    if (!findUp(folder, join("node_modules", each))) continue;
    return { url: pathToFileURL(bun.resolveSync(each + subpath, folder)).href };
  }
  return { install: `${registry === "jsr" ? "bun x jsr" : "bun"} add ${name}${version}` };
}

/** The parts of `npm:@scope/name@version/subpath`. The last two keep their first character. */
export function parseSpecifier(
  specifier: string,
): Record<"registry" | "name" | "version" | "subpath", string> {
  const [, registry, name, version = "", subpath] =
    /^(\w+):\/?((?:@[^/]*\/)?[^@/]*)(@[^/]*)?([^]*)$/.exec(specifier)!;
  return { registry, name, version, subpath };
}

/** Where a module that does not parse goes wrong. Bun says so apart from the message. */
export function syntaxErrorOf(
  error: unknown,
): { message: string; file: string; line: number; column: number } | undefined {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  const position = first?.position;
  if (!position?.file) return undefined;
  const { file, line, column } = position;
  return { message: first.message, file, line, column };
}
