import {
  code,
  type Entity,
  type EntityContext,
  schemaParts,
  TsImports,
  tsType,
  type Type,
} from "@sofa/cli/template";
import { RUNTIME_FILE } from "./naming.ts";
import type { TypeScriptOptions } from "./options.ts";
import { inBackticks, paragraphs, WIDTH } from "./text.ts";

/** What follows the notice in every file. */
export const HEADER = "// deno-fmt-ignore-file";

/** The variables of generated code, which no type may hide or be hidden by. */
const LOCALS = {
  classes:
    "at avro bytes count error fields index input item items key offset other out prefix value"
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

  constructor(context: EntityContext<E, TypeScriptOptions>) {
    const { entity, options } = context;
    this.context = context;
    this.options = options;
    this.imports = new TsImports(context, [...LOCALS[options.style], ...options.zod ? ["z"] : []]);
    this.self = this.imports.type(entity);
    this.export = this.self === entity.name ? "export " : "";
    if (options.zod) this.zodName(entity);
  }

  /** A type as TypeScript. */
  type(type: Type): string {
    return tsType(type, this.imports, this.options);
  }

  /** `start` and then a type, with a long union on several lines. */
  declaration(start: string, type: Type): string {
    const text = this.type(type);
    if (start.length + text.length < WIDTH - 10 || type.kind !== "union") {
      return `${start} ${text};`;
    }
    return `${start}${branchesOf(text).map((branch) => `\n  | ${branch}`).join("")};`;
  }

  /** The name here of an entity's zod schema. */
  zodName(entity: Entity): string {
    return this.imports.value(entity, zodExport(entity));
  }

  /** The entity's own part of an Avro schema, with a line for each field. */
  definition(): string {
    const text = schemaParts(this.context.entity).map((part) =>
      typeof part === "string" ? inBackticks(part) : `\${${this.imports.value(part)}}`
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
    if (style === "classes") {
      const { folder } = generators.find((generator) => generator.id === id)!;
      const path = this.imports.specifier({ folder, filename: RUNTIME_FILE });
      imports.unshift(`import * as avro from ${JSON.stringify(path)};`);
    }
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

/** Splits a union type at the bars that are outside all brackets. */
function branchesOf(union: string): string[] {
  const branches = [""];
  let depth = 0;
  for (const character of union) {
    if ("{(<".includes(character)) depth++;
    if ("})>".includes(character)) depth--;
    if (character === "|" && depth === 0) branches.push("");
    else branches[branches.length - 1] += character;
  }
  return branches.map((branch) => branch.trim());
}
