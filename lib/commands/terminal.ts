import process from "node:process";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { ansi, formatDiagnostic, type Paint, plain, printable } from "../diagnostics/format.ts";
import { redact } from "../diagnostics/redact.ts";
import { printLine } from "../runner/runtime.ts";

/** Colour on a terminal, unless `NO_COLOR` is set. */
export function paintFor(stream: { readonly isTTY?: boolean }): Paint {
  return stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb" ? ansi : plain;
}

/** Prints a line of a command's report, as text or JSON, with no password or token in it. */
export function say(line: string): void {
  sayData(redact(line));
}

/** Prints a line of the user's own data, such as a record or a schema, exactly as it is. */
export function sayData(line: string): void {
  clearProgress();
  printLine(line);
}

/** Prints errors and warnings to standard error. */
export function showDiagnostics(diagnostics: readonly Diagnostic[]): void {
  clearProgress();
  for (const diagnostic of diagnostics) {
    process.stderr.write(`${formatDiagnostic(diagnostic, paintFor(process.stderr))}\n\n`);
  }
}

/** `1 file`, `2 files`. `figure` is how the number is written. */
export function count(number: number, noun: string, figure: string = String(number)): string {
  return `${figure} ${noun}${number === 1 ? "" : "s"}`;
}

const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;
let nextProgress = performance.now() + PROGRESS_AFTER_MS;
let showsProgress = false;

/** On a terminal, shows how far a long run is, in a line that the next output replaces. */
export function showProgress(doing: string, done: number, total: number): void {
  showStatus(() => `${doing}: ${done} of ${total}`);
}

/** The same with any words, which are only made when they are shown. */
export function showStatus(words: () => string): void {
  if (performance.now() < nextProgress) return;
  const isWatched = process.stderr.isTTY && process.env.TERM !== "dumb";
  nextProgress = isWatched ? performance.now() + PROGRESS_EVERY_MS : Infinity;
  if (!isWatched) return;
  const line = printable(words());
  process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  showsProgress = true;
}

/** Takes the line of progress away. */
export function clearProgress(): void {
  if (showsProgress) process.stderr.write("\r\x1b[K");
  showsProgress = false;
}

/** Prints a line about the work, which is no part of its result, to standard error. */
export function note(line: string): void {
  clearProgress();
  process.stderr.write(`${paintFor(process.stderr)("dim", printable(redact(line)))}\n`);
}
