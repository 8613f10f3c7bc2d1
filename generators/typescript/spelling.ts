import {
  branchName,
  type Entity,
  type FixedEntity,
  nonNull,
  type PrimitiveType,
  type RecordEntity,
  type TsImports,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import type { Companion } from "./naming.ts";
import type { TypeScriptOptions } from "./options.ts";
import { alternatives, quote } from "./text.ts";

/** What spelling a type needs of the module that it stands in. */
export interface Scope {
  readonly options: TypeScriptOptions;
  readonly imports: TsImports;
  type(type: Type): string;
  companion(entity: Entity, kind: Companion): string;
  buffer(): string;
}

/** A family of TypeScript types for Avro's, other than those of `tsType`. */
export interface Spelling {
  record(type: RecordEntity): string;
  scalar(type: PrimitiveType | FixedEntity): string;
  /** The item comes in parentheses if it needs them. */
  array(item: string): string;
  map(item: string): string;
  /** One branch of a union of several types; by default `{ type, value }`. */
  branch?(value: string, branch: Type, union: UnionType): string;
}

/** A type in such a family. An enum is the same in all. */
export function spell(module: Scope, type: Type, spelling: Spelling): string {
  const inner = (type: Type) => spell(module, type, spelling);
  switch (type.kind) {
    case "record":
      return spelling.record(type);
    case "enum":
      return module.imports.type(type);
    case "array": {
      const item = inner(type.elementType);
      const isBare = alternatives(item).length === 1 && !item.startsWith("readonly ");
      return spelling.array(isBare ? item : `(${item})`);
    }
    case "map":
      return spelling.map(inner(type.elementType));
    case "union": {
      const { branch = tagged } = spelling;
      const branches = nonNull(type) !== type ? [inner(nonNull(type))] : type.types
        .filter(({ kind }) => kind !== "null")
        .map((each) => branch(inner(each), each, type));
      return [...branches, ...type.nullable ? ["null"] : []].join(" | ") || "never";
    }
    default:
      return spelling.scalar(type);
  }
}

/** The type of what can be written: a record may be a plain object. */
export function inputOf(module: Scope, type: Type): string {
  return spell(module, type, {
    record: (type) => module.companion(type, "Input"),
    scalar: (type) => module.type(type),
    array: (item) => `readonly ${item}[]`,
    map: (item) => `${module.imports.global("Map")}<string, ${item}>`,
  });
}

function tagged(value: string, branch: Type): string {
  return `{ type: ${quote(branchName(branch))}; value: ${value} }`;
}
