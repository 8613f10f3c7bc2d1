import { inExpression } from "../../config/config_source.ts";
import { fill, type Scope } from "../../config/evaluate.ts";
import { parsePattern, type Pattern } from "../../config/expression.ts";
import type { Filters } from "../../config/filters.ts";
import type { Span } from "../../diagnostics/diagnostic.ts";
import { fail, isSofaError, type SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Entity, Model, Names } from "../../model/types.ts";
import { NO_PROPS } from "../../schema/names.ts";
import type { Naming, NamingScope } from "../../template/generator.ts";
import type { Values } from "../../template/template.ts";
import type { LoadedGenerator } from "../load/generators.ts";
import { joinPath, staysInside, tidyPath } from "./paths.ts";
import { userError } from "../user_error.ts";

/** An entity under one generator's naming. */
export interface Named {
  readonly names: Names;
  /** What its conditions see. */
  readonly scope: NamingScope;
  /** Why a key has only a stand-in. That matters only if the entity is rendered. */
  readonly problem?: SofaError;
}

/** One generator's naming. */
export interface Namer {
  name(entity: Entity): Named;
  /** The keys that depend on no entity, and `folder` as far as it depends on none. */
  readonly shared: Partial<Names> & Pick<Names, "folder">;
  /** What the condition of the `schema` template sees. */
  readonly sharedScope: Scope;
}

interface Rule {
  readonly key: keyof Names;
  readonly at: Span | undefined;
  /** Absent for a function. */
  readonly pattern?: Pattern;
  run(scope: Scope, pattern?: Pattern): string;
}

const KEYS = ["namespace", "name", "fullname", "folder", "filename"] as const;

/** Thrown when a rule that is run with no entity asks for one. */
const NEEDS_ENTITY = Symbol("needs an entity");

