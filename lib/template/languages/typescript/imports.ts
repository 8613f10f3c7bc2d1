import { posix } from "node:path";
import type { Entity } from "../../../model/types.ts";
import { compareText } from "../../../schema/names.ts";
import { toPascalCase } from "../../../model/words.ts";

/** Where a TypeScript module stands. A template's context fits. */
export interface TsFile {
  /** Its folder. */
  readonly folder: string;
  /** The entity that it declares. */
  readonly entity?: Entity;
}

/** The globals that types and values of Avro's are written with. No import hides them. */
const GLOBALS = new Set(["Date", "Map", "Math", "Uint8Array"]);

interface Binding {
  readonly local: string;
  isValue: boolean;
}

/**
 * Collects the imports of one TypeScript module while its names are printed.
 *
 * ```ts
 * import { loadModel, TsImports } from "@sofa/cli";
 * import { deepStrictEqual, strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const imports = new TsImports({ folder: "api" });
 * const order = { ...model.get("shop.Order")!, folder: "types", filename: "Order.ts" };
 * strictEqual(imports.type(order), "Order");
 * deepStrictEqual(imports.lines(), ['import type { Order } from "../types/Order.ts";']);
 * ```
 */
export class TsImports {
  readonly #folder: string;
  readonly #own: string | undefined;
  readonly #taken: Set<string>;
  /** By module, and then by exported name. */
  readonly #modules = new Map<string, Map<string, Binding>>();

  /** Starts a module. Pass the template's context, and any names that the template itself uses. */
  constructor({ folder, entity }: TsFile, reserved: Iterable<string> = []) {
    this.#folder = folder;
    this.#taken = new Set(reserved);
    if (!entity) return;
    this.#own = this.specifier(entity);
    this.#bind(entity, entity.name, false);
  }

  /** The name of an entity's type here. Records the import, if it takes one. */
  type(entity: Entity): string {
    return this.#bind(entity, entity.name, false);
  }

  /** The name here of a value that an entity's module exports; by default the entity itself. */
  value(entity: Entity, exported: string = entity.name): string {
    return this.#bind(entity, exported, true);
  }

  /** How to write a global such as `Map`, which the module's own entity may hide. */
  global(name: string): string {
    return this.#taken.has(name) ? `globalThis.${name}` : name;
  }

  /** Takes a name for a declaration of this module: `wanted`, with `_` added until it is free. */
  claim(wanted: string): string {
    while (this.#taken.has(wanted)) wanted += "_";
    this.#taken.add(wanted);
    return wanted;
  }

  /** What this module imports a file by: a relative path, with its extension. */
  specifier({ folder, filename }: { readonly folder: string; readonly filename: string }): string {
    if (folder === this.#folder) return `./${filename}`;
    const path = posix.join(posix.relative(this.#folder, folder), filename);
    return path.startsWith("../") ? path : `./${path}`;
  }

  /** The `import` lines so far, sorted by path. */
  lines(): string[] {
    const paths = [...this.#modules.keys()].filter((path) => path !== this.#own).sort(compareText);
    return paths.map((path) => {
      const bindings = [...this.#modules.get(path)!].sort(([a], [b]) => compareText(a, b));
      const hasValue = bindings.some(([, { isValue }]) => isValue);
      const names = bindings.map(([exported, { local, isValue }]) =>
        (hasValue && !isValue ? "type " : "") +
        (local === exported ? local : `${exported} as ${local}`)
      );
      return `import ${hasValue ? "" : "type "}{ ${names.join(", ")} } from ${
        JSON.stringify(path)
      };`;
    });
  }

  #bind(entity: Entity, exported: string, isValue: boolean): string {
    const path = this.specifier(entity);
    let bindings = this.#modules.get(path);
    if (!bindings) this.#modules.set(path, bindings = new Map());
    let binding = bindings.get(exported);
    if (!binding) {
      const clashes = this.#taken.has(exported) || GLOBALS.has(exported);
      const qualifier = toPascalCase(entity.schema.namespace.split(".").at(-1)!) || "_";
      const local = this.claim(clashes && path !== this.#own ? qualifier + exported : exported);
      bindings.set(exported, binding = { local, isValue });
    }
    binding.isValue ||= isValue;
    return binding.local;
  }
}
