import { code, pythonMembers, type RecordEntity } from "@sofa/cli/template";
import type { Module } from "./module.ts";

const METHODS = /^(?:(?:to|from)_(?:bytes|message|dict|json)|avro_schema)$/;

/**
 * A class inherits its public methods, unless a field has the name of one. Then the field keeps the
 * name, and these stand in the class, that one with a trailing `_`.
 */
export function displacedMethods(entity: RecordEntity, module: Module): string | false {
  const attributes = pythonMembers(entity);
  if (!attributes.some((name) => METHODS.test(name))) return false;

  const { avro, imports } = module;
  const self = imports.type(entity);
  const [bytes, dict, object, str] = module.builtins("bytes", "dict", "object", "str");
  const context = `_context: ${object} = None, /`;
  const buffer = `data: ${avro}.record.Buffer`;
  const methods = [
    ["to_bytes", "self", bytes, "self"],
    ["from_bytes", `cls, ${buffer}`, self, "cls, data"],
    ["to_message", "self", bytes, "self"],
    ["from_message", `cls, ${buffer}`, self, "cls, data"],
    ["to_dict", `self, ${context}`, `${dict}[${str}, ${imports.use("typing", "Any")}]`, "self"],
    ["from_dict", `cls, data: ${object}, ${context}`, self, "cls, data"],
    ["to_json", "self", str, "self"],
    ["from_json", `cls, text: ${str} | ${bytes}`, self, "cls, text"],
    ["avro_schema", "cls", str, "cls"],
  ];
  return methods.map(([method, parameters, result, passed]) => {
    let name = method;
    while (attributes.includes(name)) name += "_";
    return code`
      ${passed !== "self" && `@${imports.builtin("classmethod")}`}
      def ${name}(${parameters}) -> ${result}:
          return ${avro}.record.${method}(${passed})
    `;
  }).join("\n\n");
}
