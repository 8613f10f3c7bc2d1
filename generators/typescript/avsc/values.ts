// What avsc holds the values of each type as, with its default options.

import {
  branchName,
  type FixedEntity,
  type PrimitiveType,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { type Scope, spell, type Spelling } from "../spelling.ts";
import { key } from "../text.ts";

/** The JavaScript type that avsc tells a branch by. */
const BUCKETS: Readonly<Record<Type["kind"], string>> = {
  null: "null",
  boolean: "boolean",
  int: "number",
  long: "number",
  float: "number",
  double: "number",
  bytes: "buffer",
  fixed: "buffer",
  string: "string",
  enum: "string",
  array: "array",
  map: "object",
  record: "object",
  union: "union",
};

/** Whether a union's values are `{ [branch]: value }`, because two branches look alike. */
export function isWrapped({ types }: UnionType): boolean {
  return new Set(types.map(({ kind }) => BUCKETS[kind])).size < types.length;
}

/** The type of what avsc reads; or of what it writes, where a field's default may be left out. */
export function avscValue(module: Scope, type: Type, use: "read" | "written" = "read"): string {
  const isRead = use === "read";
  const spelling: Spelling = {
    record: (type) => isRead ? module.imports.type(type) : module.companion(type, "Input"),
    scalar: (type) => scalar(module, type),
    array: (item) => `${isRead ? "" : "readonly "}${item}[]`,
    map: (item) => `{ ${isRead ? "" : "readonly "}[key: string]: ${item} }`,
    branch: (value, branch, union) =>
      isWrapped(union) ? `{ ${key(branchName(branch))}: ${value} }` : value,
  };
  return spell(module, type, spelling);
}

function scalar(module: Scope, { kind }: PrimitiveType | FixedEntity): string {
  switch (kind) {
    case "null":
    case "boolean":
    case "string":
      return kind;
    case "int":
    case "float":
    case "double":
      return "number";
    case "long": {
      const { avscLong } = module.options;
      return avscLong === "both" ? "number | bigint" : avscLong!;
    }
    case "bytes":
    case "fixed":
      return module.buffer();
  }
}
