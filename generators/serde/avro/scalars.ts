import type { FixedEntity, LogicalType, PrimitiveType } from "@sofa/cli/template";

/** How `AvroInput` and `AvroOutput` handle a type that is a primitive or a class of the JDK. */
export interface Scalar {
  /** What follows `read` and `write` in the names of their methods. */
  readonly method: string;
  /** What the method of the input takes. */
  readonly read: readonly (string | number)[];
  /** What that of the output takes between the value and the field. */
  readonly write: readonly (string | number)[];
}

const KINDS = {
  null: "Null",
  boolean: "Boolean",
  int: "Int",
  long: "Long",
  float: "Float",
  double: "Double",
  bytes: "Bytes",
  string: "String",
} as const;

/** The methods for a type; `undefined` for a fixed type that has a class of its own. */
export function scalarOf(type: PrimitiveType | FixedEntity): Scalar | undefined {
  const alike = (method: string, ...given: string[]) => ({ method, read: given, write: given });
  const fixed = type.kind === "fixed" ? "Fixed" : "";
  switch (type.logicalType) {
    case "decimal": {
      const { precision = 0, scale = 0 } = type;
      const size = type.kind === "fixed" ? [type.size] : [];
      return {
        method: `${fixed}Decimal`,
        read: [...size, scale],
        write: [...size, precision, scale],
      };
    }
    case "big-decimal":
      return alike("BigDecimal");
    case "uuid":
      return alike(`${fixed}Uuid`);
    case "date":
      return alike("Date");
    case "time-millis":
    case "time-micros":
      return alike("Time", unitOf(type.logicalType));
    case "timestamp-millis":
    case "timestamp-micros":
    case "timestamp-nanos":
      return alike("Timestamp", unitOf(type.logicalType));
    case "local-timestamp-millis":
    case "local-timestamp-micros":
    case "local-timestamp-nanos":
      return alike("LocalTimestamp", unitOf(type.logicalType));
    case "duration":
    case undefined:
      return type.kind === "fixed" ? undefined : alike(KINDS[type.kind]);
  }
}

/** The constant of `AvroSerde` for the unit that ends a logical type's name. */
function unitOf(logicalType: LogicalType): string {
  return logicalType.split("-").at(-1)!.toUpperCase();
}
