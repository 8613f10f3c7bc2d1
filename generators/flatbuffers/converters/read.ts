// The Java that reads a field. `table` is the FlatReader.

import { code, nonNull } from "@sofa/cli/template";
import type { Slot } from "../slots/lock.ts";
import { promotion } from "../slots/table.ts";
import { type Helper, helpersOf, isNullable, isVoid, layOut, type Wire } from "../slots/wire.ts";
import { branchClass, type JavaField, labelOf, methodOf, scalarOf } from "./field.ts";
import { conversionOf, type Scalar, widthOf } from "./plain.ts";

/** The statement that sets the field of `value`, which starts with the schema's defaults. */
export function readField(at: JavaField): string[] {
  const { field, wire, slot, earlier, property } = at;
  if (isVoid(field.type)) return [];
  const set = (value: string) => `value.${property.setter}(${value});`;
  const cases = earlier.map((old) =>
    when(`table.has(${old.id}) && !table.has(${slot.id})`, readEarlier(old, set, at))
  );

  // An absent scalar has the default of its slot, and an absent optional value is null.
  const keepsDefault = field.default !== undefined &&
    (wire.kind === "box" || (!field.nullable && !scalarOf(wire, at)));
  if (keepsDefault) {
    const value = wire.kind === "union" ? get(wire, slot.id, at) : valueOf(wire, slot.id, at);
    return [[...cases, when(`table.has(${slot.id})`, set(value))].join(" else ")];
  }
  const current = set(get(wire, slot.id, at, slot.default));
  return [cases.length > 0 ? [...cases, `{\n  ${current}\n}`].join(" else ") : current];
}

/** A method for each of the field's helpers. */
export function readHelpers(at: JavaField): string[] {
  return isVoid(at.field.type) ? [] : helpersOf(at.wire).map((helper) => readHelper(helper, at));
}

function when(condition: string, statement: string): string {
  return `if (${condition}) {\n  ${statement}\n}`;
}

/** Reads the slot that the field had before its type changed, or refuses to. */
function readEarlier(old: Slot, set: (value: string) => string, at: JavaField): string {
  const found = promotion(old, at.field.type);
  if (!found) {
    const reason = labelOf(at, ` is of its earlier type, ${old.type}`);
    return `throw ${at.file.shared("FlatReader")}.damaged(${reason});`;
  }
  const { stored, target } = found;
  let value = valueOf(layOut(stored, { field: old.field }).wire, old.id, at);
  if (stored.kind === "string" && target.kind === "bytes") {
    value = `table.get(${old.id}, ${labelOf(at)}).asBytes()`;
  } else if (stored.kind === "bytes" && target.kind === "string") {
    value = `table.get(${old.id}, ${labelOf(at)}).asString()`;
  } else if (stored !== target) value = `(${target.kind}) ${value}`;
  const union = nonNull(at.field.type);
  return set(union.kind === "union" ? `new ${branchClass(union, target, at)}(${value})` : value);
}

/** The value with this id, which may be absent. */
function get(wire: Wire, id: number, at: JavaField, fallback?: string): string {
  if (isVoid(wire.type)) return "null";
  if (wire.kind === "union") return `read${methodOf(wire, at)}(table, ${id})`;
  const only = nonNull(wire.type);
  const scalar = scalarOf(wire, at);
  if (scalar && (only.kind === "enum" || !isNullable(wire.type))) {
    const number = `table.get${scalar}(${id}, ${literal(fallback, scalar, at)})`;
    const value = conversionOf(only, at.file).read(number);
    return isNullable(wire.type) ? `${number} == 0 ? null : ${value}` : value;
  }
  const value = valueOf(wire, id, at);
  if (isNullable(wire.type)) return `table.has(${id}) ? ${value} : null`;
  if (wire.kind !== "list" && wire.kind !== "map") return value;
  // Writers in other languages commonly leave an empty vector out.
  const empty = wire.kind === "list" ? "java.util.ArrayList" : "java.util.LinkedHashMap";
  return `table.has(${id}) ? ${value} : new ${at.file.imports.use(empty)}<>()`;
}

/** The value with this id, which has to be there. */
function valueOf(wire: Wire, id: number, at: JavaField): string {
  return convert(wire, `table.get(${id}, ${labelOf(at)})`, at);
}

/** From a `FlatReader.Value` to the Java value. */
function convert(wire: Wire, stored: string, at: JavaField): string {
  switch (wire.kind) {
    case "plain": {
      const { scalar, read } = conversionOf(nonNull(wire.type), at.file);
      return read(scalar ? `${stored}.as${scalar}()` : stored);
    }
    case "list": {
      const width = widthOf(scalarOf(wire.item, at));
      return `${stored}.asList(${width}, item -> ${convert(wire.item, "item", at)})`;
    }
    case "map":
      return `${stored}.asMap(entry -> read${methodOf(wire, at)}(entry))`;
    case "box":
    case "union":
      return `read${methodOf(wire, at)}(${stored}.asTable())`;
  }
}

function readHelper(helper: Helper, at: JavaField): string {
  const reader = at.file.shared("FlatReader");
  const name = `read${methodOf(helper, at)}`;
  if (helper.kind !== "union") {
    const id = Number(helper.kind === "map") + Number(helper.value.kind === "union");
    return code`
      private static ${at.owner.type(helper.value.type)} ${name}(${reader} table) {
        return ${get(helper.value, id, at)};
      }
    `;
  }

  const cases = helper.of.map(({ tag, wire }) => {
    const value = convert(wire, `table.get(id, ${labelOf(at)})`, at);
    return `case ${tag} -> new ${branchClass(helper.type, wire.type, at)}(${value});`;
  });
  return code`
    private static ${at.owner.type(helper.type)} ${name}(${reader} table, int id) {
      return switch (table.tagOf(id)) {
        ${isNullable(helper.type) && "case 0 -> null;"}
        ${cases}
        default -> throw ${reader}.damaged(
            ${labelOf(at, " has no branch with the tag ")} + table.tagOf(id));
      };
    }
  `;
}

/** A slot's default as a Java literal. */
function literal(text: string | undefined, scalar: Scalar, { file }: JavaField): string {
  if (scalar === "Boolean") return text ?? "false";
  const special = { "nan": "NaN", "inf": "POSITIVE_INFINITY", "-inf": "NEGATIVE_INFINITY" }[text!];
  if (special) return `${file.imports.use(`java.lang.${scalar}`)}.${special}`;
  return text ? text + { Int: "", Long: "L", Float: "f", Double: "d" }[scalar] : "0";
}
