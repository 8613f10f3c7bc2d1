import { redact, redactLine } from "./redact.ts";

/** A text that SOFA read, under the name that messages show for it. */
export interface Source {
  readonly path: string;
  readonly text: string;
}

/** A stretch of a source. */
export interface Span {
  readonly source: Source;
  readonly offset: number;
  readonly length: number;
}

/** A place in a file. Lines and columns count from 1. */
export interface Position {
  /** The file, from the working folder if that is near. */
  readonly file: string;
  /** The line. */
  readonly line: number;
  /** The column. */
  readonly column: number;
  /** How many characters to underline. */
  readonly length: number;
  /** The text of the line. */
  readonly text: string;
}

/** An error or a warning: what is wrong, where, and what to do. */
export interface Diagnostic {
  /** An error fails the run. */
  readonly severity: "error" | "warning";
  /** The cause. */
  readonly message: string;
  /** The places concerned, the main one first. */
  readonly positions: readonly Position[];
  /** What to do. */
  readonly hint?: string;
  /** What a change to the schemas does to stored data, if that is what it warns of. */
  readonly impact?: Impact;
}

/**
 * What happens to old data. It is `lost` if it is skipped or rounded, `misread` if it gets another
 * meaning, and `unreadable` if it is refused. It `differs` if it reads, but not alike in all stores.
 */
export type Effect = "lost" | "misread" | "unreadable" | "differs";

/** What a change to the schemas does to the data in one store. */
export interface Impact {
  /** The store: `values` for Avro's binary encoding, or `tables`, `flatbuffers` or `serde`. */
  readonly store: string;
  /** The Avro full name of the type. */
  readonly type: string;
  /** The name of its field, unless the whole type is meant. */
  readonly field?: string;
  /** What happens. */
  readonly effect: Effect;
}

/** Where a problem is, and what to do about it. */
export interface Details {
  readonly at?: Span | readonly Span[];
  readonly hint?: string;
  readonly impact?: Impact;
}

const lineStarts = new WeakMap<Source, number[]>();

/** The offset at which each line of a source starts. */
export function linesOf(source: Source): readonly number[] {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0];
    for (const end of source.text.matchAll(/\r\n?|\n/g)) starts.push(end.index + end[0].length);
    lineStarts.set(source, starts);
  }
  return starts;
}

/** The line and column at which a span starts. */
export function positionOf({ source, offset, length }: Span): Position {
  const starts = linesOf(source);
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  const text = source.text.slice(starts[low], starts[low + 1]).trimEnd();
  const column = offset - starts[low] + 1;
  const onLine = Math.min(length, text.length - column + 1);
  return { file: source.path, line: low + 1, column, length: Math.max(1, onLine), text };
}

/** Makes a diagnostic, with no password or token in any part of it. */
export function diagnostic(
  severity: Diagnostic["severity"],
  message: string,
  { at = [], hint, impact }: Details = {},
): Diagnostic {
  const positions = ("source" in at ? [at] : at).map(positionOf).map(withoutSecrets);
  const problem = { severity, message: redact(message), positions, ...impact && { impact } };
  return hint ? { ...problem, hint: redact(hint) } : problem;
}

/** How much of a line around a position can be shown, with room for a secret that reaches in. */
const SURROUNDINGS = 10_000;

function withoutSecrets(position: Position): Position {
  const { file, column, text } = position;
  const [from, to] = [Math.max(0, column - SURROUNDINGS), column + SURROUNDINGS];
  const near = redactLine(text.slice(from, to), file);
  return { ...position, file: redact(file), text: text.slice(0, from) + near + text.slice(to) };
}
