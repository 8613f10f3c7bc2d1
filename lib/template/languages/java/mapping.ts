// A class's getters, setters and unions as a Java value, which code for any format can walk.

import { nonNull } from "../../../model/type_helpers.ts";
import type { RecordEntity, Type } from "../../../model/types.ts";
import { code } from "../../code.ts";
import { javaClass } from "./class.ts";
import type { JavaImports } from "./imports.ts";
import { javaString } from "./text.ts";
import { javaType } from "./type.ts";

/** An expression for the `Mapping` of a record. `mapping` is that class's name in the file. */
export function mappingOf(
  record: RecordEntity,
  imports: JavaImports,
  mapping: string,
  nested: (record: RecordEntity) => string,
): string {
  const owner = javaClass(record, imports);
  const self = javaType(record, imports);
  const last = (type: Type) => {
    const found = expression(type);
    return found ? `, ${found}` : "";
  };

  /** A value that is made of the JDK's classes alone needs none. */
  function expression(optional: Type): string | undefined {
    const type = nonNull(optional);
    switch (type.kind) {
      case "record":
        return nested(type);
      case "enum": {
        const { constants } = javaClass(type, imports);
        const isRenamed = constants.some((constant, index) => constant !== type.symbols[index]);
        const symbols = isRenamed ? type.symbols.map(javaString) : [];
        const values = `${javaType(type, imports)}.class`;
        return `${mapping}.enumeration(${[values, ...symbols].join(", ")})`;
      }
      case "fixed": {
        const name = javaClass(type, imports) && javaType(type, imports);
        return name && `${mapping}.<${name}>bytes(${name}::new, ${name}::bytes)`;
      }
      case "array":
      case "map": {
        const item = expression(type.elementType);
        return item && `${mapping}.each(${item})`;
      }
      case "union": {
        const branches = owner.unions.get(type)?.branches.map((branch) => {
          const name = `${owner.type(type)}.${branch.name}`;
          const methods = `${name}::value, ${name}::new`;
          return `${mapping}.branch(${name}.class, ${methods}${last(branch.type)})`;
        });
        return branches && code`
          ${mapping}.union(
              ${branches.join(",\n")})
        `;
      }
      default:
        return undefined;
    }
  }

  const fields = owner.properties.map(({ field, getter, setter }) => {
    const add = field.default === undefined ? "add" : "addWithDefault";
    const methods = `${self}::${getter}, ${self}::${setter}`;
    return `fields.${add}(${javaString(field.name)}, ${methods}${last(field.type)});`;
  });
  return code`
    ${mapping}.<${self}>record(${self}::new, fields -> {
      ${fields}
    })
  `;
}
