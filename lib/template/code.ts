/** What {@link code} can print. */
export type CodeValue = string | number | bigint | boolean | readonly CodeValue[];

/** A line of a literal: its indent, and the texts around the values on it. */
interface Line {
  readonly indent: string;
  readonly texts: readonly string[];
  /** Whether it holds one value and nothing else. */
  readonly alone: boolean;
}

const layouts = new WeakMap<TemplateStringsArray, readonly Line[]>();

/**
 * A template literal that is laid out like its output. It strips the common indent and the first
 * and last blank line, indents a value of several lines to its place, puts the items of an array on
 * lines of their own, and drops a line that holds only `false` or an empty array.
 *
 * ```ts
 * import { code } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const deprecated = false;
 * const text = code`
 *   ${deprecated && "@Deprecated"}
 *   class Point {
 *     ${["x", "y"].map((name) => `int ${name};`)}
 *   }
 * `;
 * strictEqual(text, "class Point {\n  int x;\n  int y;\n}");
 * ```
 *
 * @throws {TypeError} for `undefined`, `null`, `NaN` and objects, which are slips, not text.
 */
export function code(literal: TemplateStringsArray, ...values: readonly CodeValue[]): string {
  let lines = layouts.get(literal);
  if (!lines) layouts.set(literal, lines = layOut(literal));

  let result: string | undefined;
  let next = 0;
  for (const { indent, texts, alone } of lines) {
    let line = texts[0];
    if (alone) {
      const value = values[next++];
      const text = value === false ? undefined : print(value, result ?? "");
      if (text === undefined) continue;
      line = indentLines(text, indent, true);
    } else {
      for (let index = 1; index < texts.length; index++) {
        line += indentLines(print(values[next++], line) ?? "", indent, false) + texts[index];
      }
    }
    result = result === undefined ? line : `${result}\n${line}`;
  }
  return result ?? "";
}

/** The text of a value; `undefined` for an array with nothing to print. */
function print(value: unknown, before: string): string | undefined {
  if (typeof value === "string") return value;
  if (Array.isArray(value)) {
    let text: string | undefined;
    for (const item of value) {
      const line = item === false ? undefined : print(item, before);
      if (line !== undefined) text = text === undefined ? line : `${text}\n${line}`;
    }
    return text;
  }
  const isNumber = typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value));
  if (isNumber || typeof value === "boolean") return String(value);

  const what = typeof value === "function"
    ? "a function"
    : value !== null && typeof value === "object"
    ? "an object"
    : String(value);
  const place = before.trim() && ` after ${JSON.stringify(before.trim().slice(-40))}`;
  throw new TypeError(`code cannot print ${what}${place}`);
}

/** Blank lines stay empty, so that no line ends in spaces. */
function indentLines(text: string, indent: string, firstToo: boolean): string {
  if (!indent || !text) return text;
  // Most of what is generated passes here several times, and `replace` takes twice as long.
  let result = firstToo && text[0] !== "\n" ? indent : "";
  let start = 0;
  for (let next = text.indexOf("\n") + 1; next > 0; next = text.indexOf("\n", next) + 1) {
    if (next === text.length || text[next] === "\n") continue;
    result += text.slice(start, next) + indent;
    start = next;
  }
  return result + text.slice(start);
}

function layOut(literal: TemplateStringsArray): Line[] {
  const rows: string[][] = [[]];
  literal.raw.forEach((raw, index) => {
    // An escape that JavaScript does not know, such as \user, leaves only the raw text.
    const [first, ...others] = (literal[index] ?? raw).split("\n");
    rows[rows.length - 1].push(first);
    for (const text of others) rows.push([text]);
  });

  const isBlank = (row: readonly string[]) => row.length === 1 && row[0].trim() === "";
  const indentOf = (row: readonly string[]) => /^[ \t]*/.exec(row[0])![0];
  // Text that follows the backtick at once has no indent to measure.
  const opening = rows.length > 1 && isBlank(rows[0]) ? undefined : rows[0];
  if (!opening) rows.shift();
  if (rows.at(-1) !== opening && isBlank(rows.at(-1)!)) rows.pop();
  const measured = rows.filter((row) => row !== opening && !isBlank(row));
  const common = Math.min(...measured.map((row) => indentOf(row).length));

  return rows.map((row) => {
    const start = row === opening ? row[0] : isBlank(row) ? "" : row[0].slice(common);
    const texts = [start, ...row.slice(1)];
    const alone = texts.length === 2 && texts.every((text) => text.trim() === "");
    return { indent: indentOf(texts), texts, alone };
  });
}
