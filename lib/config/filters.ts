import * as names from "../model/words.ts";

/** A `{{ }}` filter. It is given the value before the `|`, then its arguments. */
export type Filter = (value: unknown, ...args: unknown[]) => unknown;

/** The filters of a run, by name. */
export type Filters = ReadonlyMap<string, Filter>;

/** A value as text. Only what has one obvious text has any. */
export function textOf(value: unknown): string {
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return String(value);
  if (Array.isArray(value)) throw new Error("a list is no text; add | join(', ')");
  throw new Error(`${value && typeof value === "object" ? "an object" : value} is no text`);
}

function replace(value: unknown, ...args: unknown[]): string {
  const [first, second] = args;
  const pairs = args.length === 2
    ? new Map([[textOf(first), second]])
    : args.length === 1 && first instanceof Map
    ? first as Map<string, unknown>
    : undefined;
  if (!pairs) throw new Error("write replace('a', 'b') or replace({'a': 'b'})");
  let text = textOf(value);
  for (const [from, to] of pairs) text = text.replaceAll(from, () => textOf(to));
  return text;
}

function onText(change: (text: string) => string): Filter {
  return (value, ...args) => {
    if (args.length > 0) throw new Error("it takes no arguments");
    return change(textOf(value));
  };
}

/** The filters that every config has. */
export const BUILT_IN_FILTERS: Filters = new Map<string, Filter>([
  ["replace", replace],
  ["join", (value, separator = "") => [value].flat().map(textOf).join(textOf(separator))],
  ["upper", onText((text) => text.toUpperCase())],
  ["lower", onText((text) => text.toLowerCase())],
  ["default", (value, fallback = "") => (value ?? "") === "" ? fallback : value],
  ...Object.entries(names).map(([name, helper]) => [name, onText(helper)] as const),
]);
