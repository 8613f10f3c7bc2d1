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
  /** With `avsc`, the types are those of avsc's values, and each has an avsc `Type`. */
  readonly values?: "sofa" | "avsc";
  /** What `long` comes to with avsc. Left out, it is `both`: a `bigint` only beyond 2^53. */
  readonly avscLong?: "bigint" | "number" | "both";
  /** Whether each root also gets a store, which keeps its messages in their tables. */
  readonly store?: boolean;
  /** What relative imports end in; by default `.ts`. */
  readonly importExtension?: ".ts" | ".js" | "none";
}

/** Checks the options, and gives their defaults. */
export const options: z.ZodType<TypeScriptOptions> = z.strictObject({
  style: z.enum(["classes", "interfaces"]).optional(),
  shape: z.enum(["messages", "entities"]).default("messages"),
  long: z.enum(["bigint", "number"]).optional(),
  logicalTypes: z.boolean().optional(),
  zod: z.boolean().default(false),
  strict: z.boolean().default(false),
  values: z.enum(["sofa", "avsc"]).default("sofa"),
  store: z.boolean().default(false),
  importExtension: z.enum([".ts", ".js", "none"]).default(".ts"),
}).refine(({ style, shape }) => style !== "classes" || shape !== "entities", {
  path: ["style"],
  error: 'Rows are plain objects, so the shape "entities" has only the style "interfaces"',
}).refine(
  ({ values, style, shape }) => values !== "avsc" || (style !== "classes" && shape !== "entities"),
  {
    path: ["values"],
    error:
      'The values of avsc are plain messages, so they take neither the style "classes" nor the shape "entities"',
  },
).refine(({ values, logicalTypes }) => values !== "avsc" || !logicalTypes, {
  path: ["logicalTypes"],
  error: "avsc reads and writes the underlying types, so leave out logicalTypes",
}).refine(
  ({ store, style, shape, values }) =>
    !store || (style !== "interfaces" && shape !== "entities" && values !== "avsc"),
  {
    path: ["store"],
    error: 'A store needs the classes of messages. Give it a "typescript" generator of its own',
  },
).transform((given) => ({
  ...given,
  style: given.style ??
    (given.shape === "entities" || given.values === "avsc" ? "interfaces" : "classes"),
  long: given.long ?? "bigint",
  logicalTypes: given.logicalTypes ?? given.values !== "avsc",
  ...given.values === "avsc" && { avscLong: given.long ?? "both" as const },
}));

/** Whether records have plain JSON: its type, and what converts or checks it. */
export function hasJson({ style, shape, values, zod }: TypeScriptOptions): boolean {
  return style === "classes" || (zod && shape === "messages" && values !== "avsc");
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
