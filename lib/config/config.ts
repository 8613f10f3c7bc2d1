import type { GivenProps } from "../schema/types.ts";
import type { Condition, Generator, Naming } from "../template/generator.ts";
import type { AnyOptions, TemplateKind, Values } from "../template/template.ts";
import type { Shell } from "./shell.ts";

/** A generator, whatever its options and state are. */
export type AnyGenerator =
  & Pick<Generator, "name" | "notice" | "when">
  & {
    readonly options?: object;
    readonly identifier?: (text: string, place: "name" | "namespace", options: never) => string;
    readonly naming?: Naming | ((context: never) => Naming);
    readonly templates?: { readonly [Kind in TemplateKind]?: (context: never) => unknown };
    readonly state?: (previous: never, context: never) => unknown;
  };

/** Some subjects of a schema registry, in a config's `schemas`. */
export interface RegistryEntry {
  /** The registry's URL. */
  readonly registry: string;
  /** Names in which `*` stands for any text, and a leading `!` leaves out. By default all. */
  readonly subjects?: readonly string[];
}

/** What to generate, and from which schemas. */
export interface Config {
  /** Files, folders or globs, in any order. */
  readonly schemas: string | readonly (string | RegistryEntry)[];
  /** Folders in which an IDL import is looked for, if it is not beside the file that imports it. */
  readonly importPaths?: readonly string[];
  /** Whether to read, with a warning, what only older versions of Avro accept. */
  readonly lenient?: boolean;
  /** Custom properties and `aliases` for types and fields, such as `shop.Order.email`. */
  readonly props?: GivenProps;
  /** Full names of records that are roots although other records refer to them. */
  readonly roots?: readonly string[];
  /** Values for naming and templates. Each may use those above it. */
  readonly values?: Values;
  /** Modules whose exported functions become `{{ }}` filters. */
  readonly plugins?: readonly string[];
  /** The generators, in the order in which they run. */
  readonly generators?: readonly GeneratorConfig[];
}

/** One generator in a config. It has either `path` or `use`. */
export interface GeneratorConfig {
  /** A built-in's name, a `jsr:` or `npm:` package, or a folder of templates. */
  readonly path?: string;
  /** A generator that a script imported or defined. */
  readonly use?: AnyGenerator;
  /** Its unique name in this config; by default the last part of `path`. */
  readonly id?: string;
  /** The generator's own options. */
  readonly options?: AnyOptions;
  /** How it names entities and their files. */
  readonly templates?: Naming;
  /** Which entities it generates, by Avro full names in which `*` stands for any text. */
  readonly filters?: {
    /** Only these; if it is empty, all. */
    readonly white?: readonly string[];
    /** Never these. */
    readonly black?: readonly string[];
    /** Also what the chosen ones refer to. */
    readonly dependencies?: boolean;
  };
  /** For each kind of template, a condition; where it is false, the entity is skipped. */
  readonly conditions?: { readonly [Kind in TemplateKind]?: Condition };
  /** The id of an earlier generator, whose names hold for what this one does not render. */
  readonly overrides?: string;
  /** What to run after its files are written, if any changed: one hook, or several in order. */
  readonly postCall?: Hook | readonly Hook[];
}

/** A shell command, in which `{{files}}` and `{{changed}}` stand for files, or a function. */
export type Hook = string | ((context: HookContext) => unknown);

/** What a `postCall` function is given. Paths start at the config's folder. */
export interface HookContext {
  /** dax's `$`, which runs commands in the config's folder. */
  readonly $: Shell;
  /** All files of the generator. */
  readonly files: readonly string[];
  /** Those that were written since its hooks last succeeded. */
  readonly changed: readonly string[];
}

/**
 * Gives a config its type. The result is the default export of a `.ts` config.
 *
 * ```ts
 * import { defineConfig } from "@sofa/cli";
 *
 * export default defineConfig({
 *   schemas: ["schemas"],
 *   generators: [{ path: "java", templates: { name: ({ schema }) => `${schema.name}Dto` } }],
 * });
 * ```
 */
export function defineConfig(config: Config): Config {
  return config;
}
