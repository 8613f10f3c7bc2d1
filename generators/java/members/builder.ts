import { code, type JavaImports } from "@sofa/cli/template";
import { paragraphs } from "../classes/layout.ts";
import { collectionOf, type Property } from "./property.ts";

/** The methods of a record's class that start a builder, and the copy that they rest on. */
export function builderMethods(
  name: string,
  builderName: string,
  properties: readonly Property[],
  imports: JavaImports,
): string {
  const copies = properties.map((property) =>
    `copy.${property.variable} = ${copyOf(`this.${property.variable}`, property, imports)};`
  );
  return code`
    /** Returns a builder that starts with the schema's defaults. */
    public static ${builderName} builder() {
      return new ${builderName}(new ${name}());
    }

    /** Returns a builder that starts with these values. */
    public ${builderName} toBuilder() {
      return new ${builderName}(copy());
    }

    private ${name} copy() {
      ${name} copy = new ${name}();
      ${copies}
      return copy;
    }
  `;
}

/** The nested builder. It fills a draft and hands out copies, so it can be used again. */
export function builder(
  name: string,
  builderName: string,
  properties: readonly Property[],
  imports: JavaImports,
): string {
  const methods = properties.map((property) => {
    const { type, variable, setter, adder, itemType } = property;
    const set = code`
      public ${builderName} ${setter}(${type} ${variable}) {
        this.draft.${variable} = ${copyOf(variable, property, imports)};
        return this;
      }
    `;
    if (!adder || !itemType) return set;
    return code`
      ${set}

      public ${builderName} ${adder}(${itemType} item) {
        this.draft.${adder}(item);
        return this;
      }
    `;
  });
  const build = code`
    public ${name} build() {
      return draft.copy();
    }
  `;

  return code`
    /** Sets fields one by one. Each result has lists and maps of its own. */
    public static final class ${builderName} {
      private final ${name} draft;

      private ${builderName}(${name} draft) {
        this.draft = draft;
      }

      ${paragraphs(...methods, build)}
    }
  `;
}

function copyOf(value: string, { field }: Property, imports: JavaImports): string {
  const collection = collectionOf(field.type);
  if (!collection) return value;
  return `${value} == null ? null : new ${imports.use(collection)}<>(${value})`;
}
