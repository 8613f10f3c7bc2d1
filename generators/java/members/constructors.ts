import { code, type JavaImports, nonNull } from "@sofa/cli/template";
import { call, paragraphs } from "../classes/layout.ts";
import { stored } from "./accessors.ts";
import type { Property } from "./property.ts";

/** The statements that give a new instance its values, one for each field that needs one. */
export function initializers(
  properties: readonly Property[],
  values: readonly (string | undefined)[],
): string[] {
  return properties.flatMap(({ variable }, index) =>
    values[index] ? `this.${variable} = ${values[index]};` : []
  );
}

/** The constructor that takes nothing. */
export function emptyConstructor(name: string, statements: readonly string[]): string {
  if (statements.length === 0) return `public ${name}() {}`;
  return code`
    /** Starts with the schema's defaults, and with empty lists and maps. */
    public ${name}() {
      ${statements}
    }
  `;
}

/** The constructors that Avro gives an `error`. Each starts with the schema's defaults. */
export function errorConstructors(
  name: string,
  statements: readonly string[],
  imports: JavaImports,
): string {
  const [object, throwable] = ["Object", "Throwable"].map((it) => imports.use(`java.lang.${it}`));
  const start = statements.length > 0 ? ["applyDefaults();"] : [];
  const others = code`
    /** Makes an exception whose message is this value's text. */
    public ${name}(${object} value) {
      super(value);
      ${start}
    }

    public ${name}(${throwable} cause) {
      super(cause);
      ${start}
    }

    public ${name}(${object} value, ${throwable} cause) {
      super(value, cause);
      ${start}
    }
  `;
  const defaults = statements.length > 0 && code`
    private void applyDefaults() {
      ${statements}
    }
  `;
  return paragraphs(emptyConstructor(name, start), others, defaults);
}

/** The constructor that takes every field. */
export function fullConstructor(
  name: string,
  properties: readonly Property[],
  imports: JavaImports,
  { strict, isException }: { readonly strict: boolean; readonly isException: boolean },
): string {
  const parameters = properties.map(({ type, variable }) => `${type} ${variable}`);
  const assignments = properties.map((property) =>
    `this.${property.variable} = ${strict ? stored(property, imports) : property.variable};`
  );
  // With one field, this constructor takes the calls that were meant for that of a value.
  const [{ field, variable }] = properties;
  const type = nonNull(field.type);
  const isValue = isException && properties.length === 1 && !("isError" in type && type.isError);
  return code`
    /** Takes every field, in the schema's order. */
    ${call(`public ${name}`, parameters)} {
      ${isValue && `super(${variable});`}
      ${assignments}
    }
  `;
}
