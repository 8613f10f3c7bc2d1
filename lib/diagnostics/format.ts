import type { Diagnostic, Position } from "./diagnostic.ts";
import { redact } from "./redact.ts";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const EXCERPT_WIDTH = 120;

/** Colours a text, or leaves it as it is. */
export type Paint = (colour: keyof typeof COLOURS, text: string) => string;

/** Paints nothing. */
export const plain: Paint = (_colour, text) => text;

/** Paints with a terminal's escape codes. */
export const ansi: Paint = (colour, text) => `\x1b[${COLOURS[colour]}m${text}\x1b[0m`;

/** A diagnostic as people read it: cause, places with their source lines, and hint. */
export function formatDiagnostic(diagnostic: Diagnostic, paint: Paint = plain): string {
  const { severity, message, positions, hint } = diagnostic;
  const colour = severity === "error" ? "red" : "yellow";
  const details = [
    ...positions.flatMap((position) => excerpt(position, (text) => paint(colour, text))),
    ...(hint ? printable(redact(hint)).split("\n") : []),
  ];
  const heading = `${paint(colour, `${severity}:`)} ${paint("bold", printable(redact(message)))}`;
  return [heading, ...details.map((line) => `  ${line}`)].join("\n");
}

function excerpt(position: Position, mark: (text: string) => string): string[] {
  const { file, line, column, length, text } = position;
  // A minified file is one long line, of which only the surroundings help.
  const start = text.length > EXCERPT_WIDTH ? Math.max(0, column - 1 - EXCERPT_WIDTH / 3) : 0;
  const end = start + EXCERPT_WIDTH;
  const lead = start > 0 ? "…" : "";
  const shown = lead + text.slice(start, end).replaceAll("\t", " ") +
    (end < text.length ? "…" : "");
  const indent = " ".repeat(lead.length + column - 1 - start);
  const carets = "^".repeat(Math.max(1, Math.min(length, end - column + 1)));
  return [
    printable(`${file}:${line}:${column}`),
    `${line} | ${printable(shown)}`,
    `${" ".repeat(String(line).length)} | ${indent}${mark(carets)}`,
  ];
}

/** Users' text without the control characters that would steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}
