import type { Model, Names, Role } from "../model/types.ts";
import type { AvroNames } from "../schema/types.ts";
import type { AnyOptions, GeneratorContext, Template, TemplateKind, Values } from "./template.ts";
import type { Shape } from "./zod.ts";

/**
 * What naming and conditions see: the config's values by name, and then these. A naming key sees
 * only the keys above it, in the order `namespace`, `name`, `fullname`, `folder`, `filename`.
 */
export interface NamingScope extends Names {
  /** Always `"."`: paths start at the config's folder. */
  readonly basePath: string;
  /** The entity's Avro names and properties. */
  readonly schema: AvroNames;
  /** The entity's role. */
  readonly role: Role;
  /** The config's values. */
  readonly [value: string]: unknown;
}

/** How a generator names entities and their files: each key a text with `{{ }}`, or a function. */
export type Naming = { readonly [Key in keyof Names]?: string | ((scope: NamingScope) => string) };

/** Whether an entity is rendered: an expression such as `schema.props.persist`, or a function. */
export type Condition = string | boolean | ((scope: NamingScope) => unknown);

/** What a generator's default naming may depend on. */
export interface NamingContext<Options = AnyOptions> {
  /** The generator's id. */
  readonly id: string;
  /** Its options. */
  readonly options: Options;
  /** The config's `values`. */
  readonly values: Values;
  /** All entities, under Avro's names. */
  readonly model: Model;
}

/** Templates, with their default naming and their options. */
export interface Generator<Options = AnyOptions, State = unknown> {
  /** What other generators know it by, and its id where the config gives no `path` or `id`. */
  readonly name?: string;
  /** A zod schema that checks the config's `options`, and gives their defaults. */
  readonly options?: Shape<Options>;
  /** The naming for each key that the config's `templates` leaves out. */
  readonly naming?: Naming | ((context: NamingContext<Options>) => Naming);
  /** Makes a name, or one part of a namespace, valid in the target language, whoever chose it. */
  readonly identifier?: (text: string, place: "name" | "namespace", options: Options) => string;
  /** Whether each file starts with a comment that it is generated, and from which type. */
  readonly notice?: boolean;
  /** A folder in its own where users keep files too. Its context gets their names, as `userFiles`. */
  readonly shares?: string;
  /** A template for each kind that it renders. */
  readonly templates?: { readonly [Kind in TemplateKind]?: Template<Kind, Options, State> };
  /** For each kind, which entities to render: what a template's file exports as `when`. */
  readonly when?: { readonly [Kind in TemplateKind]?: Condition };
  /**
   * What to remember for the next run: a pure function, whose JSON result is kept in the lock file.
   * If it returns `undefined`, nothing is kept.
   */
  readonly state?: (previous: State | undefined, context: GeneratorContext<Options>) => State;
}

/**
 * Gives a generator its types. The result is the default export of a generator folder's `mod.ts`,
 * or a script's `use`.
 *
 * ```ts
 * import { defineGenerator, render, z } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const list = defineGenerator({
 *   name: "list",
 *   options: z.strictObject({ bullet: z.string().default("-") }),
 *   naming: { filename: "{{name}}.md" },
 *   templates: { enum: ({ symbols, options }) => `${options.bullet} ${symbols[0]}` },
 * });
 * const files = await render({ schemas: ["examples/shop/schemas"], generators: [{ use: list }] });
 * strictEqual(files[0].path, "generated/list/OrderStatus.md");
 * ```
 */
export function defineGenerator<Options = AnyOptions, State = unknown>(
  generator: Generator<Options, State>,
): Generator<Options, State> {
  return generator;
}
