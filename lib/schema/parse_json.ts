import { printParseErrorCode, visit } from "jsonc-parser";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import type { Entry, JsonNode } from "./json_node.ts";
import { checkNesting } from "./limits.ts";
import { strayHint } from "./stray_text.ts";

const CAUSES: Record<string, readonly [cause: string, hint: string]> = {
  InvalidSymbol: ["unexpected text", 'Put keys and strings in straight double quotes: "name".'],
  InvalidNumberFormat: ["this is no number", "Write a number like 12, -0.5 or 1e6."],
  PropertyNameExpected: ["expected a key", "Add a key in double quotes, or remove the comma."],
  ValueExpected: ["expected a value", "Add the value, or remove the comma before it."],
  ColonExpected: ["expected a colon", "Put a colon between the key and its value."],
  CommaExpected: ["expected a comma", "Add a comma, or a closing bracket, before this."],
  CloseBraceExpected: ['expected "}"', "Close the object."],
  CloseBracketExpected: ['expected "]"', "Close the list."],
  EndOfFileExpected: ["text follows the end", "Put several types in one list: [{…}, {…}]."],
  UnexpectedEndOfComment: ["the comment never ends", "Close it with */."],
  UnexpectedEndOfString: ["the string never ends", "Close it, and write a line break as \\n."],
  UnexpectedEndOfNumber: ["the number is cut short", "Add a digit."],
  InvalidUnicode: ["\\u needs four hex digits", "Write a backslash as \\\\."],
  InvalidEscapeCharacter: ["unknown escape", "Write a backslash as \\\\."],
  InvalidCharacter: ["a string holds a control character", "Write a tab as \\t."],
};

type Container =
  & { source: Source; offset: number; length: number }
  & ({ kind: "object"; entries: Entry[] } | { kind: "array"; items: JsonNode[] });

/**
 * Parses JSON that may have comments and trailing commas. Throws at the first error. For JSON that
 * is embedded in another text, `place` finds a stretch of it there.
 */
export function parseJson(
  source: Source,
  place = (offset: number, length: number): Span => ({ source, offset, length }),
): JsonNode {
  const top: JsonNode[] = [];
  const open: Container[] = [];
  let key = "";

  function add(value: JsonNode): void {
    const parent = open[open.length - 1];
    if (!parent) top.push(value);
    else if (parent.kind === "array") parent.items.push(value);
    else parent.entries.push({ key, value });
  }

  function begin(node: Container): void {
    checkNesting(open.length + 1, node);
    add(node);
    open.push(node);
  }

  function end(offset: number): void {
    const node = open.pop()!;
    node.length = place(offset + 1, 0).offset - node.offset;
  }

  visit(source.text, {
    onObjectBegin: (offset) => begin({ kind: "object", ...place(offset, 1), entries: [] }),
    onArrayBegin: (offset) => begin({ kind: "array", ...place(offset, 1), items: [] }),
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty: (name) => void (key = name),
    onLiteralValue(value: string | number | boolean | null, offset, length) {
      const at = place(offset, length);
      if (typeof value === "string") add({ kind: "string", ...at, value });
      else if (typeof value !== "number") add({ kind: "constant", ...at, value });
      else {
        const exact = exactNumber(source.text.slice(offset, offset + length));
        add({ kind: "number", ...at, value: exact });
      }
    },
    onError(code, offset, length) {
      const [cause, hint] = CAUSES[printParseErrorCode(code)] ?? CAUSES.InvalidSymbol;
      const at = place(offset, length);
      fail(`Invalid JSON: ${cause}`, { at, hint: strayHint(at) ?? hint });
    },
  }, { allowTrailingComma: true, allowEmptyContent: true });

  return top[0] ?? fail("The file is empty", {
    at: place(0, 0),
    hint: "Write JSON into it, or remove it.",
  });
}

function exactNumber(text: string): number | bigint {
  const value = Number(text);
  return !Number.isSafeInteger(value) && /^-?\d{1,400}$/.test(text) ? BigInt(text) : value;
}
