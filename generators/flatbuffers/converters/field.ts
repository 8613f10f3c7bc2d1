import {
  type JavaProperty,
  type JavaRecordClass,
  javaString,
  nonNull,
  type RecordEntity,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import type { Stored } from "../slots/table.ts";
import type { Helper, Wire } from "../slots/wire.ts";
import type { ConverterFile } from "./classes.ts";
import { conversionOf, type Scalar } from "./plain.ts";

/** A field with all that its Java is written from. */
export interface JavaField extends Stored {
  readonly file: ConverterFile<RecordEntity>;
  readonly owner: JavaRecordClass;
  readonly property: JavaProperty;
}

/** The field's name for exceptions, and any text after it, as a Java string. */
export function labelOf({ file, field }: JavaField, rest = ""): string {
  return javaString(`${file.source.schema.name}.${field.name}${rest}`);
}

/** What follows `read` and `write` in the methods for a helper. */
export function methodOf(helper: Helper, { slot }: JavaField): string {
  return slot.stem + helper.path;
}

/** The scalar that a value is stored as, if it is one. */
export function scalarOf(wire: Wire, { file }: JavaField): Scalar | undefined {
  return wire.kind === "plain" ? conversionOf(nonNull(wire.type), file).scalar : undefined;
}

/** The Java record for one branch of a union. */
export function branchClass(union: Type, branch: Type, { owner }: JavaField): string {
  const { branches } = owner.unions.get(union as UnionType)!;
  return `${owner.type(union)}.${branches.find(({ type }) => type === branch)!.name}`;
}
