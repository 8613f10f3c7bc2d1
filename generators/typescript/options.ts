import { type LogicalType, type Type, z } from "@sofa/cli/template";

/** The options of the `typescript` generator. */
export interface TypeScriptOptions {
  /** `classes` have codecs, and `interfaces` are only the types. */
  readonly style: "classes" | "interfaces";
  /** `messages` have everything inline, and `entities` are the rows of tables. */
  readonly shape: "messages" | "entities";
  /** The type of a `long`. With `number`, one beyond 2^53 is an error. */
  readonly long: "bigint" | "number";
  /** With `false`, a logical type is its underlying type. */
  readonly logicalTypes: boolean;
  /** Whether each module also exports a zod schema. */
  readonly zod: boolean;
  /** Whether an unknown key is an error in constructors, `encode` and zod. */
  readonly strict?: boolean;
  /** What relative imports end in; by default `.ts`. */
  readonly importExtension?: ".ts" | ".js" | "none";
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<TypeScriptOptions> = z.strictObject({
  style: z.enum(["classes", "interfaces"]).optional(),
  shape: z.enum(["messages", "entities"]).default("messages"),
  long: z.enum(["bigint", "number"]).default("bigint"),
  logicalTypes: z.boolean().default(true),
  zod: z.boolean().default(false),
  strict: z.boolean().default(false),
  importExtension: z.enum([".ts", ".js", "none"]).default(".ts"),
}).refine(({ style, shape }) => style !== "classes" || shape !== "entities", {
  path: ["style"],
  error: 'Rows are plain objects, so the shape "entities" has only the style "interfaces"',
}).transform((given) => ({
  ...given,
  style: given.style ?? (given.shape === "entities" ? "interfaces" : "classes"),
}));

/** Whether records have plain JSON: its type, and what converts or checks it. */
export function hasJson({ style, shape, zod }: TypeScriptOptions): boolean {
  return style === "classes" || (zod && shape === "messages");
}

const CONVERTED = [
  "decimal",
  "big-decimal",
  "uuid",
  "date",
  "timestamp-millis",
  "duration",
] as const;

/** The logical type of a type, if its values differ from those of the underlying type. */
export function conversionOf(
  type: Type,
  { logicalTypes }: TypeScriptOptions,
): LogicalType & typeof CONVERTED[number] | undefined {
  if (!logicalTypes || !("logicalType" in type)) return undefined;
  return CONVERTED.find((name) => name === type.logicalType);
}
