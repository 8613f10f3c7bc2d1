import {
  branchName,
  code,
  type FixedEntity,
  nonNull,
  type PrimitiveType,
  type RecordEntity,
  tsPlainJson,
  type Type,
} from "@sofa/cli/template";
import type { Module } from "./module.ts";
import { propertyName } from "./naming.ts";
import { spell, type Spelling } from "./spelling.ts";
import { docComment, key, list, quote } from "./text.ts";

/** The type of a record's plain JSON. */
export function jsonType(module: Module<RecordEntity>): string {
  const { entity } = module.context;
  const spelling: Spelling = {
    record: (type) => module.companion(type, "Json"),
    array: (item) => `${item}[]`,
    map: (item) => `{ [key: string]: ${item} }`,
    scalar: (type) => scalarType(module, type),
  };
  const members = entity.fields.map(({ name, type, doc }) => [
    docComment(doc),
    module.declaration(`${key(name)}:`, type, spell(module, type, spelling)),
  ]);
  return code`
    /** ${entity.name} as plain JSON. */
    export type ${module.companion(entity, "Json")} = {
      ${members.length > 0 ? members : "[field: string]: never;"}
    };
  `;
}

function scalarType(module: Module, type: PrimitiveType | FixedEntity): string {
  // A time outside the day has no text.
  if (type.logicalType?.startsWith("time-")) return "string | number";
  if (type.logicalType) return "string";
  switch (type.kind) {
    case "null":
    case "boolean":
    case "string":
      return type.kind;
    case "int":
      return "number";
    case "long":
      return "number | string";
    case "float":
    case "double":
      return module.runtime("JsonNumber");
    case "bytes":
    case "fixed":
      return "string";
  }
}

/** What tells the runtime how a class's fields become JSON. `keys` names its strict keys. */
export function jsonRecord(module: Module<RecordEntity>, keys: string | false): string {
  const { options, context: { entity } } = module;
  const fields = entity.fields.map((field) => {
    const property = propertyName(field, entity, options);
    const renamed = property === field.name ? "" : `, ${quote(property)}`;
    return `[${quote(field.name)}, ${formOf(module, field.type)}${renamed}]`;
  });
  return code`
    {
      name: ${quote(entity.schema.fullname)},
      fields: ${list("[", fields, "]")},
      ${keys && `keys: ${keys},`}
    }
  `;
}

function formOf(module: Module, type: Type): string {
  switch (type.kind) {
    case "record":
      return `avro.jsonOf(${module.imports.value(type)})`;
    case "enum":
      return `avro.json.symbol(${module.imports.value(type)})`;
    case "array":
    case "map":
      return `avro.json.${type.kind}(${formOf(module, type.elementType)})`;
    case "union": {
      const tagged = () =>
        type.types.filter(({ kind }) => kind !== "null")
          .map((branch) => `[${quote(branchName(branch))}, ${formOf(module, branch)}]`);
      const form = nonNull(type) === type
        ? list("avro.json.tagged(", tagged(), ")")
        : formOf(module, nonNull(type));
      return type.nullable ? `avro.json.optional(${form})` : form;
    }
    default:
      return `avro.json.${tsPlainJson.form(type, module.options)}`;
  }
}
