import type { Impact } from "../diagnostics/diagnostic.ts";
import type { Entity, EnumEntity, FixedEntity, Model, RecordEntity } from "../model/types.ts";

/** What a template renders. Its file has this name. */
export type TemplateKind =
  | "root"
  | "owner"
  | "dependent"
  | "child"
  | "record"
  | "enum"
  | "fixed"
  | "schema";

/** One of the config's `values`. */
export type ConfigValue =
  | string
  | number
  | boolean
  | readonly ConfigValue[]
  | { readonly [key: string]: ConfigValue };

/** The config's `values`, by name. */
export type Values = { readonly [name: string]: ConfigValue };

/** The options of a generator that declares none. */
export type AnyOptions = { readonly [name: string]: unknown };

/** A file that a template names itself. */
export interface TemplateFile {
  /** Its path inside the context's `folder`. */
  readonly path: string;
  /** Its text. */
  readonly content: string;
  /** Write it only if it is absent, and never change or remove it. */
  readonly once?: boolean;
  /**
   * Takes back a file that was written once, with this text. It is replaced, or removed if `content`
   * is empty. Only one that someone has changed since draws a warning.
   */
  readonly was?: string;
  /** The type that its notice names, if not the template's own entity; `null` for none. */
  readonly from?: Entity | null;
}

/** A generator of the same run, as the others see it. */
export interface GeneratorInfo {
  /** Its id in the config. */
  readonly id: string;
  /** The name that it gives itself, such as `java`; or else its id. */
  readonly name: string;
  /** Its options, with their defaults. */
  readonly options: AnyOptions;
  /** All entities under its naming. */
  readonly model: Model;
  /** Those that pass its filters and conditions. */
  readonly entities: readonly Entity[];
  /** Its folder, up to the first part that depends on an entity. */
  readonly folder: string;
  /** What its `state` function returned in this run. */
  readonly state: unknown;
}

/** What a generator's `state` function and all its templates are given. */
export interface GeneratorContext<Options = AnyOptions> {
  /** The generator's id. */
  readonly id: string;
  /** All entities, under this generator's naming. */
  readonly model: Model;
  /** Those that pass this generator's filters and conditions. */
  readonly entities: readonly Entity[];
  /** The config's `values`. */
  readonly values: Values;
  /** This generator's `options`. */
  readonly options: Options;
  /** Every generator of the run, this one too. */
  readonly generators: readonly GeneratorInfo[];
  /** The same entity under the naming of the generator with this id. */
  from<E extends Entity>(id: string, entity: E): Extract<Entity, { kind: E["kind"] }>;
  /** Shows a warning, and goes on. Give `impact` if stored data is at stake: `sofa diff` reads it. */
  warn(message: string, hint?: string, impact?: Impact): void;
  /** Tells the user something that is no fault. The command line prints it after its summary. */
  readonly note?: (message: string, hint?: string) => void;
  /** The names of the user's own files in the folder that the generator `shares`. */
  readonly userFiles?: readonly string[];
}

/** What the `schema` template is given. It runs once. */
export interface SchemaContext<Options = AnyOptions, State = unknown>
  extends GeneratorContext<Options> {
  /** The generated namespace. For `schema` it is empty if it depends on the entity. */
  readonly namespace: string;
  /** The folder that returned paths start at, from the config's folder. */
  readonly folder: string;
  /** What the generator's `state` function returned in this run. */
  readonly state: State;
  /** What it returned in the last run, if there was one. */
  readonly previous: State | undefined;
}

/** What the template of an entity is given. */
export interface EntityContext<E extends Entity = Entity, Options = AnyOptions, State = unknown>
  extends SchemaContext<Options, State> {
  /** What to render. */
  readonly entity: E;
  /** Its generated name. */
  readonly name: string;
  /** Its generated name with the namespace. */
  readonly fullname: string;
}

/** What each kind of template is given. {@link Template} picks the context by its kind. */
export interface Contexts<Options = AnyOptions, State = unknown> {
  /** A record that no other refers to. */
  root: EntityContext<RecordEntity & { readonly isRoot: true }, Options, State>;
  /** A record with a list or map of records. */
  owner: EntityContext<RecordEntity & { readonly isOwner: true }, Options, State>;
  /** A record with at least one owner. */
  dependent: EntityContext<
    Omit<RecordEntity, "owners"> & {
      readonly isDependent: true;
      readonly owners: readonly [RecordEntity, ...RecordEntity[]];
    },
    Options,
    State
  >;
  /** A record that is no root. */
  child: EntityContext<RecordEntity & { readonly isRoot: false }, Options, State>;
  /** Any record. */
  record: EntityContext<RecordEntity, Options, State>;
  /** An enum. */
  enum: EntityContext<EnumEntity, Options, State> & { readonly symbols: readonly string[] };
  /** A fixed type. */
  fixed: EntityContext<FixedEntity, Options, State>;
  /** All entities at once. */
  schema: SchemaContext<Options, State>;
}

/**
 * A template: a pure function from an entity to the text of its file, or to files that it names.
 *
 * ```ts
 * import { code, type Template } from "@sofa/cli";
 *
 * const enumeration: Template<"enum"> = ({ name, symbols }) => code`
 *   type ${name} = ${symbols.map((symbol) => `"${symbol}"`).join(" | ")};
 * `;
 * ```
 */
export type Template<Kind extends TemplateKind, Options = AnyOptions, State = unknown> = (
  context: Contexts<Options, State>[Kind],
) => string | readonly TemplateFile[];
