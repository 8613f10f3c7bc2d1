import {
  code,
  type EntityContext,
  type EnumEntity,
  javaClass,
  javadoc,
  JavaImports,
  javaString,
  type Template,
} from "@sofa/cli/template";
import { annotations } from "./avro/annotations.ts";
import { schemaMembers } from "./avro/schema.ts";
import { classFiles } from "./classes/class_files.ts";
import { paragraphs } from "./classes/layout.ts";
import type { JavaOptions } from "./options.ts";

/** The constants are made in one method, and a method holds 64 KB. */
const MOST_SYMBOLS = 3000;

/** An enum, with the display name of each symbol. */
const enumeration: Template<"enum", JavaOptions> = (context) =>
  classFiles(context, (entity) => enumClass(entity, context));
export default enumeration;

function enumClass(entity: EnumEntity, context: EntityContext<EnumEntity, JavaOptions>): string {
  const { name, symbols } = entity;
  const { options, warn } = context;
  if (symbols.length > MOST_SYMBOLS) {
    warn(
      `${entity.schema.fullname} has over ${MOST_SYMBOLS} symbols, which javac may find too many`,
      "Make it a string.",
    );
  }

  const imports = new JavaImports(context);
  const string = imports.use("java.lang.String");
  const { constants } = javaClass(entity, imports);
  const declarations = constants.map((constant, index) =>
    `${constant}(${javaString(entity.displayNames[index])})`
  );
  // Constants are fields too.
  let field = "displayName";
  while (constants.includes(field)) field += "_";
  const avro = options.avro ? schemaMembers(entity, imports) : undefined;
  const symbol = avro && imports.use("org.apache.avro.generic.GenericEnumSymbol");

  const display = code`
    private final ${string} ${field};

    ${name}(${string} displayName) {
      this.${field} = displayName;
    }

    /** Returns the text to show for this symbol. */
    public ${string} getDisplayName() {
      return ${field};
    }
  `;
  // Avro's generic writers take the symbol from here.
  const toString = avro && constants.some((constant) => constant.endsWith("$")) && code`
    @${imports.use("java.lang.Override")}
    public ${string} toString() {
      return name().replace("$", "");
    }
  `;

  return imports.file(code`
    ${javadoc(entity.schema.doc)}
    ${avro ? annotations(entity.schema.props, entity.schema.fullname, warn) : []}
    public enum ${name}${symbol ? ` implements ${symbol}<${name}>` : ""} {
      ${declarations.join(",\n")};

      ${paragraphs(avro?.constant, display, avro?.getters, toString)}
    }
  `);
}
