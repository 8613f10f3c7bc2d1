import {
  code,
  type EnumEntity,
  javaClass,
  javaString,
  javaType,
  type TemplateFile,
} from "@sofa/cli/template";
import type { Context } from "../shape.ts";
import { ConverterFile } from "./classes.ts";

/** Converts between an enum's constants and the values that the lock file gave them. */
export function enumConverter(context: Context<EnumEntity>): TemplateFile {
  const file = new ConverterFile(context);
  const { source, imports } = file;
  const type = javaType(source, imports);
  const { constants } = javaClass(source, imports);
  const all = context.state.enums[source.schema.fullname];
  const valueOf = new Map(all.map((symbol, index) => [symbol, index + 1]));
  const values = source.symbols.map((symbol) => valueOf.get(symbol)!);

  // A variable would hide a class or a package of its name.
  const number = type.split(".")[0] === "number" ? "number_" : "number";
  const reason = javaString(`Cannot read the FlatBuffer: ${source.schema.fullname} has no value `);
  const otherwise = source.default === undefined
    ? `throw new ${imports.use("java.lang.IllegalArgumentException")}(\n    ${reason} + ${number})`
    : `${type}.${constants[source.symbols.indexOf(source.default)]}`;

  return file.file(code`
    /** Converts {@link ${type}} to and from its value in a FlatBuffer. */
    public final class ${file.name} {
      private ${file.name}() {}

      public static int toNumber(${type} symbol) {
        return switch (symbol) {
          ${constants.map((constant, index) => `case ${constant} -> ${values[index]};`)}
        };
      }

      public static ${type} fromNumber(int ${number}) {
        return switch (${number}) {
          ${constants.map((constant, index) => `case ${values[index]} -> ${type}.${constant};`)}
          default -> ${otherwise};
        };
      }
    }
  `);
}
