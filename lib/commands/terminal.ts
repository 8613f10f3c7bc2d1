import process from "node:process";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { ansi, formatDiagnostic, type Paint, plain } from "../diagnostics/format.ts";

/** Colour on a terminal, unless `NO_COLOR` is set. */
export function paintFor(stream: { readonly isTTY?: boolean }): Paint {
  return stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb" ? ansi : plain;
}

/** Prints a line of a command's result. */
export function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

/** Prints errors and warnings to standard error. */
export function showDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    process.stderr.write(`${formatDiagnostic(diagnostic, paintFor(process.stderr))}\n\n`);
  }
}

/** `1 file`, `2 files`. */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
