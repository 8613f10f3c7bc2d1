// How each type that needs no helper table is converted: scalars, logical types and named types.

import { javaClass, type RecordEntity, type Type } from "@sofa/cli/template";
import type { ConverterFile } from "./classes.ts";

/** The scalars of FlatBuffers, as the methods of Java call them. */
export type Scalar = "Boolean" | "Int" | "Long" | "Float" | "Double";

/** Java expressions that convert one type. */
export interface Conversion {
  /** What it is stored as; absent for what is stored apart, at an offset. */
  readonly scalar?: Scalar;
  /** From the Java value to the scalar, or to the offset at which `out` wrote it. */
  write(value: string): string;
  /** From the scalar, or else from a `FlatReader.Value`, to the Java value. */
  read(stored: string): string;
}

const SCALARS = {
  boolean: "Boolean",
  int: "Int",
  long: "Long",
  float: "Float",
  double: "Double",
} as const;

const PER_SECOND = { millis: "1_000", micros: "1_000_000", nanos: "1_000_000_000" } as const;

/** The conversion of a type that is neither null, a list, a map nor a union. */
export function conversionOf(type: Type, file: ConverterFile<RecordEntity>): Conversion {
  switch (type.kind) {
    case "record":
      return {
        write: (value) => `${file.converterOf(type)}.write(out, ${value})`,
        read: (stored) => `${file.converterOf(type)}.read(${stored}.asTable())`,
      };
    case "enum":
      return {
        scalar: "Int",
        write: (value) => `${file.converterOf(type)}.toNumber(${value})`,
        read: (number) => `${file.converterOf(type)}.fromNumber(${number})`,
      };
    case "boolean":
    case "int":
    case "long":
    case "float":
    case "double":
      return { scalar: SCALARS[type.kind], ...time(type.logicalType, file) };
    case "string":
      return type.logicalType === "uuid"
        ? {
          write: (value) => `out.string(${value}.toString())`,
          read: (stored) =>
            `${file.imports.use("java.util.UUID")}.fromString(${stored}.asString())`,
        }
        : calls("string", "asString()");
    case "bytes":
    case "fixed": {
      const { logicalType, precision, scale = 0 } = type;
      if (logicalType === "uuid") return calls("uuid", "asUuid()");
      if (logicalType === "big-decimal") return calls("bigDecimal", "asBigDecimal()");
      if (logicalType === "decimal") {
        const size = type.kind === "fixed" ? type.size : 1;
        return calls("decimal", `asDecimal(${scale})`, `, ${precision}, ${scale}, ${size}`);
      }
      if (type.kind !== "fixed") return calls("bytes", "asBytes()");
      const fixed = javaClass(type, file.imports)!;
      return {
        write: (value) => `out.bytes(${fixed.toBytes(value)})`,
        read: (stored) => fixed.fromBytes(`${stored}.asBytes()`),
      };
    }
    default:
      throw new TypeError(`A ${type.kind} has no plain conversion`);
  }
}

function calls(writer: string, reader: string, more = ""): Conversion {
  return {
    write: (value) => `out.${writer}(${value}${more})`,
    read: (stored) => `${stored}.${reader}`,
  };
}

/** Dates and times are counts, as in Avro. Any other number stays as it is. */
function time(logicalType: string | undefined, file: ConverterFile<RecordEntity>): Conversion {
  if (!logicalType) return { write: (value) => value, read: (number) => number };
  const use = (name: string) => file.imports.use(`java.${name}`);
  if (logicalType === "date") {
    return {
      write: (value) => `${use("lang.Math")}.toIntExact(${value}.toEpochDay())`,
      read: (days) => `${use("time.LocalDate")}.ofEpochDay(${days})`,
    };
  }
  if (logicalType.startsWith("time-")) {
    const nanos = logicalType === "time-millis" ? "1_000_000L" : "1_000L";
    return {
      write: (value) =>
        logicalType === "time-millis"
          ? `(int) (${value}.toNanoOfDay() / ${nanos})`
          : `${value}.toNanoOfDay() / ${nanos}`,
      read: (count) =>
        `${use("time.LocalTime")}.ofNanoOfDay(${
          use("lang.Math")
        }.multiplyExact(${count}, ${nanos}))`,
    };
  }
  const perSecond = PER_SECOND[logicalType.split("-").at(-1) as keyof typeof PER_SECOND];
  const method = logicalType.startsWith("local-") ? "localDateTime" : "instant";
  return {
    write: (value) => `${file.shared("FlatWriter")}.count(${value}, ${perSecond})`,
    read: (count) => `${file.shared("FlatReader")}.${method}(${count}, ${perSecond})`,
  };
}

/** The bytes that an item of a vector takes. */
export function widthOf(scalar: Scalar | undefined): number {
  return scalar === "Boolean" ? 1 : scalar === "Long" || scalar === "Double" ? 8 : 4;
}
