import type { Type, UnionType } from "../../../model/types.ts";
import type { LogicalType, PrimitiveKind } from "../../../schema/types.ts";
import type { PythonImports } from "./imports.ts";

/** Choices in how Avro's values are held. The options of the `python` generator fit. */
export interface PythonMapping {
  /** With `false`, a logical type is its underlying type. */
  readonly logicalTypes?: boolean;
}

/** Nanoseconds stay numbers, since a `datetime` would round them. */
const LOGICAL: Readonly<Partial<Record<LogicalType, string>>> = {
  "decimal": "decimal.Decimal",
  "big-decimal": "decimal.Decimal",
  "uuid": "uuid.UUID",
  "date": "datetime.date",
  "time-millis": "datetime.time",
  "time-micros": "datetime.time",
  "timestamp-millis": "datetime.datetime",
  "timestamp-micros": "datetime.datetime",
  "local-timestamp-millis": "datetime.datetime",
  "local-timestamp-micros": "datetime.datetime",
  "duration": ".Duration",
};

const PLAIN: Readonly<Record<Exclude<PrimitiveKind, "null"> | "fixed", string>> = {
  boolean: "bool",
  int: "int",
  long: "int",
  float: "float",
  double: "float",
  bytes: "bytes",
  fixed: "bytes",
  string: "str",
};

/**
 * The Python annotation of an Avro type, whose imports it records. A union is `A | B`. Branches that
 * Python could not tell apart, such as `int` and `long`, are each a `Branch` that names its type.
 *
 * ```ts
 * import { PythonImports, pythonModules, pythonType, type Type } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const imports = new PythonImports(pythonModules([])[0]);
 * const type: Type = { kind: "map", elementType: { kind: "long", props: {} }, props: {} };
 * strictEqual(pythonType(type, imports), "dict[str, int]");
 * ```
 */
export function pythonType(
  type: Type,
  imports: PythonImports,
  mapping: PythonMapping = {},
): string {
  const logical = logicalClass(type, mapping)?.split(".");
  if (logical) {
    const [module, name] = logical;
    return module ? imports.use(module, name) : `${imports.support()}.${name}`;
  }
  const print = (part: Type) => pythonType(part, imports, mapping);
  switch (type.kind) {
    case "null":
      return "None";
    case "array":
      return `${imports.builtin("list")}[${print(type.elementType)}]`;
    case "map":
      return `${imports.builtin("dict")}[${imports.builtin("str")}, ${print(type.elementType)}]`;
    case "union": {
      const wrapped = pythonWrapped(type, mapping);
      const branches = type.types.filter(({ kind }) => kind !== "null").map((branch) =>
        wrapped.includes(branch) ? `${imports.support()}.Branch[${print(branch)}]` : print(branch)
      );
      if (type.nullable) branches.push("None");
      return [...new Set(branches)].join(" | ") || imports.use("typing", "NoReturn");
    }
    case "record":
    case "enum":
      return imports.type(type);
    default:
      return imports.builtin(PLAIN[type.kind]);
  }
}

/**
 * The branches of a union that share their Python class with another, and so are held in a `Branch`.
 *
 * ```ts
 * import { pythonWrapped, type Type } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const types = (["int", "long", "string"] as const).map((kind): Type => ({ kind, props: {} }));
 * deepStrictEqual(pythonWrapped({ kind: "union", types, nullable: false }), types.slice(0, 2));
 * ```
 */
export function pythonWrapped(union: UnionType, mapping: PythonMapping = {}): Type[] {
  const classOf = (type: Type) =>
    logicalClass(type, mapping) ?? PLAIN[type.kind as keyof typeof PLAIN] ?? type;
  const groups = Map.groupBy(union.types, classOf);
  return union.types.filter((type) => groups.get(classOf(type))!.length > 1);
}

function logicalClass(type: Type, { logicalTypes }: PythonMapping): string | undefined {
  const logical = logicalTypes !== false && "logicalType" in type && type.logicalType;
  return logical ? LOGICAL[logical] : undefined;
}
