import type { Entity, Field, Model, Naming, NamingContext, RecordEntity } from "@sofa/cli/template";
import { hasJson, type TypeScriptOptions } from "./options.ts";

/** The file that exports everything. */
export const INDEX_FILE = "mod.ts";

/** The file with the code that all classes share. No type's name has a dot. */
export const RUNTIME_FILE = "avro.runtime.ts";

/** What no class or type can be called. An export named `then` would break `await import()`. */
const RESERVED = new Set(
  `any arguments as await bigint boolean break case catch class const continue debugger default
  delete do else enum eval export extends false finally for function globalThis if implements import
  in infer Infinity instanceof interface intrinsic keyof let NaN never new null number object package
  private protected public readonly return static string super switch symbol then this throw true
  try type typeof undefined unique unknown var void while with yield __proto__`.split(/\s+/),
);

/** The methods of a generated class, and what every object inherits. */
const MEMBERS = new Set(
  `getSchema equals hashCode toString encode decode constructor valueOf toLocaleString
  hasOwnProperty isPrototypeOf propertyIsEnumerable __proto__ __defineGetter__ __defineSetter__
  __lookupGetter__ __lookupSetter__`.split(/\s+/),
);

/** Makes a type's name valid. A namespace is only a folder, so any will do. */
export function identifier(text: string, place: "name" | "namespace"): string {
  if (place === "namespace") return text;
  if (RESERVED.has(text)) return `${text}_`;
  if (/^[A-Za-z_]\w*$/.test(text)) return text;
  return text.replace(/[^\p{ID_Continue}$]/gu, "_").replace(/^(?![\p{ID_Start}$_])/u, "_");
}

/** Avro's names, in a folder for each namespace. */
export function naming({ id, model, options }: NamingContext<TypeScriptOptions>): Naming {
  // Some disks ignore case, so `Status` and `status` cannot both have the file of their name.
  const taken = new Set(["mod"]);
  const suffixes = new Map<string, string>();
  for (const { name, namespace, fullname } of model.entities) {
    const path = `${namespace && `${namespace}.`}${identifier(name, "name")}`.toLowerCase();
    let suffix = "";
    while (taken.has(path + suffix)) suffix += "_";
    taken.add(path + suffix);
    suffixes.set(fullname, suffix);
  }
  return {
    namespace: `{{schema.namespace}}${options.shape === "entities" ? ".entities" : ""}`,
    folder: `generated/${id}/{{namespace | replace('.', '/')}}`,
    filename: ({ name, schema }) => `${name}${suffixes.get(schema.fullname) ?? ""}.ts`,
  };
}

/** What a module may export beside its type. Each is the end of a name. */
export type Companion = "Input" | "Json" | "JsonSchema" | "Type";

/** Those that an entity's module has. */
export function companions(entity: Entity, options: TypeScriptOptions): Companion[] {
  if (options.values === "avsc") return entity.kind === "record" ? ["Input", "Type"] : ["Type"];
  if (entity.kind !== "record") return [];
  const wanted = {
    Input: options.style === "classes",
    Json: hasJson(options),
    JsonSchema: hasJson(options) && options.zod,
  };
  return (["Input", "Json", "JsonSchema"] as const).filter((kind) => wanted[kind]);
}

/** Whether a companion is a value, and not a type. */
export function isValue(kind: Companion): boolean {
  return kind === "JsonSchema" || kind === "Type";
}

const avroNames = new WeakMap<Model, ReadonlySet<string>>();

/**
 * What an entity's module exports a companion as. It gives way to a type of the schemas, by Avro's
 * names, on which generators that override each other agree.
 */
export function companionName(entity: Entity, kind: Companion, model: Model): string {
  let names = avroNames.get(model);
  if (!names) {
    avroNames.set(
      model,
      names = new Set(model.entities.map(({ schema }) => schema.name)),
    );
  }
  let name = entity.name + kind;
  if (entity.name !== entity.schema.name) return name;
  // That name is the zod schema's of the type that is called so.
  if (kind === "JsonSchema" && names.has(`${entity.name}Json`)) name += "_";
  while (names.has(name)) name += "_";
  return name;
}

/** The method that gives a record's JSON. It gives way to a field. */
export function toJsonName({ fields }: RecordEntity): string {
  let name = "toJSON";
  while (fields.some((field) => field.name === name)) name += "_";
  return name;
}

/** The property that holds a field. In a class, it gives way to methods. */
export function propertyName(
  field: Field,
  owner: RecordEntity,
  options: TypeScriptOptions,
): string {
  let { name } = field;
  if (options.style === "interfaces" || !MEMBERS.has(name)) return name;
  do name += "_"; while (owner.fields.some((other) => other.name === name));
  return name;
}
