import { code, javaClass, javadoc, JavaImports, javaString, type Template } from "@sofa/cli";

/** The constants are made in one method, and a method holds 64 KB. */
const MOST_SYMBOLS = 3000;

/** An enum, with the display name of each symbol. */
const enumeration: Template<"enum", unknown> = (context) => {
  const { entity, name, symbols, warn } = context;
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

  return imports.file(code`
    ${javadoc(entity.schema.doc)}
    public enum ${name} {
      ${declarations.join(",\n")};

      private final ${string} ${field};

      ${name}(${string} displayName) {
        this.${field} = displayName;
      }

      /** Returns the text to show for this symbol. */
      public ${string} getDisplayName() {
        return ${field};
      }
    }
  `);
};
export default enumeration;
