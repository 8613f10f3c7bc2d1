import type { Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import type { Config } from "./config.ts";
import { ExpressionError } from "./expression.ts";

/** The keys and indexes that lead to a part of a config. */
export type KeyPath = readonly PropertyKey[];

/** Finds a part of a config in its file: its value or its key, or else what holds it. */
export type Locate = (path: KeyPath, part?: "key" | "value") => Span | undefined;

/** A config as it was read, before it is checked. */
export interface ConfigSource {
  readonly data: unknown;
  readonly locate: Locate;
}

/** A config whose shape is right. */
export interface LoadedConfig {
  readonly config: Config;
  readonly locate: Locate;
  /** The absolute folder that its paths start at. */
  readonly base: string;
  /** Its file's name without the extension; `sofa` for a script's config. */
  readonly name: string;
}

/** A path as people write it: `generators[0].path`. */
export function spellPath(path: KeyPath): string {
  const parts = path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`);
  return parts.join("").replace(/^\./, "");
}

/** Does `work` on an expression's `text`, and gives its error the right place in the config. */
export function inExpression<T>(text: string, span: Span | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    if (!span) fail(`${error.message}, in ${JSON.stringify(text)}`, { hint: error.hint });
    // With escapes or folded lines the text differs from its source, and the whole is marked.
    const start = span.source.text.slice(span.offset, span.offset + span.length).indexOf(text);
    const { offset, length } = error.at;
    const at = start < 0 ? span : { ...span, offset: span.offset + start + offset, length };
    fail(error.message, { at, hint: error.hint });
  }
}
