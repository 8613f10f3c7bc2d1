import { code, type Template } from "@sofa/cli/template";
import { avscType } from "./avsc/declarations.ts";
import { Module } from "./module.ts";
import type { TypeScriptOptions } from "./options.ts";
import { docComment, list, quote, WIDTH } from "./text.ts";
import { zodDeclaration } from "./zod.ts";

/** A union of string literals. Beside classes, a value of the same name lists the symbols. */
const enumeration: Template<"enum", TypeScriptOptions> = (context) => {
  const { entity, options } = context;
  const module = new Module(context);
  const { self } = module;
  const symbols = entity.symbols.map(quote);
  const inline = ` ${symbols.join(" | ") || "never"}`;
  const union = self.length + inline.length < WIDTH - 15
    ? inline
    : symbols.map((symbol) => `\n  | ${symbol}`).join("");

  return module.file(
    code`
      ${docComment(entity.schema.doc)}
      ${module.export}type ${self} =${union};
    `,
    options.style === "classes" && code`
      ${module.export}const ${self}: avro.Enum<${self}> = avro.enumeration(
        ${list("[", symbols, "]")},
        ${module.definition()},
      );
    `,
    options.values === "avsc" && avscType(module),
    options.zod && zodDeclaration(module, list("z.enum([", symbols, "])")),
  );
};
export default enumeration;
