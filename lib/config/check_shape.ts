import type { z } from "zod";
import type { Report } from "../diagnostics/report.ts";
import { nearest, quote, suggest } from "../diagnostics/suggest.ts";
import { type KeyPath, type Locate, spellPath } from "./config_source.ts";

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "a map of keys",
  record: "a map of keys",
  string: "a text",
};

/** Checks the part of a config at `path` against a zod schema, and reports what does not fit. */
export function checkShape<T>(
  shape: z.ZodType<T>,
  data: unknown,
  { path: start, locate }: { readonly path: KeyPath; readonly locate: Locate },
  report: Report,
): T | undefined {
  // Each shape is used once or twice, which does not pay for zod's compiling it.
  const result = shape.safeParse(data, { reportInput: true, jitless: true });
  if (result.success) return result.data;

  for (const issue of result.error.issues.flatMap(withinUnion)) {
    const path = [...start, ...issue.path];
    const name = path.length > 0 ? quote(spellPath(path)) : "The config";
    const at = locate(path);
    if (issue.code === "unrecognized_keys") {
      const known = knownKeys(shape, issue.path).filter((key) => key !== "$schema");
      for (const key of issue.keys) {
        report.error(`Unknown key ${quote(key)}${path.length ? ` in ${spellPath(path)}` : ""}`, {
          at: locate([...path, key], "key"),
          hint: belongsBelow(key, known, shape, issue.path) ?? suggest(key, known) ?? "Remove it.",
        });
      }
    } else if (issue.input === undefined && issue.path.length > 0) {
      report.error(`${name} is missing`, { at, hint: `Add the key "${String(path.at(-1))}".` });
    } else if (issue.code === "invalid_type") {
      const wanted = TYPE_NAMES[issue.expected] ?? issue.expected;
      const hint = respell(issue.expected, issue.input, knownKeys(shape, issue.path));
      report.error(`${name} must be ${wanted}, not ${describe(issue.input)}`, { at, hint });
    } else if (issue.code === "invalid_value") {
      const hint = suggest(String(issue.input), issue.values.map(String));
      report.error(`${name} cannot be ${describe(issue.input)}`, { at, hint });
    } else if (issue.code === "too_small" && issue.minimum === 1 && issue.origin !== "number") {
      report.error(`${name} cannot be empty`, { at });
    } else {
      // Our own messages go on from the name; zod's are sentences.
      report.error(`${name}${/^[a-z]/.test(issue.message) ? "" : ":"} ${issue.message}`, { at });
    }
  }
}

/** If a union has a map of keys among its forms, and that was meant: what is wrong inside it. */
function withinUnion(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union") return [issue];
  const isOfKeys = ({ code, path }: z.core.$ZodIssue) =>
    code === "unrecognized_keys" || path.some((key) => typeof key === "string");
  const meant = issue.errors.map((form) => form.flatMap(withinUnion))
    .find((form) => form.some(isOfKeys));
  return meant?.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

/** A hint for a key that is known one level further in, as after a slip in the indent. */
function belongsBelow(key: string, known: string[], shape: z.ZodType, path: KeyPath) {
  const parent = known.find((other) =>
    [[other], [other, 0]].some((below) => knownKeys(shape, [...path, ...below]).includes(key))
  );
  return parent && !nearest(key, known) ? `It belongs under ${quote(parent)}.` : undefined;
}

/** A hint for one value in place of a list, or a text in place of a map with these `keys`. */
function respell(expected: string, input: unknown, keys: readonly string[]): string | undefined {
  if (expected === "array") {
    return typeof input === "string"
      ? `Write [${quote(input)}].`
      : 'Put the items in [ ], or in YAML start each with "- ".';
  }
  if (typeof input === "string" && keys.includes("path")) return `Write { path: ${quote(input)} }.`;
  return keys.length > 0
    ? `Its keys are: ${keys.filter((key) => key !== "$schema").join(", ")}.`
    : undefined;
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value === null || value === undefined) return "empty";
  return Array.isArray(value) ? "a list" : typeof value === "object" ? "a map" : String(value);
}

interface Definition {
  readonly shape?: Record<string, z.ZodType>;
  readonly innerType?: z.ZodType;
  readonly in?: z.ZodType;
  readonly element?: z.ZodType;
  readonly valueType?: z.ZodType;
  readonly options?: readonly z.ZodType[];
}

/** The keys that a zod schema names for the map at `path`. */
export function knownKeys(shape: z.ZodType | undefined, path: KeyPath): string[] {
  const definition = shape?.def as Definition | undefined;
  if (!definition) return [];
  const wrapped = definition.innerType ?? definition.in;
  if (wrapped) return knownKeys(wrapped, path);
  if (definition.options) return definition.options.flatMap((form) => knownKeys(form, path));
  if (path.length === 0) return Object.keys(definition.shape ?? {});
  const next = definition.shape?.[String(path[0])] ?? definition.element ?? definition.valueType;
  return knownKeys(next, path.slice(1));
}
