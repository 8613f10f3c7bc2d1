import {
  code,
  type Entity,
  type EntityContext,
  schemaParts,
  TsImports,
  tsType,
  type Type,
} from "@sofa/cli/template";
import { avscValue } from "./avsc/values.ts";
import { type Companion, companionName, companions, isValue, RUNTIME_FILE } from "./naming.ts";
import { hasJson, type TypeScriptOptions } from "./options.ts";
import { alternatives, inBackticks, paragraphs, WIDTH } from "./text.ts";

/** What follows the notice in every file. */
export const HEADER = "// deno-fmt-ignore-file";

/** The variables of generated code, which no type may hide or be hidden by. */
const LOCALS = {
  classes:
    "at avro bytes count error fields index input item items json key offset other out prefix value"
      .split(" "),
  interfaces: [],
};

/** The module of one entity, while it is written. */
export class Module<E extends Entity = Entity> {
  readonly context: EntityContext<E, TypeScriptOptions>;
  readonly options: TypeScriptOptions;
  readonly imports: TsImports;
  /** The entity's name inside the module. It differs from the exported one if a variable has that. */
  readonly self: string;
  /** What starts the declarations of {@link self}. */
  readonly export: string;
  /** Whether an interface's module has used the runtime. That of a class always does. */
  #usesRuntime = false;
  #usesBuffer = false;

  constructor(context: EntityContext<E, TypeScriptOptions>) {
    const { entity, options } = context;
    this.context = context;
    this.options = options;
    const { importExtension, style, zod } = options;
    this.imports = new TsImports({ folder: context.folder, entity, importExtension }, [
      ...LOCALS[style],
      ...zod ? ["z"] : [],
      ...hasJson(options) ? ["avro"] : [],
      ...options.values === "avsc" ? ["avro", "Buffer"] : [],
    ]);
    this.self = this.imports.type(entity);
    this.export = this.self === entity.name ? "export " : "";
    if (options.zod) this.zodName(entity);
    for (const kind of companions(entity, options)) this.companion(entity, kind);
  }

  /** The name here of what a module exports beside its type. */
  companion(entity: Entity, kind: Companion): string {
    const name = companionName(entity, kind, this.context.model);
    return isValue(kind) ? this.imports.value(entity, name) : this.imports.type(entity, name);
  }

  /** An export of the runtime. */
  runtime(name: string): string {
    this.#usesRuntime = true;
    return `avro.${name}`;
  }

  /** Node's class of bytes, which avsc uses. */
  buffer(): string {
    this.#usesBuffer = true;
    return "Buffer";
  }

  /** A type as TypeScript. */
  type(type: Type): string {
    if (this.options.values === "avsc") return avscValue(this, type);
    return tsType(type, this.imports, this.options);
  }

  /** `start` and then a type, with a long union on several lines. */
  declaration(start: string, type: Type, text = this.type(type)): string {
    if (start.length + text.length < WIDTH - 10 || type.kind !== "union") {
      return `${start} ${text};`;
    }
    return `${start}${alternatives(text).map((branch) => `\n  | ${branch}`).join("")};`;
  }

  /** The name here of an entity's zod schema. */
  zodName(entity: Entity): string {
    return this.imports.value(entity, zodExport(entity));
  }

  /** The entity's own part of an Avro schema, with a line for each field. */
  definition(): string {
    const named = (entity: Entity) =>
      this.options.values === "avsc" ? this.companion(entity, "Type") : this.imports.value(entity);
    const text = schemaParts(this.context.entity).map((part) =>
      typeof part === "string" ? inBackticks(part) : `\${${named(part)}}`
    ).join("");
    return code`
      avro.define\`
        ${text.replace(/(?<=[[,])(?=\{"name":")/g, "\n  ")}\`
    `;
  }

  /** The whole file. Call it last, when all imports are known. */
  file(...parts: readonly (string | false)[]): string {
    const { generators, id, name } = this.context;
    const { style, zod } = this.options;
    const imports = this.imports.lines();
    if (style === "classes" || this.#usesRuntime) {
      const { folder } = generators.find((generator) => generator.id === id)!;
      const path = this.imports.specifier({ folder, filename: RUNTIME_FILE });
      imports.unshift(`import * as avro from ${JSON.stringify(path)};`);
    }
    if (this.#usesBuffer) imports.unshift('import { Buffer } from "node:buffer";');
    if (zod) imports.unshift('import { z } from "zod";');
    const kind = style === "classes" ? "" : "type ";
    const alias = !this.export && `export ${kind}{ ${this.self} as ${name} };`;
    return paragraphs(HEADER, imports.join("\n"), ...parts, alias);
  }
}

/** What an entity's module calls its zod schema. */
export function zodExport({ name }: Entity): string {
  return `${name}Schema`;
}
