import {
  branchName,
  code,
  type FixedEntity,
  nonNull,
  type PrimitiveType,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { isWrapped } from "./avsc/values.ts";
import type { Module } from "./module.ts";
import { conversionOf } from "./options.ts";
import { list, literalKey, paragraphs, quote } from "./text.ts";

/** A property of a class or an interface. */
export interface Property {
  readonly name: string;
  readonly type: Type;
  readonly doc?: string;
  /** The expression of its default. */
  readonly initial?: string;
}

/** The exported zod schema of a module's entity. */
export function zodDeclaration(module: Module, schema: string): string {
  return `export const ${
    module.zodName(module.context.entity)
  }: z.ZodType<${module.self}> = ${schema};`;
}

/** The zod schema of an object. It fills in defaults, and beside a class it gives an instance. */
export function zodObject(module: Module, properties: readonly Property[]): string {
  if (properties.some(({ name }) => name === "__proto__")) {
    const { warn, entity } = module.context;
    warn(
      `The zod schema of ${entity.schema.fullname} loses the field __proto__, which zod drops`,
      'Rename the field, or use the style "classes".',
    );
  }
  const types = new ZodTypes(module);
  const entries = properties.map(({ name, type, initial }) => {
    const entry = `${literalKey(name)}: ${types.of(type)}`;
    if (!initial) return `${entry},`;
    // Each value gets an object of its own.
    const isObject = !initial.startsWith('"') && /[\])}]$/.test(initial);
    const fallback = initial.startsWith("{") ? `(${initial})` : initial;
    return `${entry}.default(${isObject ? `(): ${module.type(type)} => ` : ""}${fallback}),`;
  });
  const instance = module.options.style === "classes"
    ? `.transform((fields) => new ${module.self}(fields))`
    : "";
  const object = entries.length === 0 ? `${objectOf(module)}({})${instance}` : code`
    ${objectOf(module)}({
      ${entries}
    })${instance}
  `;
  return paragraphs(
    types.helpers(),
    zodDeclaration(module, module.options.strict ? ofOwnKeys(module, object) : object),
  );
}

/** A strict schema, which lets the instances of avsc's classes pass. */
function ofOwnKeys(module: Module, schema: string): string {
  if (module.options.values !== "avsc") return schema;
  return list("z.preprocess(", [module.runtime("ownKeys"), schema], ")");
}

function objectOf({ options }: Module): string {
  return options.strict ? "z.strictObject" : "z.object";
}

/** The zod schema of a union. `object` makes that of each `{ type, value }`. */
export function zodUnion(type: UnionType, object: string, of: (branch: Type) => string): string {
  const nullable = type.nullable ? ".nullable()" : "";
  if (nonNull(type) !== type) return of(nonNull(type)) + nullable;
  const branches = type.types.filter(({ kind }) => kind !== "null").map((branch) =>
    list(
      `${object}({`,
      [`type: z.literal(${quote(branchName(branch))})`, `value: ${of(branch)}`],
      "})",
    )
  );
  if (branches.length === 0) return type.nullable ? "z.null()" : "z.never()";
  return list('z.discriminatedUnion("type", [', branches, "])") + nullable;
}

/** The zod schemas of types, for one module. */
export class ZodTypes {
  readonly #module: Module;
  #anyNumber: string | undefined;

  constructor(module: Module) {
    this.#module = module;
  }

  /** What the schemas so far refer to. */
  helpers(): string | false {
    return this.#anyNumber !== undefined &&
      `const ${this.#anyNumber} = z.union([z.number(), z.nan(), z.literal([Infinity, -Infinity])]);`;
  }

  /** The schema of any type. */
  of(type: Type): string {
    const isAvsc = this.#module.options.values === "avsc";
    switch (type.kind) {
      case "record":
        // Records may import each other.
        return `z.lazy(() => ${this.#module.zodName(type)})`;
      case "enum":
      case "fixed":
        return this.#module.zodName(type);
      case "array":
        return `z.array(${this.of(type.elementType)})`;
      case "map":
        return `z.${isAvsc ? "record" : "map"}(z.string(), ${this.of(type.elementType)})`;
      case "union":
        if (isAvsc && nonNull(type) === type && type.types.length > 1) return this.#avscUnion(type);
        return zodUnion(type, objectOf(this.#module), (branch) => this.of(branch));
      default:
        return this.scalar(type);
    }
  }

  #avscUnion(union: UnionType): string {
    const branches = union.types.map((branch) =>
      isWrapped(union) && branch.kind !== "null"
        ? list("z.strictObject({", [`${literalKey(branchName(branch))}: ${this.of(branch)}`], "})")
        : this.of(branch)
    );
    const schema = list("z.union([", branches, "])");
    return isWrapped(union) ? ofOwnKeys(this.#module, schema) : schema;
  }

  /** The schema of a primitive type, or the definition of a fixed one. */
  scalar(type: PrimitiveType | FixedEntity): string {
    const { options, imports } = this.#module;
    switch (conversionOf(type, options)) {
      case "decimal": {
        const whole = type.precision! - type.scale!;
        const digits = whole > 0 ? `0*\\d{1,${whole}}` : "0+";
        const fraction = type.scale ? `\\d{1,${type.scale}}0*` : "0+";
        return `z.string().regex(/^-?${digits}(\\.${fraction})?$/)`;
      }
      case "big-decimal":
        return String.raw`z.string().regex(/^-?\d+(\.\d+)?([eE][+-]?\d+)?$/)`;
      case "uuid":
        return "z.guid()";
      case "date":
        return String.raw`z.iso.date().or(z.string().regex(/^[+-]\d{6,7}-\d\d-\d\d$/))`;
      case "timestamp-millis":
        return "z.date()";
      case "duration":
        return objectOf(this.#module) +
          "({ months: z.uint32(), days: z.uint32(), milliseconds: z.uint32() })";
    }
    // z.instanceof would leave out views of a shared buffer.
    const bytes = (test: string, message: string) => {
      const name = options.values === "avsc" ? this.#module.buffer() : imports.global("Uint8Array");
      const check = `(value) => value instanceof ${name}${test}`;
      return list(`z.custom<${name}>(`, [check, quote(message)], ")");
    };
    switch (type.kind) {
      case "null":
      case "boolean":
      case "string":
        return `z.${type.kind}()`;
      case "int":
        return "z.int32()";
      case "long":
        if (options.avscLong === "both") return "z.union([z.int(), z.int64()])";
        return options.long === "number" ? "z.int()" : "z.int64()";
      case "float":
      case "double":
        return this.#anyNumber ??= imports.claim("anyNumber");
      case "bytes":
        return bytes("", `Expected a ${options.values === "avsc" ? "Buffer" : "Uint8Array"}`);
      case "fixed":
        return bytes(` && value.length === ${type.size}`, `Expected ${type.size} bytes`);
    }
  }
}
