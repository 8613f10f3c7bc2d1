import { z } from "zod";
import type { AnyGenerator, Config } from "./config.ts";

const callable = z.custom<() => never>((value) => typeof value === "function");
const texts = z.array(z.string());
const path = z.string()
  .refine(
    (text) => !/[\p{Cc}\u2028\u2029]/u.test(text),
    "holds a control character, since a backslash in double quotes escapes; write / instead",
  )
  .overwrite((text) => text.replaceAll("\\", "/"));
const paths = z.array(path);
const naming = z.union([z.string(), callable], "must be a text").optional();
const condition = z.union([z.string(), z.boolean(), callable], "must be a condition").optional();
const value: z.ZodType = z.lazy(() =>
  z.union(
    [z.string(), z.number(), z.boolean(), z.array(value), z.record(z.string(), value)],
    "must be a text, a number, a boolean, or a list or map of them",
  )
);

const generator = z.strictObject({
  path: path.min(1).optional(),
  use: z.custom<AnyGenerator>(
    (use) => typeof use === "object" && use !== null,
    "must be a generator that a script imported; to name one, write path",
  ).optional(),
  id: z.string().regex(
    /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u,
    'may hold letters, digits, "_", "-" and "."',
  )
    .optional(),
  options: z.record(z.string(), z.unknown()).optional(),
  templates: z.strictObject({
    namespace: naming,
    name: naming,
    fullname: naming,
    folder: naming,
    filename: naming,
  }).optional(),
  filters: z.strictObject({
    white: texts.optional(),
    black: texts.optional(),
    dependencies: z.boolean().optional(),
  }).optional(),
  conditions: z.strictObject({
    root: condition,
    owner: condition,
    dependent: condition,
    child: condition,
    record: condition,
    enum: condition,
    fixed: condition,
    schema: condition,
  }).optional(),
  overrides: z.string().optional(),
  postCall: z.union(
    [z.string(), callable, z.array(z.union([z.string(), callable]))],
    "must be a command, or a list of commands",
  ).optional(),
});

/** The shape of a config. */
export const configShape = z.strictObject({
  schemas: z.union([path, paths.min(1)], "must be a list of files, folders or globs"),
  importPaths: paths.optional(),
  roots: texts.optional(),
  values: z.record(z.string(), value).optional(),
  plugins: paths.optional(),
  generators: z.array(generator).optional(),
}) as z.ZodType<Config>;
