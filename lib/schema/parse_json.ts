// Written by hand, since parsing is most of the time that a run takes to read its schemas, and
// libraries that keep positions take several times as long.

import type { Source, Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import type { Entry, JsonNode } from "./json_node.ts";
import { checkNesting, MAX_NESTING } from "./limits.ts";
import { strayHint } from "./stray_text.ts";

/** Finds a stretch of some JSON in the text that it is embedded in. */
export type Place = (offset: number, length: number) => Span;

/** What depends on what the JSON holds. */
export interface Content {
  /** Throws if this level is too deep. It is asked only beyond the levels of a schema file. */
  checkDepth(depth: number, at: Span): void;
  /** The message and the hint for a text with no JSON. */
  readonly empty: readonly [string, string];
  /** The hint for a text with more than one. */
  readonly several: string;
}

const SCHEMA_FILE: Content = {
  checkDepth: checkNesting,
  empty: ["The file is empty", "Write its content into it, or remove it."],
  several: "Put several types in one list: [{…}, {…}].",
};

const TAB = 9, LF = 10, CR = 13, SPACE = 32, QUOTE = 34, COMMA = 44, SLASH = 47, COLON = 58;
const OPEN_LIST = 91, BACKSLASH = 92, CLOSE_LIST = 93, OPEN_OBJECT = 123, CLOSE_OBJECT = 125;

const WORD = /[\w.+-]+/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LINE = /[^\n\r]*/y;
const CONSTANTS = new Map([["true", true], ["false", false], ["null", null]]);
const QUOTES_HINT = 'Put keys and strings in straight double quotes: "name".';

/** Parses JSON that may have comments and trailing commas. Throws at the first error. */
export function parseJson(source: Source, place?: Place): JsonNode {
  return new Parser(source, place, SCHEMA_FILE).document();
}

/** The same for a text that is no schema file. */
export function parseJsonAs(content: Content, source: Source): JsonNode {
  return new Parser(source, undefined, content).document();
}

class Parser {
  readonly #source: Source;
  readonly #text: string;
  readonly #place: Place | undefined;
  readonly #content: Content;
  #offset = 0;

  constructor(source: Source, place: Place | undefined, content: Content) {
    this.#source = source;
    this.#text = source.text;
    this.#place = place;
    this.#content = content;
  }

  document(): JsonNode {
    if (this.#peek() < 0) {
      const [message, hint] = this.#content.empty;
      fail(message, { at: this.#span(0, 0), hint });
    }
    const node = this.#value(1);
    if (this.#peek() < 0) return node;
    return this.#fail("text follows the end", this.#content.several);
  }

  #value(depth: number): JsonNode {
    const first = this.#peek();
    const source = this.#source;
    const offset = this.#offset;
    let node: JsonNode;
    if (first === QUOTE) {
      const value = this.#string();
      node = { kind: "string", source, offset, length: this.#offset - offset, value };
    } else if (first === OPEN_OBJECT) {
      const entries = this.#entries(depth);
      node = { kind: "object", source, offset, length: this.#offset - offset, entries };
    } else if (first === OPEN_LIST) {
      const items = this.#items(depth);
      node = { kind: "array", source, offset, length: this.#offset - offset, items };
    } else node = this.#word();
    return this.#place ? { ...node, ...this.#place(offset, node.length) } : node;
  }

  #entries(depth: number): Entry[] {
    const entries: Entry[] = [];
    const start = this.#open(depth);
    while (this.#goesOn(CLOSE_OBJECT, start, entries.length)) {
      if (this.#peek() !== QUOTE) this.#fail("expected a key", QUOTES_HINT);
      const key = this.#string();
      if (this.#peek() !== COLON) {
        this.#fail("expected a colon", "Put a colon between the key and its value.");
      }
      this.#offset++;
      entries.push({ key, value: this.#value(depth + 1) });
    }
    return entries;
  }

  #items(depth: number): JsonNode[] {
    const items: JsonNode[] = [];
    const start = this.#open(depth);
    while (this.#goesOn(CLOSE_LIST, start, items.length)) items.push(this.#value(depth + 1));
    return items;
  }

  #open(depth: number): number {
    if (depth > MAX_NESTING) this.#content.checkDepth(depth, this.#span(this.#offset, 1));
    return this.#offset++;
  }

  /** Takes what follows `count` members, and tells whether another is next. */
  #goesOn(close: number, start: number, count: number): boolean {
    let next = this.#peek();
    const separated = count === 0 || next === COMMA;
    if (count > 0 && separated) {
      this.#offset++;
      next = this.#peek();
    }
    if (next === close) {
      this.#offset++;
      return false;
    }
    if (next < 0 || next === CLOSE_LIST || next === CLOSE_OBJECT) {
      fail(`Invalid JSON: expected "${String.fromCharCode(close)}"`, {
        at: [this.#span(this.#offset, 1), this.#span(start, 1)],
        hint: `Close the ${close === CLOSE_LIST ? "list" : "object"} that starts here.`,
      });
    }
    return separated ||
      this.#fail("expected a comma", "Add a comma, or a closing bracket, before this.");
  }

  #string(): string {
    const text = this.#text;
    const start = this.#offset;
    let end = start + 1;
    let escaped = false;
    for (let code; (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (code === BACKSLASH) {
        escaped = true;
        ESCAPE.lastIndex = end++;
        if (ESCAPE.test(text)) continue;
        const cause = text[end] === "u" ? "\\u needs four hex digits" : "unknown escape";
        this.#fail(cause, "Write a backslash as \\\\.", end - 1, 2);
      } else if (!(code >= SPACE)) {
        if (code === LF || code === CR || end >= text.length) {
          const hint = "Close it, and write a line break as \\n.";
          this.#fail("the string never ends", hint, start, end - start);
        }
        this.#fail("a string holds a control character", "Write a tab as \\t.", end);
      }
    }
    this.#offset = end + 1;
    return escaped ? JSON.parse(text.slice(start, end + 1)) : text.slice(start + 1, end);
  }

  /** A number or a constant. */
  #word(): JsonNode {
    const source = this.#source;
    const offset = WORD.lastIndex = this.#offset;
    const word = WORD.test(this.#text) ? this.#text.slice(offset, WORD.lastIndex) : "";
    const { length } = word;
    this.#offset += length;
    const value = CONSTANTS.get(word);
    if (value !== undefined) return { kind: "constant", source, offset, length, value };
    if (NUMBER.test(word)) return { kind: "number", source, offset, length, value: exact(word) };

    const [cause, hint] = word === ""
      ? ["expected a value", "Add the value, or remove the comma before it."]
      : /^[\d.+-]|^NaN$|^Infinity$/.test(word)
      ? ["this is no number", 'Write a number like 12, -0.5 or 1e6, or the string "NaN".']
      : ["unexpected text", QUOTES_HINT];
    return this.#fail(cause, hint, offset, length);
  }

  /** Skips space and comments, and gives the code of the next character; -1 at the end. */
  #peek(): number {
    const text = this.#text;
    for (let offset = this.#offset; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code === SPACE || code === LF || code === TAB || code === CR) continue;
      const end = code === SLASH ? this.#commentEnd(offset) : offset;
      if (end === offset) {
        this.#offset = offset;
        return code;
      }
      offset = end - 1;
    }
    this.#offset = text.length;
    return -1;
  }

  #commentEnd(start: number): number {
    const text = this.#text;
    if (text[start + 1] === "*") {
      const end = text.indexOf("*/", start + 2);
      return end < 0
        ? this.#fail("the comment never ends", "Close it with */.", start, 2)
        : end + 2;
    }
    LINE.lastIndex = start;
    return text[start + 1] === "/" && LINE.test(text) ? LINE.lastIndex : start;
  }

  #span(offset: number, length: number): Span {
    return this.#place?.(offset, length) ?? { source: this.#source, offset, length };
  }

  #fail(cause: string, hint: string, offset = this.#offset, length = 1): never {
    const at = this.#span(offset, length);
    fail(`Invalid JSON: ${cause}`, { at, hint: strayHint(at) ?? hint });
  }
}

function exact(text: string): number | bigint {
  const value = Number(text);
  return !Number.isSafeInteger(value) && /^-?\d{1,400}$/.test(text) ? BigInt(text) : value;
}
