// The Java that writes a field. `out` is the FlatWriter, and `table` the table being filled.

import { code, nonNull, type PrimitiveType } from "@sofa/cli/template";
import { type Helper, helpersOf, isNullable, isScalar, isVoid, type Wire } from "../slots/wire.ts";
import { branchClass, type JavaField, labelOf, methodOf, scalarOf } from "./field.ts";
import { conversionOf, widthOf } from "./plain.ts";

/** The statement that writes the field of `value`; none if it is always null. */
export function writeField(at: JavaField): string[] {
  const { wire, slot, property } = at;
  const value = `value.${property.getter}()`;
  const isEnum = nonNull(wire.type).kind === "enum";
  if (!isEnum || !isNullable(wire.type) || !slot.default) return put(wire, slot.id, value, at);
  // Left out, it would be the default.
  return [`table.putInt(${slot.id}, ${value} == null ? 0 : ${stored(wire, value, at)});`];
}

/** A method for each of the field's helpers. */
export function writeHelpers(at: JavaField): string[] {
  return helpersOf(at.wire).map((helper) => writeHelper(helper, at));
}

function put(wire: Wire, id: number, value: string, at: JavaField): string[] {
  if (wire.kind === "box") return [`table.putOffset(${id}, ${stored(wire, value, at)});`];
  if (isVoid(wire.type)) return [];
  const isPrimitive = isScalar(wire.type) && !(nonNull(wire.type) as PrimitiveType).logicalType;
  const checked = isPrimitive || isNullable(wire.type) ? value : required(value, at);
  const statement = wire.kind === "union"
    ? `write${methodOf(wire, at)}(out, table, ${id}, ${checked});`
    : `table.put${scalarOf(wire, at) ?? "Offset"}(${id}, ${stored(wire, checked, at)});`;
  return [isNullable(wire.type) ? `if (${value} != null) {\n  ${statement}\n}` : statement];
}

/** The scalar for a value, or the offset at which it is written. */
function stored(wire: Wire, value: string, at: JavaField): string {
  switch (wire.kind) {
    case "plain":
      return conversionOf(nonNull(wire.type), at.file).write(value);
    case "list": {
      const item = stored(wire.item, present(wire.item, "item", at), at);
      const scalar = scalarOf(wire.item, at);
      return scalar
        ? `out.scalars(${value}, ${widthOf(scalar)}, item -> out.builder().add${scalar}(${item}))`
        : `out.list(${value}, item -> ${item})`;
    }
    case "map":
      return `out.map(${value}, entry -> write${methodOf(wire, at)}(out, entry.getKey(), ${
        present(wire.value, "entry.getValue()", at)
      }))`;
    case "box":
    case "union":
      return `write${methodOf(wire, at)}(out, ${value})`;
  }
}

/** An item of a list or a map. A boxed primitive is checked here, as the JVM would only throw. */
function present(wire: Wire, value: string, at: JavaField): string {
  return isNullable(wire.type) ? value : required(value, at);
}

function required(value: string, at: JavaField): string {
  return `${at.file.shared("FlatWriter")}.required(${value}, ${labelOf(at)})`;
}

function writeHelper(helper: Helper, at: JavaField): string {
  const writer = at.file.shared("FlatWriter");
  const name = `write${methodOf(helper, at)}`;
  if (helper.kind === "union") {
    const cases = helper.of.map(({ tag, wire }) => {
      const value = wire.kind === "box" ? "branch.value()" : required("branch.value()", at);
      return code`
        if (value instanceof ${branchClass(helper.type, wire.type, at)} branch) {
          table.putUnion(id, ${tag}, ${stored(wire, value, at)});
        }
      `;
    });
    return code`
      private static void ${name}(
          ${writer} out, ${writer}.Fields table, int id, ${at.owner.type(helper.type)} value) {
        ${cases.join(" else ")}
      }
    `;
  }

  const isEntry = helper.kind === "map";
  const id = Number(isEntry) + Number(helper.value.kind === "union");
  const key = isEntry ? `${at.file.imports.use("java.lang.String")} key, ` : "";
  return code`
    private static int ${name}(${writer} out, ${key}${at.owner.type(helper.value.type)} value) {
      ${writer}.Fields table = out.table(${id + 1});
      ${isEntry && `table.putOffset(0, out.string(${required("key", at)}));`}
      ${put(helper.value, id, "value", at)}
      return table.end();
    }
  `;
}
