/** Controls, and spaces other than the plain one: linters refuse them, and readers miss them. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|(?! )\p{Zs}/gu;

const SHORT_ESCAPES = new Map([["\n", "\\n"], ["\r", "\\r"], ["\t", "\\t"]]);

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield`
    .split(/\s+/),
);

/**
 * A valid Python name. A keyword gets a trailing `_`, and any other character becomes one. Two
 * leading underscores become one, since a class would rewrite such a name.
 *
 * ```ts
 * import { pythonIdentifier } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * deepStrictEqual(["from", "my-team"].map(pythonIdentifier), ["from_", "my_team"]);
 * ```
 */
export function pythonIdentifier(text: string): string {
  // Python reads names in this form, so two that differ only before it are the same.
  const name = text.normalize("NFKC").replace(/[^\p{XID_Continue}]|\p{Cf}/gu, "_")
    .replace(/^(?![\p{XID_Start}_])|^_+/u, "_");
  return KEYWORDS.has(name) ? `${name}_` : name;
}

/**
 * A Python string literal, on one line.
 *
 * ```ts
 * import { pythonString } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(pythonString('say "hi"\n'), `'say "hi"\\n'`);
 * ```
 */
export function pythonString(text: string): string {
  const escaped = escape(text);
  return text.includes('"') ? `'${escaped.replaceAll("'", "\\'")}'` : `"${escaped}"`;
}

/**
 * A docstring, which nothing in the text can end; `false` if there is no text.
 *
 * ```ts
 * import { pythonDocstring } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(pythonDocstring("In C:\\new"), '"""In C:\\\\new"""');
 * ```
 */
export function pythonDocstring(text: string | undefined): string | false {
  if (!text?.trim()) return false;
  const lines = text.trim().split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => escape(line.replace(/[\t\p{Zs}]/gu, " ").trimEnd()));
  const body = lines.join("\n").replace(/"(?="|$)/g, '\\"');
  return `"""${body}${lines.length > 1 ? "\n" : ""}"""`;
}

function escape(text: string): string {
  return text.replaceAll("\\", "\\\\").replace(INVISIBLE, (character) => {
    const point = character.codePointAt(0)!;
    const [letter, digits] = point < 0x100 ? ["x", 2] : point < 0x10000 ? ["u", 4] : ["U", 8];
    return SHORT_ESCAPES.get(character) ?? `\\${letter}${point.toString(16).padStart(digits, "0")}`;
  });
}
