import {
  branchName,
  code,
  cycles,
  defaultLiteral,
  type Entity,
  type Field,
  type FixedEntity,
  type Literals,
  type Model,
  type PrimitiveType,
  type RecordEntity,
  SofaError,
  tsPlainJson,
  type Type,
} from "@sofa/cli/template";
import type { Module } from "./module.ts";
import { indented, list, literalKey, quote, WIDTH } from "./text.ts";
import { zodUnion } from "./zod.ts";

/** The zod schema of a record's plain JSON. It stays an object schema, so that `.pick` works. */
export function zodJsonObject(module: Module<RecordEntity>): string {
  const { entity, warn } = module.context;
  // Beside an interface, the schema of the values has warned of it.
  if (
    module.options.style === "classes" && entity.fields.some(({ name }) => name === "__proto__")
  ) {
    warn(
      `The zod schema of the JSON of ${entity.schema.fullname} loses the field __proto__, which zod drops`,
      "Rename the field, or check the JSON with fromJSON.",
    );
  }
  const entries = entity.fields.map((field) => {
    const described = field.doc?.trim() ? `.describe(${quote(field.doc.trim())})` : "";
    const [own, rest] = [schemaOf(module, field.type), defaultOf(field, entity) + described];
    const isLong = own.includes("\n  .") || own.length + rest.length > WIDTH - 20;
    const schema = own + (rest && isLong ? "\n  " : "") + rest;
    return `${literalKey(field.name)}: ${schema},`;
  });
  const start = `export const ${module.companion(entity, "JsonSchema")} = z.strictObject({`;
  return code`
    /** Checks the plain JSON of ${entity.name}, and fills in its defaults. */
    ${entries.length === 0 ? `${start}});` : `${start}\n${indented(entries)}\n});`}
  `;
}

function schemaOf(module: Module<RecordEntity>, type: Type): string {
  switch (type.kind) {
    case "record": {
      const name = module.companion(type, "JsonSchema");
      if (!inOneCycle(type, module.context.entity, module.context.model)) return name;
      return `z.lazy((): z.ZodType<${module.companion(type, "Json")}> => ${name})`;
    }
    case "enum":
      return module.zodName(type);
    case "array":
      return `z.array(${schemaOf(module, type.elementType)})`;
    case "map":
      return `z.record(z.string(), ${schemaOf(module, type.elementType)})`;
    case "union":
      return zodUnion(type, "z.strictObject", (branch) => schemaOf(module, branch));
    default:
      return scalarSchema(module, type);
  }
}

/** Zod states the shape, which JSON Schema can show. The runtime's form has the last word. */
function scalarSchema(module: Module, type: PrimitiveType | FixedEntity): string {
  const form = `avro.json.${tsPlainJson.form(type, module.options)}`;
  const rule = () => `.superRefine(${module.runtime("jsonRule")}(${form}))`;
  const text = (meta: string) => `z.string()\n  ${rule()}\n  .meta({ ${meta} })`;
  switch (type.logicalType) {
    case undefined:
      break;
    case "decimal":
    case "big-decimal":
      return text(`pattern: ${quote(String.raw`^-?\d+(\.\d+)?([eE][-+]?\d+)?$`)}`);
    case "uuid":
      return "z.guid()";
    case "date":
    case "duration":
      return text(`format: "${type.logicalType}"`);
    case "time-millis":
    case "time-micros":
      return `z.union([z.string(), z.int()])\n  ${rule()}`;
    default:
      // JSON Schema's date-time must have an offset.
      return type.logicalType.startsWith("local")
        ? `z.string()\n  ${rule()}`
        : text('format: "date-time"');
  }
  switch (type.kind) {
    case "null":
    case "boolean":
      return `z.${type.kind}()`;
    case "string":
      return `z.string()${rule()}`;
    case "int":
      return "z.int32()";
    case "long":
      return String.raw`z.union([z.int(), z.string().regex(/^-?\d{1,19}$/)])` + `\n  ${rule()}`;
    case "float":
    case "double": {
      const number = 'z.union([z.number(), z.enum(["NaN", "Infinity", "-Infinity", "-0"])])';
      return type.kind === "float" ? `${number}\n  ${rule()}` : number;
    }
    case "bytes":
    case "fixed":
      return text('contentEncoding: "base64"');
  }
}

const LITERALS: Literals = {
  null: "null",
  scalar(value, type) {
    const json = tsPlainJson.value(type, value);
    return typeof json === "string" ? quote(json) : String(json);
  },
  enum: quote,
  array: (items) => list("[", items.map((item) => item.print()), "]"),
  map: (entries) =>
    list("{", entries.map(([key, item]) => `${literalKey(key)}: ${item.print()}`), "}"),
  // A record's own defaults are left to its schema.
  record: (fields) =>
    list(
      "{",
      fields.filter(({ isDefault }) => !isDefault)
        .map(({ field, print }) => `${literalKey(field.name)}: ${print()}`),
      "}",
    ),
  union: ({ type, print }) =>
    list("{", [`type: ${quote(branchName(type))}`, `value: ${print()}`], "}"),
};

function defaultOf(field: Field, owner: RecordEntity): string {
  try {
    const literal = defaultLiteral(field, owner, LITERALS);
    if (literal === undefined) return "";
    // A prefault is parsed, so each value gets objects of its own.
    return /^[[{]/.test(literal) ? `.prefault(${literal})` : `.default(${literal})`;
  } catch (error) {
    // The defaults of the values have warned of it.
    if (error instanceof SofaError || (error as Error).name === "AvroError") return "";
    throw error;
  }
}

const cycleIndexes = new WeakMap<Model, ReadonlyMap<string, number>>();

function inOneCycle(one: Entity, other: Entity, model: Model): boolean {
  if (one.schema.fullname === other.schema.fullname) return true;
  let indexes = cycleIndexes.get(model);
  if (!indexes) {
    const pairs = cycles(model.entities)
      .flatMap((group, index) => group.map(({ schema }) => [schema.fullname, index] as const));
    cycleIndexes.set(model, indexes = new Map(pairs));
  }
  const index = indexes.get(one.schema.fullname);
  return index !== undefined && index === indexes.get(other.schema.fullname);
}
