import {
  code,
  type EnumEntity,
  type FixedEntity,
  pythonDocstring,
  pythonMembers,
  pythonString,
  type RecordEntity,
} from "@sofa/cli/template";
import type { Codecs } from "./codecs.ts";
import { initializer } from "./defaults.ts";
import { definition } from "./definition.ts";
import { checkNesting, isQuick } from "./limits.ts";
import { displacedMethods } from "./methods.ts";
import type { Module } from "./module.ts";

/** A record as a dataclass with its codec. */
export function recordClass(entity: RecordEntity, module: Module, codecs: Codecs): string {
  checkNesting(entity);
  const { avro, imports } = module;
  const attributes = pythonMembers(entity);
  const fields = entity.fields.map((field, index) =>
    code`
      ${attributes[index]}: ${module.type(field.type)}${initializer(field, entity, module)}
      ${pythonDocstring(field.doc)}
    `
  );
  const methods = displacedMethods(entity, module);

  return code`
    @${imports.use("dataclasses", "dataclass")}(kw_only=True, slots=True)
    class ${module.layout.classes.get(entity)!}(${avro}.${methods ? "Fields" : "Record"}):
        ${
    paragraphs(
      pythonDocstring(entity.schema.doc),
      fields.join("\n"),
      methods,
      isQuick(entity) && codecMethods(entity, module, codecs),
      definitionMethod(entity, module),
    )
  }
  `;
}

/** An enum, whose members have their symbols as values. */
export function enumClass(entity: EnumEntity, module: Module): string {
  const members = pythonMembers(entity)
    .map((name, index) => `${name} = ${pythonString(entity.symbols[index])}`);
  const doc = pythonDocstring(entity.schema.doc);
  return code`
    class ${module.layout.classes.get(entity)!}(${module.avro}.Enum):
        ${paragraphs(doc, members.join("\n"), definitionMethod(entity, module))}
  `;
}

/** A fixed type is only another name for its Python type. */
export function fixedAlias(entity: FixedEntity, module: Module): string {
  const size = entity.size === 1 ? "one byte" : `${entity.size} bytes`;
  return code`
    ${module.layout.classes.get(entity)!} = ${module.type(entity)}
    ${pythonDocstring(entity.schema.doc) || `"""Stored in ${size}."""`}
  `;
}

function codecMethods(entity: RecordEntity, module: Module, codecs: Codecs): string {
  const { avro, imports } = module;
  const self = imports.type(entity);
  const places = pythonMembers(entity).map((name) => `value.${name}`);
  return code`
    @${imports.builtin("staticmethod")}
    def _write${codecs.writeSignature("value")}:
        if not ${imports.builtin("isinstance")}(value, ${self}):
            raise ${avro}.Unusual
        ${entity.fields.map(({ type }, index) => codecs.write(type, places[index]))}

    @${imports.builtin("classmethod")}
    def _read${codecs.readSignature(self, "cls, ")}:
        value = ${avro}.new(cls)
        ${entity.fields.map(({ type }, index) => codecs.assign(type, places[index]))}
        return value, at
  `;
}

function definitionMethod(entity: RecordEntity | EnumEntity, module: Module): string {
  return code`
    @${module.imports.builtin("staticmethod")}
    def _definition() -> ${module.avro}.Definition:
        return ${definition(entity, module)}
  `;
}

function paragraphs(...parts: readonly (string | false)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
