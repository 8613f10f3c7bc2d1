import { SofaError } from "../../../diagnostics/sofa_error.ts";
import { components } from "../../../model/cycles.ts";
import type { Entity } from "../../../model/types.ts";
import { BUILTINS } from "./builtins.ts";
import { distinct } from "./members.ts";
import { pythonIdentifier } from "./text.ts";

/** The module of one namespace, in the package that the `python` generator writes. */
export interface PythonModule {
  /** Its place in the package, such as `["com", "shop"]`. Empty for the package itself. */
  readonly path: readonly string[];
  /** The types that it declares, and their names in it. Those named like builtins come first. */
  readonly classes: ReadonlyMap<Entity, string>;
  /** The names of the modules directly inside it. */
  readonly submodules: readonly string[];
  /** The module of each type that its records refer to, and of its own types. */
  readonly sources: ReadonlyMap<Entity, PythonModule>;
  /** Those of the sources whose loading may lead back to this module. */
  readonly circular: ReadonlySet<PythonModule>;
}

/** The folder of the package's support code. */
export const SUPPORT = "_avro";

interface Draft extends PythonModule {
  readonly classes: Map<Entity, string>;
  readonly submodules: string[];
  readonly sources: Map<Entity, Draft>;
  readonly circular: Set<Draft>;
  readonly parent?: Draft;
  /** The names inside it that are taken, on a disk that ignores case too. */
  readonly folders: Set<string>;
}

/**
 * The modules that hold these entities: the package itself, one for each namespace, and those in
 * between. A type that has the name of a module beside it gets a trailing `_`.
 *
 * ```ts
 * import { loadModel, pythonModules } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const { entities } = await loadModel("examples/shop/schemas");
 * deepStrictEqual(pythonModules(entities).map(({ path }) => path), [[], ["shop"]]);
 * ```
 *
 * @throws {SofaError} if a record refers to a type that is not among them.
 */
export function pythonModules(entities: readonly Entity[]): PythonModule[] {
  const root = draft([]);
  root.submodules.push(SUPPORT);
  root.folders.add(SUPPORT);
  const modules = new Map([["", root]]);

  function moduleOf(namespace: string): Draft {
    let module = modules.get(namespace);
    if (module) return module;
    const dot = namespace.lastIndexOf(".");
    const parent = moduleOf(namespace.slice(0, Math.max(dot, 0)));
    let name = pythonIdentifier(namespace.slice(dot + 1));
    while (parent.folders.has(name.toLowerCase())) name += "_";
    parent.folders.add(name.toLowerCase());
    parent.submodules.push(name);
    modules.set(namespace, module = draft([...parent.path, name], parent));
    return module;
  }

  const homes = new Map(entities.map((entity) => [entity, moduleOf(entity.namespace)]));
  for (const [module, own] of Map.groupBy(entities, (entity) => homes.get(entity)!)) {
    own.sort((a, b) => Number(BUILTINS.has(b.name)) - Number(BUILTINS.has(a.name)));
    // Loading a submodule sets its name in the module around it.
    const names = distinct(own.map(({ name }) => name), pythonIdentifier, module.submodules);
    own.forEach((entity, index) => {
      module.classes.set(entity, names[index]);
      for (const used of [entity, ...entity.kind === "record" ? entity.dependencies : []]) {
        module.sources.set(used, homes.get(used) ?? leftOut(used, entity));
      }
    });
  }
  findCircles([...modules.values()]);
  return [...modules.values()];
}

function draft(path: readonly string[], parent?: Draft): Draft {
  const [classes, sources] = [new Map(), new Map()];
  return {
    path,
    parent,
    classes,
    sources,
    submodules: [],
    circular: new Set(),
    folders: new Set(),
  };
}

function findCircles(modules: readonly Draft[]): void {
  const lineOf = (module?: Draft): Draft[] => module ? [module, ...lineOf(module.parent)] : [];
  // An import also loads the modules around its target, unless they are around the importer too.
  const loads = (
    from: Draft,
    target: Draft,
  ) => [target, ...lineOf(target.parent).filter((each) => !lineOf(from).includes(each))];
  const targetsOf = (from: Draft) =>
    [...new Set(from.sources.values())].filter((to) => to !== from);

  const forward = new Map(modules.map((from) => [
    from,
    targetsOf(from).flatMap((target) => loads(from, target)),
  ]));
  const backward = new Map(modules.map((module) => [module, [] as Draft[]]));
  for (const [from, targets] of forward) for (const to of targets) backward.get(to)!.push(from);
  for (const group of components(modules, (m) => forward.get(m)!, (m) => backward.get(m)!)) {
    const members = new Set(group);
    for (const from of group) {
      for (const target of targetsOf(from)) {
        if (loads(from, target).some((each) => members.has(each))) from.circular.add(target);
      }
    }
  }
}

function leftOut(needed: Entity, by: Entity): never {
  throw new SofaError(`${by.schema.fullname} needs ${needed.schema.fullname}, which is left out`, {
    hint: 'Let it pass the filters, for example with "dependencies: true".',
  });
}
