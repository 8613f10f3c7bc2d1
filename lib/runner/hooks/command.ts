// Turns a `postCall` string into command lines. Values are the author's own shell text, while a
// file's name, which may come from anyone's schema, is always quoted.

import { Buffer } from "node:buffer";
import process from "node:process";
import { evaluate, fill, type Scope } from "../../config/evaluate.ts";
import { type Expression, ExpressionError, type Pattern } from "../../config/expression.ts";
import { type Filters, textOf } from "../../config/filters.ts";
import { messageOf } from "../../diagnostics/sofa_error.ts";

/** Well below what systems allow, with room for the environment. */
const LONGEST_LINE = process.platform === "win32" ? 7_000 : 100_000;
const PLAIN = /^[\p{L}\p{N}_./,:+-]+$/u;

/** The files that a hook is about. */
export interface Lists {
  readonly files: readonly string[];
  readonly changed: readonly string[];
}

type Part = Exclude<Pattern[number], string>;

/** The lines to run: one, several if the files are too many, or none if it needs files and has none. */
export function commandLines(
  pattern: Pattern,
  { files, changed }: Lists,
  values: Scope,
  filters: Filters,
): string[] {
  const used = pattern.flatMap((part) => typeof part === "string" ? [] : namesIn(part.expression));
  const key = used.includes("files") ? "files" : used.includes("changed") ? "changed" : undefined;
  if (!key) return [fill(pattern, { ...values, files, changed }, filters)];

  const isChanged = new Set(changed);
  function linesFor(batch: readonly string[]): string[] {
    const lists = { files: batch, changed: batch.filter((file) => isChanged.has(file)) };
    const line = lineOf(pattern, { ...values, ...lists }, filters);
    const parts = Math.min(batch.length, Math.ceil(Buffer.byteLength(line) / LONGEST_LINE));
    if (parts <= 1) return [line];
    const size = Math.ceil(batch.length / parts);
    return Array.from({ length: Math.ceil(batch.length / size) })
      .flatMap((_, index) => linesFor(batch.slice(index * size, (index + 1) * size)));
  }
  const all = key === "files" ? files : changed;
  return all.length > 0 ? linesFor(all) : [];
}

function lineOf(pattern: Pattern, scope: Scope, filters: Filters): string {
  const isAboutFiles = (part: Part) =>
    namesIn(part.expression).some((name) => name === "files" || name === "changed");
  const pieces = pattern.map((part) =>
    typeof part === "string" || isAboutFiles(part) ? part : fill([part], scope, filters)
  );

  let line = "";
  let open = "";
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === "string") {
      line += piece;
      open = openQuoteAfter(piece, open);
      continue;
    }
    const { words, separator } = wordsOf(piece, scope, filters);
    const quoted = words.map((word) => `'${word.replaceAll("'", `'"'"'`)}'`).join(separator);
    const next = pieces[index + 1];
    if (!open) line += quoted;
    else if (line.endsWith(open) && typeof next === "string" && next.startsWith(open)) {
      // "{{files}}" means what "$@" does.
      line += open + quoted + open;
    } else {
      // Such a text may go to another shell, as in sh -c "…", where our quotes would not hold.
      const odd = words.find((word) => !PLAIN.test(word));
      if (odd !== undefined) {
        const hint = "Move the {{ }} out of the quotes. SOFA quotes each file itself.";
        throw new ExpressionError(`The file "${odd}" is not safe in quotes`, piece.at, hint);
      }
      line += words.join(separator);
    }
  }
  return line;
}

/** The arguments that an expression gives. A last `join` only says what stands between them. */
function wordsOf(
  { expression, at }: Part,
  scope: Scope,
  filters: Filters,
): { words: string[]; separator: string } {
  let separator = " ";
  if (expression.kind === "filtered" && expression.calls.at(-1)!.name === "join") {
    const { input, calls } = expression;
    const [between] = calls.at(-1)!.args;
    if (between) separator = fill([{ expression: between, at }], scope, filters);
    expression = calls.length > 1 ? { ...expression, calls: calls.slice(0, -1) } : input;
  }
  const value = evaluate(expression, scope, filters);
  try {
    return { words: [value].flat().map(textOf), separator };
  } catch (error) {
    throw new ExpressionError(`Cannot print this: ${messageOf(error)}`, at);
  }
}

/** The quote that is open after some shell text, given the one that was open before it. */
function openQuoteAfter(text: string, open: string): string {
  for (let index = 0; index < text.length; index++) {
    const char = text[index];
    if (char === "\\" && open !== "'") index++;
    else if (char === open) open = "";
    else if (open) continue;
    else if (char === "'" || char === '"') open = char;
    else if (char === "#" && /^\s?$/.test(text[index - 1] ?? "")) {
      index = `${text}\n`.indexOf("\n", index);
    }
  }
  return open;
}

function namesIn(expression: Expression): string[] {
  switch (expression.kind) {
    case "literal":
      return [];
    case "name":
      return [expression.path[0]];
    case "pairs":
      return expression.pairs.flat().flatMap(namesIn);
    case "filtered":
      return [expression.input, ...expression.calls.flatMap(({ args }) => args)].flatMap(namesIn);
    case "not":
      return namesIn(expression.operand);
    case "==":
    case "!=":
    case "and":
    case "or":
      return expression.operands.flatMap(namesIn);
  }
}
