import type { Model } from "../../../model/types.ts";
import { splitName } from "../../../schema/names.ts";
import { Imports } from "../../imports.ts";
import { toAscii } from "./text.ts";

/** Where a Java file stands. A template's context fits. */
export interface JavaFile {
  /** Its package; empty for the default package. */
  readonly namespace: string;
  /** The class that it declares. */
  readonly name?: string;
  /** The entities, of which those in the same package hide classes such as `String`. */
  readonly model?: Model;
  /** The run's generators, which may put classes in the same package. */
  readonly generators?: readonly {
    readonly model: Model;
    readonly name?: string;
    readonly options?: { readonly [name: string]: unknown };
  }[];
}

/**
 * Collects the imports of one Java file while its names are printed.
 *
 * ```ts
 * import { JavaImports } from "@sofa/cli";
 * import { deepStrictEqual, strictEqual } from "node:assert";
 *
 * const imports = new JavaImports({ namespace: "shop", name: "Order" });
 * strictEqual(imports.use("java.util.Date"), "Date");
 * strictEqual(imports.use("java.sql.Date"), "java.sql.Date");
 * deepStrictEqual(imports.lines(), ["import java.util.Date;"]);
 * ```
 */
export class JavaImports {
  /** The file's package. */
  readonly namespace: string;
  /** The class that the file declares. */
  readonly name: string | undefined;
  /** The run's generators, whose options decide what some members are called. */
  readonly generators: NonNullable<JavaFile["generators"]>;
  readonly #neighbours: readonly (ReadonlySet<string> | undefined)[];
  readonly #imports = new Imports();
  readonly #printed = new Map<string, string>();

  /** Starts a file. Pass the template's context. */
  constructor({ namespace, name, model, generators = [] }: JavaFile) {
    this.namespace = namespace;
    this.name = name;
    this.generators = generators;
    this.#neighbours = [model, ...generators.map((generator) => generator.model)]
      .map((each) => each && packagesOf(each).get(namespace));
  }

  /** The shortest name that means this top-level class here. Records the import, if it takes one. */
  use(fullname: string): string {
    let printed = this.#printed.get(fullname);
    if (printed === undefined) this.#printed.set(fullname, printed = this.#shorten(fullname));
    return printed;
  }

  /** Keeps simple names for the file's nested classes. Call it before {@link use}. */
  reserve(...names: readonly string[]): void {
    for (const name of names) if (!this.#imports.has(name)) this.#imports.claim(name);
  }

  /** The `import` lines so far, sorted. */
  lines(): string[] {
    return this.#imports.modules()
      .filter(({ module }) => !["", "java.lang", this.namespace].includes(module))
      .flatMap(({ module, names }) => names.map(({ name }) => `${module}.${name}`))
      .sort().map((fullname) => `import ${fullname};`);
  }

  /** The whole file, in ASCII: its `package` line if it has a package, its imports, and the body. */
  file(body: string): string {
    const parts = [this.namespace && `package ${this.namespace};`, this.lines().join("\n"), body];
    return toAscii(parts.filter(Boolean).join("\n\n"));
  }

  #shorten(fullname: string): string {
    const { name, namespace } = splitName(fullname);
    // Java cannot rename an import, so a class whose name is taken keeps its package.
    const isTaken = this.#imports.has(name) || (namespace !== this.namespace &&
      (name === this.name || (namespace && this.#neighbours.some((names) => names?.has(name)))));
    return isTaken ? fullname : this.#imports.use(namespace, name);
  }
}

const packages = new WeakMap<Model, Map<string, Set<string>>>();

/** The simple names in each package. */
function packagesOf(model: Model): ReadonlyMap<string, ReadonlySet<string>> {
  let found = packages.get(model);
  if (!found) {
    packages.set(model, found = new Map());
    for (const { namespace, name } of model.entities) {
      found.set(namespace, (found.get(namespace) ?? new Set<string>()).add(name));
    }
  }
  return found;
}
