// Loads the other side as data. Its generators are today's, so that none of its code runs.

import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { storeKindOf } from "../../bindings/location.ts";
import type { Config, GeneratorConfig } from "../../config/config.ts";
import type { LoadedConfig } from "../../config/config_source.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { Report } from "../../diagnostics/report.ts";
import { isSofaError, SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { isModule, loadConfig } from "../../runner/load/config.ts";
import { textHashOf } from "../../runner/output/disk.ts";
import { prepare, type Prepared } from "../../runner/prepare.ts";
import { findFiles, kindOf } from "../../schema/find_files.ts";
import { resolveUserPath } from "../../schema/read_source.ts";
import { CommitFiles, DISK } from "../past/files.ts";
import type { PastProject } from "../past/project.ts";
import { Checkout } from "./checkout.ts";

const TEXT = String.raw`(?:"[^"\\\n]*"|'[^'\\\n]*')`;
const LITERAL_SCHEMAS = new RegExp(
  String.raw`\bschemas\s*:\s*(${TEXT}|\[(?:\s*${TEXT}\s*,?)+\s*\])\s*[,}]`,
);

/** Today's project. */
export interface Today {
  readonly prepared: Prepared;
  /** Its config's absolute path. */
  readonly file: string;
}

/** The schemas of a project in another state, and the plans of those generators that have state. */
export async function prepareOther(
  project: PastProject,
  today: Today,
  report: Report,
): Promise<Prepared> {
  const { files } = project;
  const checkout = files instanceof CommitFiles ? new Checkout(files) : undefined;
  try {
    const isBorrowed = isModule(project.config);
    if (!isBorrowed) checkout?.copy([project.config]);
    const loaded = isBorrowed
      ? borrowed(project, today, report)
      : await loadConfig(checkout?.placeOf(project.config) ?? project.config, new Report());
    const config = {
      ...loaded.config,
      ...await inputsOf(loaded.config, project, checkout, report),
      plugins: today.prepared.config.config.plugins
        ?.map((path) => resolve(today.prepared.config.base, path)),
      generators: generatorsOf(loaded.config, today.prepared),
    };
    const base = dirname(checkout?.placeOf(project.config) ?? project.config);
    // The entries have other indexes now.
    const locate: LoadedConfig["locate"] = (path, part) =>
      isBorrowed || path[0] === "generators" ? undefined : loaded.locate(path, part);
    const load = (rest: Partial<Config>) =>
      prepare({ name: loaded.name, base, locate, config: { ...config, ...rest } }, new Report());
    if (!isBorrowed || !(config.props ?? config.roots)) return await load({});
    return await load(whatApplies(config, await load({ props: {}, roots: [], generators: [] })));
  } catch (error) {
    if (!isSofaError(error)) throw error;
    const errors = error.diagnostics.filter(({ severity }) => severity === "error");
    throw new SofaError(errors.map((each) => inOther(each, project, checkout)));
  } finally {
    checkout?.remove();
  }
}

/** A config that is code cannot be read without running it, so today's stands for it. */
function borrowed(project: PastProject, { prepared, file }: Today, report: Report): LoadedConfig {
  const { config, base } = prepared.config;
  const [text] = project.files.read([project.config]);
  const fromBase = <Path>(path: Path) =>
    typeof path === "string" && isAbsolute(path) ? relative(base, path) || "." : path;
  let schemas = [config.schemas].flat().map(fromBase);
  if (textHashOf(text) !== textHashOf(DISK.read([file])[0])) {
    const literal = LITERAL_SCHEMAS.exec(text.toString().replace(/^\s*\/\/.*$/gm, ""))?.[1];
    schemas = literal?.match(new RegExp(TEXT, "g"))?.map((it) => it.slice(1, -1)) ?? schemas;
    report.warn(`${project.files.show(project.config)} differs from today's, but is not run`, {
      hint: `Today's config stands for it${literal ? ', except for its list of "schemas"' : ""}.`,
    });
  }
  const importPaths = config.importPaths?.map(fromBase);
  return { ...prepared.config, config: { ...config, schemas, importPaths } };
}

/** The `props` and `roots` of today's config that name something of the other side. */
function whatApplies({ props = {}, roots = [] }: Config, { model }: Prepared): Partial<Config> {
  function exists(name: string): boolean {
    const dot = name.lastIndexOf(".");
    const owner = model.get(name.slice(0, dot));
    return model.get(name) !== undefined ||
      (owner?.kind === "record" && owner.fields.some((it) => it.name === name.slice(dot + 1)));
  }
  return {
    props: Object.fromEntries(Object.entries(props).filter(([name]) => exists(name))),
    roots: roots.filter(exists),
  };
}

/** The config's `schemas` and `importPaths`, as far as the other side has them. */
async function inputsOf(
  config: Config,
  project: PastProject,
  checkout: Checkout | undefined,
  report: Report,
): Promise<Pick<Config, "schemas" | "importPaths">> {
  const base = dirname(project.config);
  const full = (path: string) => resolveUserPath(base, path);
  const placed = (path: string) => checkout && isAbsolute(path) ? checkout.placeOf(path) : path;
  const folders = (config.importPaths ?? []).map(full);
  for (const folder of folders) checkout?.makeFolder(folder);
  const timeless = (what: string, reason: string) =>
    report.warn(`The schemas of ${what} are taken to be the same in ${project.name}`, {
      hint: `${reason}, so no change to them is found.`,
    });

  const schemas = [];
  for (const entry of [config.schemas].flat()) {
    if (typeof entry !== "string" || storeKindOf(entry) !== "folder") {
      timeless("a registry or a catalog in Deno KV", "They are read as they are today");
      schemas.push(typeof entry === "string" ? entry.replace(/(?<=^kv:).+/, full) : entry);
    } else if (entry.startsWith("!")) schemas.push(`!${placed(entry.slice(1))}`);
    else {
      const from = checkout?.copySchemas(full(entry), folders);
      if (from === "disk") timeless(quote(entry), "Git ignores them, or they are outside its tree");
      // Today's config may name files that are new.
      const isThere = !isModule(project.config) || (checkout && !from ? [] : await findFiles(
            [{ path: placed(entry) }],
            checkout?.placeOf(base) ?? base,
            new Report(),
          )).length > 0 ||
        kindOf(checkout?.placeOf(full(entry)) ?? full(entry));
      if (isThere) schemas.push(placed(entry));
    }
  }
  const importPaths = config.importPaths?.filter((it) => checkout || kindOf(full(it))).map(placed);
  return { schemas, importPaths };
}

/** The other side's entries for today's generators that have state, with today's code and ids. */
function generatorsOf({ generators = [] }: Config, { plans }: Prepared): GeneratorConfig[] {
  const idOf = ({ id, path }: GeneratorConfig) => id ?? (path && basename(path));
  const ids = new Set(plans.map(({ generator }) => generator.id));
  return plans.flatMap(({ generator: { id, definition, entry } }): GeneratorConfig[] => {
    const theirs = generators.find((it) => it === entry || idOf(it) === id) ??
      generators.find((it) => it.path === entry.path && !ids.has(idOf(it) ?? ""));
    if (!theirs || !definition.state) return [];
    const { filters, conditions, templates } = theirs;
    // The delimiters are for .sout files, which are loaded already.
    const { delimiters: _, ...options } = theirs.options ?? {};
    return [{ id, use: definition, options, filters, conditions, templates }];
  });
}

/** An error of the other side, which says so, and names its files and not their copies. */
function inOther(problem: Diagnostic, project: PastProject, checkout?: Checkout): Diagnostic {
  const positions = problem.positions.map((position) => {
    const origin = checkout?.originOf(resolve(position.file));
    return origin ? { ...position, file: project.files.show(origin) } : position;
  });
  const root = checkout?.placeOf(resolve("/"));
  const tidy = (text: string) => root ? text.replaceAll(root, "") : text;
  const message = `In ${project.name}: ${tidy(problem.message)}`;
  return { ...problem, message, positions, hint: problem.hint && tidy(problem.hint) };
}
