import type { Source, Span } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { StringNode } from "../json_node.ts";
import { checkNesting } from "../limits.ts";
import { strayHint } from "../stray_text.ts";

/** A word, literal or symbol of IDL. Keywords are words: their place says what they mean. */
export interface Token extends Span {
  readonly kind: "word" | "string" | "number" | "symbol" | "end";
  /** As it is written, so a name in backticks is never a keyword. */
  readonly text: string;
  /** The inside of the last doc comment between the token before and this one. */
  readonly doc: string | undefined;
}

const SPACE = /[ \t\n\r\f]*/y;
const LINE = /[^\n\r]*/y;
const PLAIN_WORD = /[A-Za-z_]\w*(?![\w.`\-\u0080-\uffff])/y;
const WORD_PART = /[\p{XID_Start}_]\p{XID_Continue}*|`[\p{XID_Start}_]\p{XID_Continue}*`/uy;
// All that could belong to a number, so that a wrong one is reported whole.
const NUMBER = /[+-](?:NaN|Infinity)|[+-]?\.?\d[\w.]*(?:(?<=[eEpP])[+-]\w*)?/y;
const STRING_STOP = /["\\\n\r]/g;
/** Old systems end a file with this character. */
const END_MARK = "\x1a";

/** The tokens of a source, one at a time. */
export class Tokens {
  /** The token that is to be taken next. */
  next: Token;
  readonly #source: Source;
  #offset = 0;
  #takenEnd = 0;
  #depth = 0;

  constructor(source: Source) {
    this.#source = source;
    this.next = this.#scan();
  }

  take(): Token {
    const token = this.next;
    this.#takenEnd = token.offset + token.length;
    this.next = this.#scan();
    return token;
  }

  /** Takes a keyword or symbol, if it is next. */
  accept(text: string): Token | undefined {
    return this.next.text === text ? this.take() : undefined;
  }

  /** Takes a keyword or symbol that must be next. */
  expect(text: string, hint?: string): Token {
    return this.accept(text) ?? this.unexpected(quote(text), hint ?? `Add ${quote(text)}.`);
  }

  /** Takes the semicolon that ends a statement. A missing one is marked where it belongs. */
  endStatement(): void {
    if (this.accept(";")) return;
    fail(`Invalid IDL: expected ";", but found ${this.#found()}`, {
      at: { source: this.#source, offset: this.#takenEnd, length: 1 },
      hint: strayHint(this.next) ?? 'End this with ";".',
    });
  }

  /** Takes a name, which may have dots and dashes in it. */
  name(what: string): StringNode {
    if (this.next.kind !== "word") this.unexpected(what, 'A name starts with a letter or "_".');
    const { source, offset, length, text } = this.take();
    return { kind: "string", source, offset, length, value: text.replaceAll("`", "") };
  }

  /** Takes items with commas between them, and perhaps after the last, and then `close`. */
  list<T>(close: string, item: () => T): T[] {
    checkNesting(++this.#depth, this.next);
    const items: T[] = [];
    while (!this.accept(close)) {
      items.push(item());
      if (!this.accept(",") && this.next.text !== close) {
        this.unexpected(`"," or ${quote(close)}`, "Add a comma, or close the list.");
      }
    }
    this.#depth--;
    return items;
  }

  /** Reads something one level deeper. */
  nested<T>(read: () => T): T {
    checkNesting(++this.#depth, this.next);
    const result = read();
    this.#depth--;
    return result;
  }

  /** The stretch from `start` to the last token that was taken. */
  since({ source, offset }: Span): Span {
    return { source, offset, length: this.#takenEnd - offset };
  }

  /** Fails, since the next token is not what is `expected`. */
  unexpected(expected: string, hint: string): never {
    fail(`Invalid IDL: expected ${expected}, but found ${this.#found()}`, {
      at: this.next,
      hint: strayHint(this.next) ?? hint,
    });
  }

  #found(): string {
    const { kind, text } = this.next;
    return kind === "end" ? "the end of the file" : kind === "string" ? "a string" : quote(text);
  }

  #scan(): Token {
    const doc = this.#skipSpaceAndComments();
    const source = this.#source;
    const offset = this.#offset;
    const first = source.text[offset];
    let kind: Token["kind"];
    if (first === undefined || first === END_MARK) kind = "end";
    else if (first === '"') kind = this.#skipString();
    else if (this.#skip(PLAIN_WORD)) kind = "word";
    else if (this.#skip(NUMBER)) kind = "number";
    else if (!"{}()[]<>,;:=?@".includes(first) && this.#skipWord()) kind = "word";
    else {
      kind = "symbol";
      this.#offset += source.text.codePointAt(offset)! > 0xffff ? 2 : 1;
    }
    const text = source.text.slice(offset, this.#offset);
    return { kind, source, offset, length: text.length, text, doc };
  }

  #skipSpaceAndComments(): string | undefined {
    const source = this.#source;
    let doc: string | undefined;
    for (;;) {
      this.#skip(SPACE);
      const offset = this.#offset;
      if (source.text.startsWith("//", offset)) this.#skip(LINE);
      else if (source.text.startsWith("/*", offset)) {
        const end = source.text.indexOf("*/", offset + 2);
        if (end < 0) {
          const at = { source, offset, length: 2 };
          fail("Invalid IDL: the comment never ends", { at, hint: "Close it with */." });
        }
        const isDoc = source.text[offset + 2] === "*" && end > offset + 2;
        if (isDoc) doc = source.text.slice(offset + 3, end);
        this.#offset = end + 2;
      } else return doc;
    }
  }

  #skipWord(): boolean {
    if (!this.#skip(WORD_PART)) return false;
    for (const { text } = this.#source; text[this.#offset] === "." || text[this.#offset] === "-";) {
      this.#offset++;
      if (this.#skip(WORD_PART)) continue;
      this.#offset--;
      break;
    }
    return true;
  }

  #skipString(): "string" {
    const source = this.#source;
    STRING_STOP.lastIndex = this.#offset + 1;
    let stop: string | undefined;
    while ((stop = STRING_STOP.exec(source.text)?.[0]) === "\\") STRING_STOP.lastIndex++;
    if (stop !== '"') {
      fail("Invalid IDL: the string never ends", {
        at: { source, offset: this.#offset, length: 1 },
        hint: "Close it, and write a line break as \\n.",
      });
    }
    this.#offset = STRING_STOP.lastIndex;
    return "string";
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    const found = pattern.test(this.#source.text);
    if (found) this.#offset = pattern.lastIndex;
    return found;
  }
}
