import { compareText } from "../schema/names.ts";

/** What a file imports from one module. */
export interface ImportedModule {
  /** The module, as it was given to {@link Imports.use}. */
  readonly module: string;
  /** Each name that the module exports, and what the file calls it. */
  readonly names: readonly { readonly name: string; readonly local: string }[];
}

/**
 * Collects the imports of one file while its names are printed, in any language. No two things get
 * the same name: the later one takes a trailing `_`.
 *
 * ```ts
 * import { Imports } from "@sofa/cli";
 * import { deepStrictEqual, strictEqual } from "node:assert";
 *
 * const imports = new Imports(["Order"]);
 * strictEqual(imports.use("billing", "Address"), "Address");
 * strictEqual(imports.use("shipping", "Address"), "Address_");
 * deepStrictEqual(imports.modules()[1], {
 *   module: "shipping",
 *   names: [{ name: "Address", local: "Address_" }],
 * });
 * ```
 */
export class Imports {
  readonly #taken: Set<string>;
  /** The local names, by module and then by exported name. */
  readonly #modules = new Map<string, Map<string, string>>();

  /** Starts a file. Pass the names that it declares, and any others that no import may hide. */
  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(reserved);
  }

  /** The name here of what a module exports. The first use records the import, as `wanted`. */
  use(module: string, name: string, wanted: string = name): string {
    let locals = this.#modules.get(module);
    if (!locals) this.#modules.set(module, locals = new Map());
    let local = locals.get(name);
    if (local === undefined) locals.set(name, local = this.claim(wanted));
    return local;
  }

  /** The name here of what a module exports, if it has been used. */
  find(module: string, name: string): string | undefined {
    return this.#modules.get(module)?.get(name);
  }

  /** Whether a name already means something in this file. */
  has(name: string): boolean {
    return this.#taken.has(name);
  }

  /** Takes a name for a declaration of this file: `wanted`, with `_` added until it is free. */
  claim(wanted: string): string {
    while (this.#taken.has(wanted)) wanted += "_";
    this.#taken.add(wanted);
    return wanted;
  }

  /** The imports so far, sorted by module and then by name. */
  modules(): ImportedModule[] {
    return sorted(this.#modules).map(([module, locals]) => ({
      module,
      names: sorted(locals).map(([name, local]) => ({ name, local })),
    }));
  }
}

function sorted<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}
