import { type LogicalType, type Type, z } from "@sofa/cli/template";

/** The options of the `python` generator. */
export interface PythonOptions {
  /** With `false`, a logical type is its underlying type. */
  readonly logicalTypes: boolean;
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<PythonOptions> = z.strictObject({
  logicalTypes: z.boolean().default(true),
});

/** The logical type of a type, if its values differ from those of the underlying type. */
export function conversionOf(type: Type, { logicalTypes }: PythonOptions): LogicalType | undefined {
  const logical = logicalTypes && "logicalType" in type ? type.logicalType : undefined;
  return logical?.endsWith("nanos") ? undefined : logical;
}
