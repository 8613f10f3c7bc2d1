import { type Details, type Diagnostic, diagnostic } from "./diagnostic.ts";
import { formatDiagnostic } from "./format.ts";

/**
 * Wrong input. It holds all the problems that a run found, and its message prints them.
 * A template throws one to refuse its input in its own words.
 *
 * ```ts
 * import { SofaError } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const error = new SofaError("Order has no key", { hint: 'Add a field "id".' });
 * strictEqual(error.diagnostics[0].hint, 'Add a field "id".');
 * ```
 */
export class SofaError extends Error {
  /** Always `"SofaError"`. */
  override readonly name = "SofaError";
  /** The errors, and the warnings that were found on the way. */
  readonly diagnostics: readonly Diagnostic[];

  /** Takes one problem with what to do about it, or a list of diagnostics. */
  constructor(problem: string | readonly Diagnostic[], details?: { readonly hint?: string }) {
    const all = typeof problem === "string" ? [diagnostic("error", problem, details)] : problem;
    const errors = all.filter(({ severity }) => severity === "error");
    super(errors.map((each) => formatDiagnostic(each).slice("error: ".length)).join("\n\n"));
    this.diagnostics = all;
  }
}

/** Throws one error at a place in a source. */
export function fail(message: string, details?: Details): never {
  throw new SofaError([diagnostic("error", message, details)]);
}

/** Whether this is a {@link SofaError}, also from a generator that brings its own copy of SOFA. */
export function isSofaError(error: unknown): error is SofaError {
  return error instanceof Error && error.name === "SofaError" && "diagnostics" in error;
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code of an error, such as `ENOENT`. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}
