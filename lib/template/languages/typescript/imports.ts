import { posix } from "node:path";
import type { Entity } from "../../../model/types.ts";
import { toPascalCase } from "../../../model/words.ts";
import { Imports } from "../../imports.ts";

/** Where a TypeScript module stands. A template's context fits. */
export interface TsFile {
  /** Its folder. */
  readonly folder: string;
  /** The entity that it declares. */
  readonly entity?: Entity;
  /** What its imports of `.ts` files end in; by default `.ts`. */
  readonly importExtension?: ".ts" | ".js" | "none";
}

/** The globals that types and values of Avro's are written with. No import hides them. */
const GLOBALS = new Set(["Date", "Map", "Math", "Uint8Array"]);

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
  readonly #extension: TsFile["importExtension"];
  readonly #own: string | undefined;
  readonly #imports: Imports;
  /** The local names that are used as values, and not only as types. */
  readonly #values = new Set<string>();

  /** Starts a module. Pass the template's context, and any names that the template itself uses. */
  constructor({ folder, entity, importExtension }: TsFile, reserved: Iterable<string> = []) {
    this.#folder = folder;
    this.#extension = importExtension;
    this.#imports = new Imports(reserved);
    if (!entity) return;
    this.#own = this.specifier(entity);
    this.#bind(entity, entity.name);
  }

  /** The name here of an entity's type, or of another that its module exports. Records the import. */
  type(entity: Entity, exported: string = entity.name): string {
    return this.#bind(entity, exported);
  }

  /** The name here of a value that an entity's module exports; by default the entity itself. */
  value(entity: Entity, exported: string = entity.name): string {
    const local = this.#bind(entity, exported);
    this.#values.add(local);
    return local;
  }

  /** How to write a global such as `Map`, which the module's own entity may hide. */
  global(name: string): string {
    return this.#imports.has(name) ? `globalThis.${name}` : name;
  }

  /** Takes a name for a declaration of this module: `wanted`, with `_` added until it is free. */
  claim(wanted: string): string {
    return this.#imports.claim(wanted);
  }

  /** What this module imports a file by: a relative path, with its extension. */
  specifier({ folder, filename }: { readonly folder: string; readonly filename: string }): string {
    const name = withExtension(filename, this.#extension);
    if (folder === this.#folder) return `./${name}`;
    const path = posix.join(posix.relative(this.#folder, folder), name);
    return path.startsWith("../") ? path : `./${path}`;
  }

  /** The `import` lines so far, sorted by path. */
  lines(): string[] {
    const others = this.#imports.modules().filter(({ module }) => module !== this.#own);
    return others.map(({ module, names }) => {
      const hasValue = names.some(({ local }) => this.#values.has(local));
      const list = names.map(({ name, local }) =>
        (hasValue && !this.#values.has(local) ? "type " : "") +
        (local === name ? local : `${name} as ${local}`)
      ).join(", ");
      return `import ${hasValue ? "" : "type "}{ ${list} } from ${JSON.stringify(module)};`;
    });
  }

  #bind(entity: Entity, exported: string): string {
    const path = this.specifier(entity);
    const known = this.#imports.find(path, exported);
    if (known !== undefined) return known;
    const clashes = path !== this.#own && (this.#imports.has(exported) || GLOBALS.has(exported));
    const qualifier = toPascalCase(entity.schema.namespace.split(".").at(-1)!) || "_";
    return this.#imports.use(path, exported, clashes ? qualifier + exported : exported);
  }
}

/** No tool finds a `.mts` or `.cts` file without an extension, so those keep one. */
function withExtension(filename: string, extension: TsFile["importExtension"] = ".ts"): string {
  if (extension === ".ts") return filename;
  return filename.replace(
    /\.([cm]?)ts$/,
    (_, kind) => kind || extension === ".js" ? `.${kind}js` : "",
  );
}
