// Builds dist/, the JavaScript and declarations of the npm package. npm runs it when it packs the
// package or installs it from git. It is JavaScript, since that npm may run on any version of Node.

import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { narrowKits, wholeFolders } from "./chunks.mjs";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TOOLS = { "esbuild": "0.28.2", "typescript": "7.1.2", "@types/node": "22.20.8" };
/** Most runs load these, and their many files would double the start. Others stay dependencies. */
const BUNDLED = ["jsonc-parser", "pluralize", "yaml", "zod"];
const SOURCES = ["deno.json", "cli.ts", "mod.ts", "lib", "generators"];

const readJson = (path) => JSON.parse(fs.readFileSync(path, "utf8"));
const manifest = readJson(join(ROOT, "deno.json"));
const { dependencies } = readJson(join(ROOT, "package.json"));
const exported = Object.entries(manifest.exports);
/** The source of each module, by the name that users import. */
const modules = new Map(exported.map(([name, path]) => [manifest.name + name.slice(1), path]));

/** Runs a program. What it prints goes to standard error, since `npm pack` answers on the other. */
function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) throw error ?? new Error(`${program} ${args.join(" ")} failed`);
}

/** Installs the tools and libraries in a folder, so that a new clone needs no step before this. */
function installTools(folder) {
  const locked = Object.entries(readJson(join(ROOT, "deno.lock")).specifiers);
  const pinned = BUNDLED.map((name) => {
    const [, version] = locked.find(([specifier]) => specifier.startsWith(`npm:${name}@`));
    return [name, version];
  });
  const wanted = { dependencies: { ...dependencies, ...Object.fromEntries(pinned), ...TOOLS } };
  const [text, stamp] = [JSON.stringify(wanted), join(folder, "installed")];
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === text) return;

  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), text);
  // The flags of the npm that runs this script are not meant for this install.
  const inherited = /^npm_config_(dry_run|global|location|omit|package_lock_only|workspaces?)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([n]) => !inherited.test(n)));
  const options = { cwd: folder, env };
  const flags = ["install", "--silent", "--ignore-scripts"];
  const bun = /bun(\.exe)?$/.test(env.npm_execpath ?? "") ? env.npm_execpath : undefined;
  if (bun || process.versions.bun) run(bun ?? process.execPath, flags, options);
  else {
    const shell = process.platform === "win32";
    run("npm", [...flags, "--prefix=.", "--no-audit", "--prefer-offline"], { ...options, shell });
  }
  fs.writeFileSync(stamp, text);
}

/** zod's translations are a third of its code, and few need one: they come from the dependency. */
const LAZY_LOCALES = {
  name: "lazy locales",
  setup(build) {
    build.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, ({ path }) => {
      const names = [...fs.readFileSync(path, "utf8").matchAll(/default as (\w+)/g)];
      const contents = `const load = () =>
        process.getBuiltinModule("node:module").createRequire(import.meta.url)("zod/v4/locales");
        ${names.map(([, name]) => `export const ${name} = () => load().${name}();`).join("\n")}`;
      return { contents };
    });
  },
};

/**
 * Writes js/: a file for each entry, and chunks that hold each module once and load on demand.
 * All are two folders deep, which is how lib/runner/own_package.ts finds the package's top.
 */
async function bundle(esbuild, stage) {
  const entries = exported.map((
    [name, path],
  ) => [name.slice(2).replaceAll("/", ".") || "mod", path]);
  const ownName = {
    name: "own name",
    setup(build) {
      const filter = new RegExp(`^${manifest.name}(/|$)`);
      build.onResolve({ filter }, ({ path }) => ({ path: join(stage, modules.get(path)) }));
    },
  };
  const options = {
    absWorkingDir: stage,
    entryPoints: { ...Object.fromEntries(entries), cli: "./cli.ts" },
    outdir: "dist/js",
    chunkNames: "chunk-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "node22.18",
    // As "node", yaml and jsonc-parser would come as CommonJS, of which nothing can be left out.
    platform: "neutral",
    mainFields: ["module", "main"],
    external: ["node:*", "bun:*", ...Object.keys(dependencies).filter((n) => !BUNDLED.includes(n))],
    plugins: [await narrowKits(esbuild, stage), ownName, LAZY_LOCALES],
    // Names stay, for stack traces and for what console.log calls an object.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    logLevel: "warning",
    metafile: true,
  };
  const { inputs } = (await esbuild.build({ ...options, write: false })).metafile;
  const plugins = [wholeFolders(inputs, stage), ...options.plugins];
  const { outputs } = (await esbuild.build({ ...options, plugins })).metafile;

  // Nobody reads the names inside a library, and they take time to load.
  for (const [path, { inputs }] of Object.entries(outputs)) {
    if (!Object.keys(inputs).some((input) => /node_modules\/(yaml|zod)\//.test(input))) continue;
    const text = fs.readFileSync(join(stage, path), "utf8");
    const { code } = await esbuild.transform(text, { minify: true, format: "esm", lineLimit: 500 });
    fs.writeFileSync(join(stage, path), code);
  }
}

/** Writes types/: a declaration file for each source that an entry leads to. */
function declare(tools, stage) {
  const compilerOptions = {
    ...{ target: "esnext", module: "preserve", strict: true, types: ["node"] },
    ...{ declaration: true, emitDeclarationOnly: true, allowImportingTsExtensions: true },
    // The checker of the source is Deno.
    noCheck: true,
    rootDir: ".",
    outDir: "dist/types",
    paths: Object.fromEntries([...modules].map(([name, path]) => [name, [path]])),
  };
  const files = [...modules.values()];
  fs.writeFileSync(join(stage, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  run(process.execPath, [join(tools, "node_modules/typescript/bin/tsc")], { cwd: stage });
}

/** Writes the licences of the libraries whose code is in js/. */
function credit(tools, stage) {
  const notices = BUNDLED.map((name) => {
    const folder = join(tools, "node_modules", name);
    const { version, dependencies = {} } = readJson(join(folder, "package.json"));
    if (Object.keys(dependencies).length > 0) throw new Error(`${name} brings other libraries`);
    const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`${name} has no licence file to pass on`);
    const text = fs.readFileSync(join(folder, file), "utf8");
    return `## ${name} ${version}\n\n${text.trim()}\n`;
  });
  const text = ["# Libraries in dist/js\n", ...notices].join("\n");
  fs.writeFileSync(join(stage, "dist/LICENSES.md"), text);
}

async function build(dist) {
  const tools = process.env.SOFA_BUILD_TOOLS ?? join(ROOT, ".cache/npm-build");
  installTools(tools);
  // In a copy below the tools, imports find the libraries that were installed with them.
  const stage = fs.realpathSync(fs.mkdtempSync(join(tools, "stage-")));
  try {
    for (const path of SOURCES) fs.cpSync(join(ROOT, path), join(stage, path), { recursive: true });
    await bundle(createRequire(join(stage, "any.js"))("esbuild"), stage);
    declare(tools, stage);
    credit(tools, stage);
    fs.rmSync(dist, { recursive: true, force: true });
    fs.cpSync(join(stage, "dist"), dist, { recursive: true });
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

// npm also runs this in a packed copy that a project links to. That has its build, and no lock file.
if (fs.existsSync(join(ROOT, "deno.lock"))) await build(join(ROOT, "dist"));
