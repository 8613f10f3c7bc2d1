/** Controls, and spaces other than the plain one: linters refuse them, and readers miss them. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|(?! )\p{Zs}/gu;

/** The width that generated lines keep to where they can. */
export const WIDTH = 100;

/** A string literal. */
export function quote(text: string): string {
  return visible(JSON.stringify(text));
}

/** Text as it stands inside a template literal. */
export function inBackticks(text: string): string {
  return visible(text.replace(/[\\`]|\$(?=\{)/g, "\\$&"));
}

/** A name as the key of a property in a type. */
export function key(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) || /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name)
    ? name
    : quote(name);
}

/** A name as a key in an object literal, where a plain `__proto__` would set the prototype. */
export function literalKey(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : key(name);
}

/** A doc comment, in which nothing ends the comment or is a tag; `false` if there is no text. */
export function docComment(text: string | undefined): string | false {
  if (!text?.trim()) return false;
  const lines = text.trim().split(/\r\n|[\n\r\u2028\u2029]/).map((line) =>
    visible(line.replace(/[\t\p{Zs}]/gu, " ").trimEnd())
      .replaceAll("*/", "*\\/")
      .replace(/(?<![\p{L}\p{N}])@/gu, "\\@")
  );
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}

/** Items between brackets: on one line if they are short, and else each on its own. */
export function list(open: string, items: readonly string[], close: string): string {
  const inline = items.join(", ");
  if (inline.length > WIDTH - 40 || inline.includes("\n")) {
    return `${open}\n${
      items.map((item) => `  ${item.replaceAll("\n", "\n  ")},\n`).join("")
    }${close}`;
  }
  const space = open.endsWith("{") && inline ? " " : "";
  return open + space + inline + space + close;
}

/** Lines, one level further in. */
export function indented(lines: readonly string[]): string {
  return lines.join("\n").replace(/^/gm, "  ");
}

/** Parts with a blank line between them. Those that are empty or `false` are left out. */
export function paragraphs(...parts: readonly (string | false)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** Splits a union type at the bars that are outside all brackets. */
export function alternatives(union: string): string[] {
  const branches = [""];
  let depth = 0;
  for (const character of union) {
    if ("{(<".includes(character)) depth++;
    if ("})>".includes(character)) depth--;
    if (character === "|" && depth === 0) branches.push("");
    else branches[branches.length - 1] += character;
  }
  return branches.map((branch) => branch.trim());
}

function visible(text: string): string {
  return text.replace(
    INVISIBLE,
    (character) =>
      character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
        .join(""),
  );
}
