// The syntax of `{{ }}` expressions and conditions.

import { quote } from "../diagnostics/suggest.ts";
import { MAX_NESTING } from "../schema/limits.ts";

/** Where a part of an expression stands in its text. */
export interface Range {
  readonly offset: number;
  readonly length: number;
}

/** A parsed expression. */
export type Expression =
  | { readonly kind: "literal"; readonly value: string | number | boolean }
  | { readonly kind: "name"; readonly path: readonly string[]; readonly at: Range }
  | {
    readonly kind: "pairs";
    readonly pairs: readonly (readonly [Expression, Expression])[];
    readonly at: Range;
  }
  | { readonly kind: "filtered"; readonly input: Expression; readonly calls: readonly Call[] }
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "==" | "!=" | "and" | "or"; readonly operands: readonly Expression[] };

/** A filter with its arguments. */
export interface Call {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly at: Range;
}

/** A text with `{{ }}` in it, as plain texts and expressions in turn. */
export type Pattern = readonly (string | { readonly expression: Expression; readonly at: Range })[];

/** A wrong expression. The caller knows where its text stands in the config. */
export class ExpressionError extends Error {
  constructor(message: string, readonly at: Range, readonly hint?: string) {
    super(message);
  }
}

/** Parses a text with `{{ }}` in it. */
export function parsePattern(text: string): Pattern {
  const parts: Pattern[number][] = [];
  let done = 0;
  for (let open = text.indexOf("{{"); open >= 0; open = text.indexOf("{{", done)) {
    if (open > done) parts.push(text.slice(done, open));
    const parser = new Parser(text, open + 2);
    const expression = parser.filtered();
    done = parser.expect("}}");
    parts.push({ expression, at: { offset: open, length: done - open } });
  }
  if (done < text.length) parts.push(text.slice(done));
  return parts;
}

/** Parses a condition. It needs no `{{ }}` around it, but may have them. */
export function parseCondition(text: string): Expression {
  const parser = new Parser(text, 0);
  const wrapped = parser.accept("{{");
  const expression = parser.or();
  if (wrapped) parser.expect("}}");
  parser.expectEnd();
  return expression;
}

const SPACE = /\s*/y;
const NAME = /[\p{L}_$][\p{L}\p{N}_$-]*(?:\.[\p{L}\p{N}_$-]+)*/uy;
const NUMBER = /-?\d+(?:\.\d+)?/y;
const STRING = /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"/y;

class Parser {
  readonly #text: string;
  #offset: number;
  #depth = 0;

  constructor(text: string, offset: number) {
    this.#text = text;
    this.#offset = offset;
  }

  or(): Expression {
    return this.#chain("or", () => this.#chain("and", () => this.#not()));
  }

  filtered(): Expression {
    const input = this.#primary();
    const calls: Call[] = [];
    while (this.accept("|")) {
      const name = this.#match(NAME) ?? this.#fail("the name of a filter");
      const at = this.#rangeOf(name);
      calls.push({
        name,
        at,
        args: this.accept("(") ? this.#list(")", () => this.filtered()) : [],
      });
    }
    return calls.length > 0 ? { kind: "filtered", input, calls } : input;
  }

  accept(symbol: string): boolean {
    this.#skipSpace();
    const found = this.#text.startsWith(symbol, this.#offset);
    if (found) this.#offset += symbol.length;
    return found;
  }

  /** Consumes a symbol, and gives the offset after it. */
  expect(symbol: string): number {
    return this.accept(symbol) ? this.#offset : this.#fail(`"${symbol}"`);
  }

  expectEnd(): void {
    this.#skipSpace();
    if (this.#offset < this.#text.length) this.#fail("==, !=, and, or, or the end");
  }

  #chain(kind: "and" | "or", operand: () => Expression): Expression {
    const operands = [operand()];
    while (this.#keyword(kind)) operands.push(operand());
    return operands.length > 1 ? { kind, operands } : operands[0];
  }

  #not(): Expression {
    if (this.#keyword("not")) return { kind: "not", operand: this.#nested(() => this.#not()) };
    const left = this.filtered();
    const kind = this.accept("==") ? "==" : this.accept("!=") ? "!=" : undefined;
    return kind ? { kind, operands: [left, this.filtered()] } : left;
  }

  #primary(): Expression {
    if (this.accept("(")) {
      const inner = this.#nested(() => this.or());
      this.expect(")");
      return inner;
    }
    if (this.accept("{")) {
      const at = this.#rangeOf("{");
      const pairs = this.#list("}", () => {
        const key = this.filtered();
        this.expect(":");
        return [key, this.filtered()] as const;
      });
      return { kind: "pairs", pairs, at };
    }
    const text = this.#match(STRING);
    if (text) return { kind: "literal", value: text.slice(1, -1).replace(/\\(['"\\])/g, "$1") };
    if (/['"]/.test(this.#text[this.#offset] ?? "")) {
      const at = { offset: this.#offset, length: 1 };
      throw new ExpressionError("This text never ends", at, "Close it with the same quote.");
    }
    const number = this.#match(NUMBER);
    // 1.10 stays as it is typed.
    if (number) return { kind: "literal", value: `${+number}` === number ? +number : number };
    const name = this.#match(NAME) ?? this.#fail("a name, a number or a text in quotes");
    if (name === "true" || name === "false") return { kind: "literal", value: name === "true" };
    return { kind: "name", path: name.split("."), at: this.#rangeOf(name) };
  }

  #list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(this.#nested(item)); while (this.accept(","));
    this.expect(close);
    return items;
  }

  #nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_NESTING) {
      const at = { offset: this.#offset, length: 1 };
      throw new ExpressionError(`This is beyond the limit of ${MAX_NESTING} levels of nesting`, at);
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  #keyword(word: string): boolean {
    const start = this.#offset;
    if (this.#match(NAME) === word) return true;
    this.#offset = start;
    return false;
  }

  #match(pattern: RegExp): string | undefined {
    this.#skipSpace();
    pattern.lastIndex = this.#offset;
    const found = pattern.exec(this.#text)?.[0];
    this.#offset += found?.length ?? 0;
    return found;
  }

  #skipSpace(): void {
    SPACE.lastIndex = this.#offset;
    this.#offset += SPACE.exec(this.#text)![0].length;
  }

  #rangeOf(consumed: string): Range {
    return { offset: this.#offset - consumed.length, length: consumed.length };
  }

  #fail(expected: string): never {
    const rest = this.#text.slice(this.#offset, this.#offset + 12);
    throw new ExpressionError(
      `Expected ${expected}, but found ${rest ? quote(rest) : "the end"}`,
      { offset: this.#offset, length: 1 },
      "An expression is a name or a literal, then filters: {{ namespace | replace('.', '/') }}.",
    );
  }
}
