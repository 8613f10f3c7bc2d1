import { type JavaProperty, nonNull, type Type } from "@sofa/cli/template";

/** A field with all that the parts of its class print about it. */
export interface Property extends JavaProperty {
  /** Its Java type. */
  readonly type: string;
  /** The class that stands for that type, if it is a primitive. */
  readonly box?: string;
  /** The Java type that its adder takes, if it has one. */
  readonly itemType?: string;
}

/** The class that implements a list or a map; `undefined` for any other type. */
export function collectionOf(type: Type): string | undefined {
  const { kind } = nonNull(type);
  if (kind === "array") return "java.util.ArrayList";
  return kind === "map" ? "java.util.LinkedHashMap" : undefined;
}
