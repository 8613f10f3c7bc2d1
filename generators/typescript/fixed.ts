import { code, type Template } from "@sofa/cli/template";
import { avscType } from "./avsc/declarations.ts";
import { Module } from "./module.ts";
import type { TypeScriptOptions } from "./options.ts";
import { docComment } from "./text.ts";
import { zodDeclaration, ZodTypes } from "./zod.ts";

/** A name for bytes of one size, or for what their logical type makes of them. */
const fixed: Template<"fixed", TypeScriptOptions> = (context) => {
  const { entity, options } = context;
  const module = new Module(context);
  const { self } = module;

  return module.file(
    code`
      ${docComment(entity.schema.doc)}
      ${module.export}type ${self} = ${module.type(entity)};
    `,
    options.style === "classes" && code`
      ${module.export}const ${self}: avro.Fixed = avro.fixed(
        ${entity.size},
        ${module.definition()},
      );
    `,
    options.values === "avsc" && avscType(module),
    options.zod && zodDeclaration(module, new ZodTypes(module).scalar(entity)),
  );
};
export default fixed;
