const KEYWORDS = new Set(
  `_ abstract assert boolean break byte case catch char class const continue default do double else
  enum extends false final finally float for goto if implements import instanceof int interface long
  native new null package private protected public return short static strictfp super switch
  synchronized this throw throws transient true try void volatile while`.split(/\s+/),
);

const STRING_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

const DOC_ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  "@": "&#64;",
  "\\": "&#92;",
  "*/": "*&#47;",
};

/** A class file holds 65,535 bytes in one constant, and a character takes up to three. */
const LONGEST_CONSTANT = 21_845;

/**
 * A valid Java identifier: a keyword gets a trailing `_`, a leading digit a `_` before it, and any
 * character that Java does not allow becomes `_`. A valid identifier stays as it is.
 *
 * ```ts
 * import { javaIdentifier } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * deepStrictEqual(["class", "3-d", "total"].map(javaIdentifier), ["class_", "_3_d", "total"]);
 * ```
 */
export function javaIdentifier(name: string): string {
  const valid = /^[A-Za-z_]\w*$/.test(name)
    ? name
    : name.replace(/[^\p{L}\p{Nd}\p{Mn}\p{Mc}_$]/gu, "_").replace(/^(?![\p{L}_$])/u, "_");
  return KEYWORDS.has(valid) ? `${valid}_` : valid;
}

/**
 * A Java string literal in ASCII, with its quotes. A text that is too long for one constant becomes
 * an expression that joins several.
 *
 * ```ts
 * import { javaString } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(javaString('a "café"\n'), String.raw`"a \"caf\u00e9\"\n"`);
 * ```
 */
export function javaString(text: string): string {
  // Java and JSON quote printable ASCII alike.
  if (text.length <= LONGEST_CONSTANT && !/[^ -~]/.test(text)) return JSON.stringify(text);
  const head = text.slice(0, LONGEST_CONSTANT)
    .replace(/["\\]/g, "\\$&")
    .replace(/[^ -~]/g, (unit) => STRING_ESCAPES[unit] ?? unicodeEscape(unit));
  // The compiler would fold a + into one constant again.
  return text.length > LONGEST_CONSTANT
    ? `"${head}".concat(${javaString(text.slice(LONGEST_CONSTANT))})`
    : `"${head}"`;
}

/**
 * A Javadoc comment in ASCII that shows the text as it is: nothing in it is a tag, HTML or the
 * comment's end. Without a text it is an empty array, whose line `code` drops.
 *
 * ```ts
 * import { code, javadoc } from "@sofa/cli";
 * import { strictEqual, match } from "node:assert";
 *
 * match(javadoc("Less than <10>") as string, /Less than &lt;10&gt;/);
 * strictEqual(code`${javadoc(undefined)}`, "");
 * ```
 */
export function javadoc(text: string | undefined): string | readonly [] {
  const trimmed = text?.trim();
  if (!trimmed) return [];
  const lines = trimmed
    .replace(/[&<>@\\]|\*\//g, (found) => DOC_ESCAPES[found])
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd().replace(/[^\t -~]/g, unicodeEscape));
  if (lines.length === 1) return `/** ${lines[0]} */`;
  const rows = lines.map((line, index) =>
    line && ` ${lines[index - 1] === "" ? "<p>" : ""}${line}`
  );
  return `/**\n *${rows.join("\n *")}\n */`;
}

/** Java source that reads the same in every encoding. */
export function toAscii(source: string): string {
  return source.replace(/[\u0080-\uffff]/g, unicodeEscape);
}

function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
