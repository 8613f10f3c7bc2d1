import { code, type JavaImports, nonNull, type RecordEntity, type Type } from "@sofa/cli/template";
import { call } from "../classes/layout.ts";
import type { Property } from "./property.ts";

/** The compiler recurses into each `&&`, so a wide record is compared in groups. */
const GROUP = 200;

/** What `equals`, `hashCode` and `toString` need to know of a field. */
type Compared = Pick<Property, "type" | "variable"> & {
  readonly field: { readonly name: string; readonly type: Type };
};

/** `equals`, `hashCode` and `toString`, all by content. */
export function objectMethods(
  name: string,
  properties: readonly Compared[],
  imports: JavaImports,
): string {
  const override = imports.use("java.lang.Override");
  const joiner = imports.use("java.util.StringJoiner");
  const values = properties.map((property) => valueOf(property, "hashCode", imports));
  const texts = properties.map((property) =>
    `text.add("${property.field.name}=" + ${valueOf(property, "toString", imports)});`
  );
  const hash = `${imports.use("java.util.Objects")}.hash`;

  return code`
    @${override}
    public boolean equals(${imports.use("java.lang.Object")} object) {
      ${equalsBody(name, properties.map((property) => isEqual(property, imports)))}
    }

    @${override}
    public int hashCode() {
      return ${call(hash, values)};
    }

    @${override}
    public ${imports.use("java.lang.String")} toString() {
      ${joiner} text = new ${joiner}(", ", "${name}[", "]");
      ${texts}
      return text.toString();
    }
  `;
}

/** The helper for byte arrays inside lists and maps, if the record has any. */
export function contentMethod({ fields }: RecordEntity, imports: JavaImports): string | false {
  const needsIt = (type: Type): boolean =>
    type.kind === "union"
      ? type.types.some(needsIt)
      : "elementType" in type && (holdsBytes(type) || needsIt(type.elementType));
  if (!fields.some(({ type }) => needsIt(type))) return false;

  const [object, list, map, linkedMap, arrays] = [
    "java.lang.Object",
    "java.util.List",
    "java.util.Map",
    "java.util.LinkedHashMap",
    "java.util.Arrays",
  ].map((name) => imports.use(name));
  return code`
    /** Stands in for a value with byte arrays in it, which Java compares by identity. */
    private static ${object} content(${object} value) {
      if (value instanceof ${list}<?> list) {
        return list.stream().map(item -> content(item)).toList();
      }
      if (value instanceof ${map}<?, ?> map) {
        ${map}<${object}, ${object}> contents = new ${linkedMap}<>();
        map.forEach((key, item) -> contents.put(key, content(item)));
        return contents;
      }
      return value instanceof byte[] bytes ? ${arrays}.toString(bytes) : value;
    }
  `;
}

/** Whether a type is `byte[]`, or lists and maps that end in it. */
export function holdsBytes(type: Type): boolean {
  const inner = nonNull(type);
  if (inner.kind === "array" || inner.kind === "map") return holdsBytes(inner.elementType);
  return inner.kind === "bytes" && !inner.logicalType;
}

function equalsBody(name: string, tests: readonly string[]): string {
  if (tests.length === 0) return `return object instanceof ${name};`;
  const all = (group: readonly string[]) => group.join("\n    && ");
  if (tests.length <= GROUP) return `return ${all([`object instanceof ${name} other`, ...tests])};`;

  const groups = [];
  for (let start = 0; start < tests.length; start += GROUP) {
    groups.push(`same = ${all(["same", ...tests.slice(start, start + GROUP)])};`);
  }
  return code`
    if (!(object instanceof ${name} other)) {
      return false;
    }
    boolean same = true;
    ${groups}
    return same;
  `;
}

function isEqual({ field, type, variable }: Compared, imports: JavaImports): string {
  const mine = `this.${variable}`;
  const theirs = `other.${variable}`;
  switch (type) {
    case "boolean":
    case "int":
    case "long":
      return `${mine} == ${theirs}`;
    // With ==, a value that holds NaN would not equal itself.
    case "float":
      return `${imports.use("java.lang.Float")}.compare(${mine}, ${theirs}) == 0`;
    case "double":
      return `${imports.use("java.lang.Double")}.compare(${mine}, ${theirs}) == 0`;
    case "byte[]":
      return `${imports.use("java.util.Arrays")}.equals(${mine}, ${theirs})`;
    default:
      return holdsBytes(field.type)
        ? `${imports.use("java.util.Objects")}.equals(content(${mine}), content(${theirs}))`
        : `${imports.use("java.util.Objects")}.equals(${mine}, ${theirs})`;
  }
}

function valueOf(
  { field, type, variable }: Compared,
  method: "hashCode" | "toString",
  imports: JavaImports,
): string {
  const value = `this.${variable}`;
  if (type === "byte[]") return `${imports.use("java.util.Arrays")}.${method}(${value})`;
  return holdsBytes(field.type) ? `content(${value})` : value;
}
