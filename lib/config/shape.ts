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
const registry = z.strictObject({
  registry: z.string().describe("The URL of a schema registry."),
  subjects: texts.min(1).optional()
    .describe("The subjects to take. * stands for any text, and a leading ! leaves out."),
});
const schemaEntry = z.union([path, registry], "must be a path, or { registry, subjects }");
const naming = z.union([z.string(), callable], "must be a text").optional();
const condition = z.union([z.string(), z.boolean(), callable], "must be a condition").optional();
const value: z.ZodType = z.lazy(() =>
  z.union(
    [z.string(), z.number(), z.boolean(), z.array(value), z.record(z.string(), value)],
    "must be a text, a number, a boolean, or a list or map of them",
  )
);

const postCall = z.union(
  [z.string(), callable, z.array(z.union([z.string(), callable]))],
  "must be a command, or a list of commands",
);
const id = z.string().regex(
  /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u,
  'may hold letters, digits, "_", "-" and "."',
);

const generator = z.strictObject({
  path: path.min(1).optional()
    .describe("A built-in's name, a jsr: or npm: package, or a folder of templates."),
  use: z.custom<AnyGenerator>(
    (use) => typeof use === "object" && use !== null,
    "must be a generator that a script imported; to name one, write path",
  ).optional(),
  id: id.optional().describe("Its unique name in this config; by default the last part of path."),
  options: z.record(z.string(), z.unknown()).optional().describe("The generator's own options."),
  templates: z.strictObject({
    namespace: naming.describe("The generated namespace, such as {{schema.namespace}}.dto."),
    name: naming.describe("The generated name, such as {{schema.name}}Dto."),
    fullname: naming.describe("The generated name with its namespace."),
    folder: naming.describe("The folder of an entity's file, from the config's folder."),
    filename: naming.describe("The name of the file in that folder, such as {{name}}.java."),
  }).optional().describe("How it names entities and their files. Each key sees those above it."),
  filters: z.strictObject({
    white: texts.optional().describe("Only these; if it is empty, all."),
    black: texts.optional().describe("Never these."),
    dependencies: z.boolean().optional().describe("Also what the chosen ones refer to."),
  }).optional().describe("Which entities it generates, by Avro full names; * stands for any text."),
  conditions: z.strictObject({
    root: condition.describe("For a record that no other refers to."),
    owner: condition.describe("For a record with a list or map of records."),
    dependent: condition.describe("For a record that another has a list or map of."),
    child: condition.describe("For a record that is no root."),
    record: condition.describe("For a record that no other template takes."),
    enum: condition.describe("For an enum."),
    fixed: condition.describe("For a fixed type."),
    schema: condition.describe("For the template that runs once."),
  }).optional().describe("For each kind of template, a condition. False skips the entity."),
  overrides: z.string().optional()
    .describe(
      "The id of an earlier generator, whose names hold for what this one does not render.",
    ),
  postCall: postCall.optional()
    .describe("Commands to run if any of its files changed. They see {{files}} and {{changed}}."),
});

/** The shape of a config. Its descriptions are what editors show, through sofa.schema.json. */
export const configShape = z.strictObject({
  $schema: z.string().optional().describe("Where editors find this JSON Schema. SOFA ignores it."),
  schemas: z.union([path, z.array(schemaEntry).min(1)], "must be a list of files, folders or globs")
    .describe("The schemas, in any order: files, folders, globs or catalogs."),
  importPaths: paths.optional()
    .describe("Where to look for an IDL import that is not beside the file that imports it."),
  lenient: z.boolean().optional()
    .describe("Read, with a warning, what only older versions of Avro accept."),
  props: z.record(z.string(), z.record(z.string(), z.unknown()).nullable()).optional()
    .describe("Custom properties and aliases for types and fields, such as shop.Order.email."),
  roots: texts.optional()
    .describe("Full names of records that are roots although other records refer to them."),
  values: z.record(z.string(), value).optional()
    .describe("Values for naming and templates. Each may use those above it."),
  plugins: paths.optional().describe("Modules whose exported functions become {{ }} filters."),
  generators: z.array(generator).optional()
    .describe("The generators, in the order in which they run."),
}) as z.ZodType<Config>;
