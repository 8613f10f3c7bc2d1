/**
 * A template that cannot be read or rendered. Its message is `line:column: reason`. When a model or
 * an extension point threw, `cause` is what it threw.
 *
 * ```ts
 * import { SoutTemplate } from "@sofa/cli/sout";
 * import assert from "node:assert/strict";
 *
 * assert.throws(() => new SoutTemplate("Dear <name"), { name: "SoutError", line: 1, column: 6 });
 * ```
 */
export class SoutError extends Error {
  /** Always `"SoutError"`. */
  override readonly name = "SoutError";
  /** The line in the template, from 1. */
  readonly line: number;
  /** The column, from 1, in UTF-16 code units. */
  readonly column: number;
  /** The message without its position. */
  readonly reason: string;

  /** Describes a fault at a position. */
  constructor(reason: string, line: number, column: number, options?: ErrorOptions) {
    super(`${line}:${column}: ${reason}`, options);
    this.line = line;
    this.column = column;
    this.reason = reason;
  }
}

/** Makes the error for an offset. Lines are counted only here, so success does not pay for them. */
export function errorAt(
  source: string,
  offset: number,
  reason: string,
  options?: ErrorOptions,
): SoutError {
  const lines = source.slice(0, offset).split(/\r\n?|\n/);
  return new SoutError(reason, lines.length, lines[lines.length - 1].length + 1, options);
}

/** Quotes a name for a message, on one line and at a readable length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Says what kind of value this is, without showing the data. */
export function describe(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Map) return "a Map";
  if (value instanceof Promise) return "a promise";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