/** Compiles a generator's naming: the config's keys, then its own defaults, then everyone's. */
export function createNamer(
  generator: LoadedGenerator,
  model: Model,
  values: Values,
  filters: Filters,
): Namer {
  const rules = compile(generator, model, values, filters);
  const identifier = (text: string, place: "name" | "namespace") =>
    generator.definition.identifier?.(text, place, generator.options as never) ?? text;
  const common = { ...values, basePath: "." };

  function tidy(key: keyof Names, text: string): string {
    if (key === "name") return text && identifier(text, "name");
    if (key === "folder" || key === "filename") return tidyPath(text);
    // With an empty namespace, "{{namespace}}.{{name}}" has a dot too many.
    const parts = text.split(".").filter(Boolean);
    return (key === "fullname" ? parts : parts.map((part) => identifier(part, key))).join(".");
  }

  const shared: Partial<Record<keyof Names, string>> = {};
  const sharedScope: Record<string, unknown> = { ...common };
  const withhold = (key: string) =>
    Object.defineProperty(sharedScope, key, { enumerable: true, get: needsEntity });
  withhold("schema");
  withhold("role");
  let base = ".";
  for (const rule of rules) {
    const { text, whole } = withoutEntity(rule, sharedScope);
    if (whole) sharedScope[rule.key] = shared[rule.key] = tidy(rule.key, text);
    else withhold(rule.key);
    if (rule.key === "folder") {
      base = tidyPath(whole ? text : text.slice(0, text.lastIndexOf("/") + 1));
    }
  }

  function valueOf(rule: Rule, scope: Scope): string {
    const text = shared[rule.key] ?? tidy(rule.key, rule.run(scope));
    if (rule.key === "name" && !text) fail("The name is empty", { at: rule.at });
    if (rule.key === "filename" && !staysInside(text)) leaves(rule, text, "its folder");
    if (rule.key !== "folder" || !rule.pattern || text === base) return text;
    // What a schema says must not lead out of the folder that the config chose.
    const prefix = joinPath(base, "");
    const rest = text.slice(prefix.length).replace(/^\//, "");
    if (!text.startsWith(prefix) || (rest && !staysInside(rest))) leaves(rule, text, quote(base));
    return rest ? joinPath(base, rest) : base;
  }

  function name({ schema, role }: Pick<Entity, "schema" | "role">): Named {
    const { name, namespace, fullname, doc, aliases, props } = schema;
    const avro = { name, namespace, fullname, doc, aliases, props };
    const scope: Record<string, unknown> = { ...common, schema: avro, role };
    const names = { name, namespace, fullname, folder: base, filename: name };
    let problem: SofaError | undefined;
    for (const rule of rules) {
      try {
        names[rule.key] = valueOf(rule, scope);
      } catch (error) {
        if (!isSofaError(error)) throw error;
        problem ??= error;
      }
      scope[rule.key] = names[rule.key];
    }
    return { names, scope: scope as NamingScope, problem };
  }

  if (!("folder" in shared) && !rules[KEYS.indexOf("folder")].pattern) {
    // A function cannot be run in part, so its shared folder is what all its results start with.
    const probe = { name: "_", namespace: "_", fullname: "_._", aliases: [], props: NO_PROPS };
    const named = [...model.entities, { schema: probe, role: "child" as const }].map(name);
    base = commonFolder(named.filter(({ problem }) => !problem).map(({ names }) => names.folder));
  }
  return { name, shared: { ...shared, folder: base }, sharedScope: { ...common, ...shared } };
}

function compile(
  { id, definition, entry, options, locate }: LoadedGenerator,
  model: Model,
  values: Values,
  filters: Filters,
): Rule[] {
  const fallback: Required<Naming> = {
    namespace: "{{schema.namespace}}",
    name: "{{schema.name}}",
    fullname: "{{namespace}}.{{name}}",
    folder: `generated/${id}`,
    filename: "{{name}}.txt",
  };
  let own = definition.naming;
  try {
    if (typeof own === "function") own = own({ id, options, values, model });
  } catch (error) {
    throw userError(error, `The naming of ${quote(id)} failed`, { at: locate([]) });
  }

  return KEYS.map((key): Rule => {
    const given = entry.templates?.[key];
    const rule = given ?? (own as Naming | undefined)?.[key] ?? fallback[key];
    const at = given === undefined ? undefined : locate(["templates", key]);
    if (typeof rule === "string") {
      const pattern = inExpression(rule, at, () => parsePattern(rule));
      const run = (scope: Scope, part = pattern) =>
        inExpression(rule, at, () => fill(part, scope, filters));
      return { key, at, pattern, run };
    }
    const run = (scope: Scope): string => {
      try {
        const text: unknown = rule(scope as NamingScope);
        if (typeof text !== "string") throw new Error(`it gave ${text}, not a string`);
        return text;
      } catch (error) {
        if (error === NEEDS_ENTITY) throw error;
        throw userError(error, `The naming of "${key}" in ${quote(id)} failed`, { at });
      }
    };
    return { key, at, run };
  });
}

/** As much of a rule's text as needs no entity. */
function withoutEntity(rule: Rule, scope: Scope): { text: string; whole: boolean } {
  let text = "";
  try {
    if (!rule.pattern) text = rule.run(scope);
    for (const part of rule.pattern ?? []) text += rule.run(scope, [part]);
    return { text, whole: true };
  } catch (error) {
    if (error !== NEEDS_ENTITY) throw error;
    return { text, whole: false };
  }
}

function needsEntity(): never {
  throw NEEDS_ENTITY;
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0]?.split("/") ?? [];
  for (const folder of folders) {
    const parts = folder.split("/");
    const differs = common.findIndex((part, index) => part !== parts[index]);
    if (differs >= 0) common = common.slice(0, differs);
  }
  return tidyPath(common.join("/"));
}

function leaves({ key, at }: Rule, text: string, bounds: string): never {
  fail(`The ${key} ${quote(text)} is not inside ${bounds}`, {
    at,
    hint: 'Only the part of "folder" that depends on no entity may lead elsewhere.',
  });
}
