import { basename, resolve } from "node:path";
import { z } from "zod";
import { checkShape, knownKeys } from "../../config/check_shape.ts";
import type { GeneratorConfig } from "../../config/config.ts";
import type { LoadedConfig, Locate } from "../../config/config_source.ts";
import type { Filters } from "../../config/filters.ts";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { nearest, quote, suggest } from "../../diagnostics/suggest.ts";
import { kindOf } from "../../schema/find_files.ts";
import { displayPath } from "../../schema/read_source.ts";
import type { Generator } from "../../template/generator.ts";
import type { AnyOptions } from "../../template/template.ts";
import { BUILT_INS } from "./builtins.ts";
import { type Folder, loadFolder } from "./folder.ts";
import { isSpecifier, loadPackage, unversioned } from "./package.ts";

/** A generator of a config, ready to run. */
export interface LoadedGenerator {
  readonly id: string;
  /** Where it came from, for the summary: "built-in java", or a folder. */
  readonly origin: string;
  /** Its absolute folder, if it is a local one. */
  readonly folder?: string;
  readonly definition: Generator;
  readonly options: AnyOptions;
  /** Its entry in the config. */
  readonly entry: GeneratorConfig;
  /** Finds a key of that entry. */
  readonly locate: Locate;
}

type Found =
  & Pick<LoadedGenerator, "origin" | "folder">
  & Pick<Folder, "definition">
  & Partial<Folder>;

/** Loads a config's generators and checks their options. One that has an error is left out. */
export async function loadGenerators(
  { config, locate, base }: LoadedConfig,
  filters: Filters,
  report: Report,
): Promise<LoadedGenerator[]> {
  const loaded: LoadedGenerator[] = [];
  const earlier = new Map<string, Locate>();
  for (const [index, entry] of (config.generators ?? []).entries()) {
    const own: Locate = (path, part) => locate(["generators", index, ...path], part);
    const id = entry.id ?? defaultId(entry, base);
    checkId(id, entry, own, earlier, report);
    earlier.set(id, own);

    const found = await find(entry, own, base, report).catch((error) => report.absorb(error));
    if (!found) continue;
    const { origin, folder, sout } = found;
    const shape = found.definition.options ?? z.record(z.string(), z.unknown());
    const place = { path: ["generators", index, "options"], locate };
    const given = { ...entry.options };
    // The delimiters of .sout files are the runner's option, unless the generator declares it.
    if (sout?.size && !knownKeys(shape, []).includes("delimiters")) delete given.delimiters;
    const options = checkShape(shape, given, place, report);
    if (!options) continue;

    let { definition } = found;
    if (sout?.size) {
      const { soutTemplates } = await import("./sout_templates.ts");
      const delimiters = options.delimiters ?? entry.options?.delimiters;
      const templates = soutTemplates(sout, { delimiters, place, filters }, report);
      definition = { ...definition, templates: { ...definition.templates, ...templates } };
    }
    loaded.push({ id, origin, folder, definition, options, entry, locate: own });
  }
  return loaded;
}

function defaultId({ path, use }: GeneratorConfig, base: string): string {
  const last = path && (isSpecifier(path) ? unversioned(path) : resolve(base, path));
  const name = last ? basename(last) : use?.name ?? "generator";
  // An id is part of default patterns, in which braces would be read as an expression.
  return name.replace(/[{}]/g, "_");
}

function checkId(
  id: string,
  { overrides }: GeneratorConfig,
  locate: Locate,
  earlier: ReadonlyMap<string, Locate>,
  report: Report,
): void {
  if (earlier.has(id)) {
    report.error(`Two generators have the id ${quote(id)}`, {
      at: [locate(["id"]), earlier.get(id)!(["id"])].filter((at) => at !== undefined),
      hint: 'Give each its own "id". By default it is the last part of "path".',
    });
  }
  if (overrides !== undefined && !earlier.has(overrides)) {
    report.error(`No earlier generator has the id ${quote(overrides)}`, {
      at: locate(["overrides"]),
      hint: suggest(overrides, earlier.keys()) ?? "List the generator that it overrides first.",
    });
  }
}

async function find(
  { path, use }: GeneratorConfig,
  locate: Locate,
  base: string,
  report: Report,
): Promise<Found> {
  const at = locate(["path"]);
  if (use && path === undefined) return { origin: "script", definition: use as Generator };
  if (use || path === undefined) {
    fail(`A generator ${use ? 'cannot have both "path" and "use"' : 'needs "path"'}`, {
      at,
      hint: "It names a built-in, such as java, or a folder of templates.",
    });
  }

  if (isSpecifier(path)) return { origin: path, definition: await loadPackage(path, base, at) };
  const folder = resolve(base, path);
  if (!BUILT_INS.has(path) && kindOf(folder) === "folder") {
    return { origin: displayPath(folder), folder, ...await loadFolder(folder, at, report) };
  }
  const name = path.replace(/^(?:\.\/)?generators\/|\/$/g, "");
  const builtIn = BUILT_INS.get(name);
  if (builtIn) {
    return { origin: `built-in ${name}`, definition: (await builtIn()).default as Generator };
  }

  const near = nearest(name, BUILT_INS.keys());
  fail(`Cannot find the generator ${quote(path)}`, {
    at,
    hint: kindOf(folder) === "file"
      ? "That is a file. Name the folder that holds the templates."
      : kindOf(resolve(base, "generators", path)) === "folder"
      ? `Did you mean ${quote(`generators/${path}`)}? A path starts at the config's folder.`
      : near
      ? `Did you mean the built-in "${near}"?`
      : `Name a folder of templates, or a built-in: ${[...BUILT_INS.keys()].join(", ")}.`,
  });
}
