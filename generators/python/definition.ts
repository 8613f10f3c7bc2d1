import {
  branchName,
  type Entity,
  pythonString,
  pythonWrapped,
  schemaParts,
  takesNoBytes,
  type Type,
} from "@sofa/cli/template";
import { lines, list, type Module } from "./module.ts";

/** What the support code needs to know of a named type, with its own part of the schema's text. */
export function definition(entity: Entity, module: Module): string {
  const pieces = schemaParts(entity).flatMap((part) => {
    if (typeof part === "string") return part.split(/(?<=[[,])(?=\{"name":")/).map(pythonString);
    // A fixed type has no class to ask.
    return part.kind === "fixed" ? definition(part, module) : module.imports.type(part);
  });
  const fields = entity.kind !== "record" ? [] : entity.fields
    .map(({ name, type }) => `${pythonString(name)}: ${descriptor(type, module)}`);
  return list(`${module.avro}.Definition(`, [
    pythonString(entity.schema.fullname),
    ...fields.length > 0 ? [lines("fields={", fields, "}")] : [],
    ...entity.kind === "record" && takesNoBytes(entity) ? ["empty=True"] : [],
    list("schema=[", pieces, "]"),
  ], ")");
}

/** An expression that describes a type to the support code. */
export function descriptor(type: Type, module: Module): string {
  const { avro, imports, options } = module;
  switch (type.kind) {
    case "record":
    case "enum":
      return imports.type(type);
    case "array":
      return list(`${avro}.array_of(`, [descriptor(type.elementType, module)], ")");
    case "map":
      return list(`${avro}.map_of(`, [descriptor(type.elementType, module)], ")");
    case "union": {
      const parts = type.types.map((each) =>
        each.kind === "null" ? "None" : descriptor(each, module)
      );
      const wrapped = pythonWrapped(type, options).map((each) => pythonString(branchName(each)));
      if (wrapped.length > 0) parts.push(list("wrapped=(", wrapped, ")"));
      return list(`${avro}.union_of(`, parts, ")");
    }
    default: {
      const { kind, logicalType, precision, scale } = type;
      const parts = [
        `"${kind}"`,
        logicalType && `"${logicalType}"`,
        precision && `precision=${precision}, scale=${scale}`,
        type.kind === "fixed" && `size=${type.size}, name=${pythonString(type.schema.fullname)}`,
        logicalType && !options.logicalTypes && "converted=False",
      ];
      return list(`${avro}.Scalar(`, parts.filter((part) => typeof part === "string"), ")");
    }
  }
}
