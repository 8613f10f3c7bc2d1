// Plugins for esbuild that shape the package's chunks, so that a small run loads few and small ones.

import * as fs from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";

const KIT_IMPORT = /\{[^{}]*\} from "@sofa\/cli\/template"/g;
/** A small run loads these, and what they import. */
const USUAL = ["lib/runner/run.ts", "generators/java/mod.ts"];

/**
 * Gives each built-in a template kit with only the modules whose names it imports. Through the
 * whole kit, each would load the chunks of migrations, rows and every language.
 */
export async function narrowKits(esbuild, stage) {
  const kit = join(stage, "lib/template/mod.ts");
  const { code } = await esbuild.transform(fs.readFileSync(kit, "utf8"), { loader: "ts" });
  const resolveDir = dirname(kit);
  const parts = await Promise.all(
    code.match(/^export [^;]+;/gm).map(async (contents) => {
      const { metafile } = await esbuild.build({
        ...{ stdin: { contents, resolveDir }, bundle: true, packages: "external" },
        ...{ format: "esm", metafile: true, write: false },
      });
      return { contents, names: Object.values(metafile.outputs)[0].exports };
    }),
  );
  const generators = join(stage, "generators");
  const importedBy = (folder) =>
    fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"))
      .flatMap((file) => fs.readFileSync(join(folder, file), "utf8").match(KIT_IMPORT) ?? [])
      .flatMap((statement) => statement.match(/\w+/g));
  return {
    name: "narrow kits",
    setup(build) {
      build.onResolve({ filter: /^@sofa\/cli\/template$/ }, ({ importer }) => {
        const [name] = relative(generators, importer).split(sep);
        return name === ".." ? undefined : { path: name, namespace: "kit" };
      });
      build.onLoad({ filter: /./, namespace: "kit" }, ({ path }) => {
        const wanted = new Set(importedBy(join(generators, path)));
        const used = parts.filter(({ names }) => names.some((name) => wanted.has(name)));
        return { contents: used.map(({ contents }) => contents).join("\n"), resolveDir };
      });
    },
  };
}

/**
 * esbuild makes a chunk for each set of entries that share code, which would be some seventy for a
 * small run. Here an entry that needs one of a folder's usual modules imports them all, so they
 * stay together. `inputs` is the graph of a first build.
 */
export function wholeFolders(inputs, stage) {
  const reach = (files) => {
    const found = new Set(files);
    for (const file of found) {
      for (const { path, kind } of inputs[file].imports) {
        if (kind === "import-statement" && path in inputs) found.add(path);
      }
    }
    return [...found];
  };
  // What every command loads must not bring in the rest of its folders.
  const always = new Set(reach(["cli.ts"]));
  const groupOf = (file) => `${always.has(file)} ${file.split("/")[1]}`;
  const usual = reach([...always, ...USUAL]).filter((file) => file.startsWith("lib/"));

  function companionsOf(files) {
    const reached = reach(files);
    const groups = new Set(usual.filter((file) => reached.includes(file)).map(groupOf));
    const wanted = usual.filter((file) => groups.has(groupOf(file)));
    const isWhole = wanted.every((file) => reached.includes(file));
    return isWhole ? wanted : companionsOf([...reached, ...wanted]);
  }

  return {
    name: "whole folders",
    setup(build) {
      build.onResolve({ filter: /\.ts$/ }, ({ path, kind, resolveDir }) => {
        if (kind === "import-statement") return undefined;
        const file = relative(stage, resolve(resolveDir, path)).replaceAll(sep, "/");
        return { path: file, namespace: "entry" };
      });
      build.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => {
        const hasDefault = /^export default /m.test(fs.readFileSync(join(stage, path), "utf8"));
        const lines = companionsOf([path]).map((file) => `import "./${file}";`);
        lines.push(`export * from "./${path}";`);
        if (hasDefault) lines.push(`export { default } from "./${path}";`);
        return { contents: lines.join("\n"), resolveDir: stage };
      });
    },
  };
}
