// What users' code throws becomes a diagnostic at the line of their code, not a stack trace.

import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import {
  type Details,
  type Diagnostic,
  diagnostic,
  linesOf,
  type Span,
} from "../diagnostics/diagnostic.ts";
import { isSofaError, messageOf, SofaError } from "../diagnostics/sofa_error.ts";
import { readSource } from "../schema/read_source.ts";
import { isOwnCode } from "./own_package.ts";
import { syntaxErrorOf } from "./runtime.ts";

/** Where projects, Deno and Bun keep packages. */
const PACKAGES = /[\\/](?:node_modules|npm[\\/][\w-]+\.[^\\/]+|install[\\/]cache)[\\/]/;
const PLACE = /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Za-z]:\\).*?):(\d+):(\d+)\)?$/gm;

/**
 * The error for something that users' code threw while it was `doing` something. A
 * {@link SofaError} keeps its words, and gets `details.at` if it has no place.
 */
export function userError(error: unknown, doing: string, details: Details = {}): SofaError {
  if (isSofaError(error)) {
    const { positions } = diagnostic("error", "", details);
    return new SofaError(
      error.diagnostics.map((problem): Diagnostic =>
        problem.positions.length > 0 ? problem : { ...problem, positions }
      ),
    );
  }
  const syntax = syntaxErrorOf(error);
  const at = syntax ? spanAt(syntax.file, syntax.line, syntax.column) : placeOf(error);
  const cause = stripVTControlCharacters(syntax?.message ?? messageOf(error))
    .split("\n")[0].replace(/ at file:\/\/.*$/, "");
  return new SofaError([
    diagnostic("error", `${doing}: ${cause}`, {
      at: at ?? details.at,
      hint: syntax?.hint ?? hintOnTypeName(cause, at) ?? details.hint,
    }),
  ]);
}

/** In limitium/sofa's templates every type has a `name`, and ported ones go on using it. */
function hintOnTypeName(cause: string, at: Span | undefined): string | undefined {
  if (
    !cause.includes("undefined") || !/\b(?:type|elementType)\.name\b/.test(at?.source.text ?? "")
  ) {
    return undefined;
  }
  return 'Only a record, an enum or a fixed type has a "name". ' +
    "For any type, use type.kind or typeLabel(type).";
}

/** The innermost place in a stack that is in users' code. */
function placeOf(error: unknown): Span | undefined {
  const stack = stripVTControlCharacters(error instanceof Error ? error.stack ?? "" : "");
  for (const [, place, line, column] of stack.matchAll(PLACE)) {
    const file = place.startsWith("file:") ? fileURLToPath(place) : place;
    if (isOwnCode(file) || PACKAGES.test(file)) continue;
    const span = spanAt(file, Number(line), Number(column));
    if (span) return span;
  }
}

/** The word at a line and column of a file, if that can be read. */
export function spanAt(file: string, line: number, column: number): Span | undefined {
  try {
    const source = readSource(file);
    const start = linesOf(source)[line - 1];
    if (start === undefined) return undefined;
    const offset = start + Math.max(0, column - 1);
    return {
      source,
      offset,
      length: /^\w*/.exec(source.text.slice(offset, offset + 80))![0].length,
    };
  } catch {
    return undefined;
  }
}
