import type { Entity } from "../../../model/types.ts";
import { type ImportedModule, Imports } from "../../imports.ts";
import { BUILTINS } from "./builtins.ts";
import { pythonMembers } from "./members.ts";
import { type PythonModule, SUPPORT } from "./modules.ts";

/**
 * Collects the imports of one Python module while its names are printed. Where a type, a field or a
 * variable would hide a name, that name is imported with a trailing `_`.
 *
 * ```ts
 * import { loadModel, PythonImports, pythonModules } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const [, shop] = pythonModules((await loadModel("examples/shop/schemas")).entities);
 * const imports = new PythonImports(shop);
 * strictEqual(imports.use("decimal", "Decimal"), "Decimal");
 * strictEqual(imports.top(), "from decimal import Decimal");
 * ```
 */
export class PythonImports {
  readonly #module: PythonModule;
  readonly #imports: Imports;
  /** What the bodies of classes and functions declare, and builtins that hide a later class. */
  readonly #inner: Set<string>;
  /** The modules that are imported after the classes, as `from` spells them. */
  readonly #late = new Set<string>();
  /** Second names for this module's own types, where the first is hidden. */
  readonly #aliases = new Map<string, string>();

  /** Starts a module. Pass the names of the variables that its functions have. */
  constructor(module: PythonModule, variables: Iterable<string> = []) {
    this.#module = module;
    this.#inner = new Set(variables);
    const ahead = new Map(module.classes);
    for (const entity of module.classes.keys()) {
      ahead.delete(entity);
      if (entity.kind === "fixed") continue;
      for (const used of entity.kind === "record" ? entity.dependencies : []) {
        const name = used.kind === "record" && ahead.get(used);
        if (name && BUILTINS.has(name)) this.#inner.add(name);
      }
      for (const name of pythonMembers(entity)) {
        // The body of an enum uses little else.
        if (entity.kind === "record" || /^(?:staticmethod|_avro)/.test(name)) this.#inner.add(name);
      }
    }
    const submodules = module.path.length > 0 ? module.submodules : module.submodules.slice(1);
    this.#imports = new Imports([...module.classes.values(), ...submodules, ...this.#inner]);
  }

  /** The name here of what a module exports, such as `use("uuid", "UUID")`. */
  use(module: string, name: string): string {
    return this.#imports.use(module, name);
  }

  /** The name here of a builtin, such as `list`. */
  builtin(name: string): string {
    return this.use("builtins", name);
  }

  /** The name here of the package's support code. */
  support(): string {
    return this.use(".".repeat(this.#module.path.length + 1), SUPPORT);
  }

  /** The name here of an entity's class. */
  type(entity: Entity): string {
    const source = this.#module.sources.get(entity)!;
    const name = source.classes.get(entity)!;
    if (source === this.#module) {
      if (this.#inner.has(name) && !this.#aliases.has(name)) {
        this.#aliases.set(name, this.claim(name));
      }
      return this.#aliases.get(name) ?? name;
    }
    const from = relative(this.#module.path, source.path);
    if (!this.#module.circular.has(source)) return this.use(from, name);
    this.#late.add(from);
    return this.#imports.use(from, name, BUILTINS.has(name) ? `${name}_` : name);
  }

  /** Whether {@link type}'s name is only set by {@link bottom}, so that no class body can use it. */
  isLate(entity: Entity): boolean {
    const source = this.#module.sources.get(entity)!;
    return source === this.#module
      ? this.#inner.has(source.classes.get(entity)!)
      : this.#module.circular.has(source);
  }

  /** Takes a name for a declaration of this module: `wanted`, with `_` added until it is free. */
  claim(wanted: string): string {
    return this.#imports.claim(wanted);
  }

  /** The imports so far that stand before the classes. */
  top(): string {
    const early = this.#imports.modules().filter(({ module }) => !this.#late.has(module));
    const groups = Map.groupBy(
      early,
      ({ module }) => module === "__future__" ? 0 : module.startsWith(".") ? 2 : 1,
    );
    return [0, 1, 2].map((group) => linesOf(groups.get(group as 0) ?? [])).filter(Boolean)
      .join("\n\n");
  }

  /** What stands after the classes: imports that would go in a circle, and second names. */
  bottom(): string {
    const late = linesOf(this.#imports.modules().filter(({ module }) => this.#late.has(module)));
    const aliases = [...this.#aliases].map(([name, alias]) => `${alias} = ${name}`).join("\n");
    return [
      late && `# These may import this module in turn, so its classes come first.\n${late}`,
      aliases && `# For where a field, a variable or a builtin hides the first name.\n${aliases}`,
    ].filter(Boolean).join("\n\n");
  }
}

function linesOf(modules: readonly ImportedModule[]): string {
  return modules.flatMap(({ module, names }) => {
    const list = names.filter(({ name, local }) => module !== "builtins" || name !== local)
      .map(({ name, local }) => name === local ? name : `${name} as ${local}`);
    const line = `from ${module} import ${list.join(", ")}`;
    if (line.length <= 88) return list.length > 0 ? line : [];
    return `from ${module} import (\n${list.map((name) => `    ${name},\n`).join("")})`;
  }).join("\n");
}

/** A relative import works wherever the package's folder is moved. */
function relative(from: readonly string[], to: readonly string[]): string {
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return ".".repeat(from.length - shared + 1) + to.slice(shared).join(".");
}
