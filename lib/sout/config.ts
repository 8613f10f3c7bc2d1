import { describe, quote, SoutError } from "./error.ts";

/** Takes rendered text, piece by piece. */
export interface SoutOutput {
  /** Takes the next piece, which is never empty. */
  write(text: string): unknown;
}

/** What a `nameRenderer` is given beside the name. Its functions may be destructured. */
export interface SoutContext {
  /** The model at this place in the template. */
  readonly model: unknown;
  /** The name, split at its dots. Empty for `<>`. */
  readonly path: readonly string[];
  /** The parts after the name. Each renders to a string, with the model that you give it. */
  readonly parts: readonly { render(model: unknown): string }[];
  /** Variables, which last for one call of `render`. */
  readonly scope: Map<string, unknown>;
  /** The output at this place, for text that is too long to return. */
  readonly output: SoutOutput;
  /**
   * Looks up one step of a path by the usual rules. If `model` has no such name, the result is
   * `otherwise(model)`, or without `otherwise` the usual error.
   */
  lookup(model: unknown, name: string, otherwise?: (model: unknown) => unknown): unknown;
}

/** A template's delimiters, which are four distinct characters, and its extension points. */
export interface SoutConfig {
  /** Starts a name. `<` by default. */
  readonly open?: string;
  /** Starts a part. `|` by default. */
  readonly separator?: string;
  /** Ends a name or a nesting. `>` by default. */
  readonly close?: string;
  /** Makes a delimiter or itself literal. `\` by default. */
  readonly escape?: string;
  /**
   * Sees every name before lookup. Returns text to write as it is, `{ value }` to go on as if
   * lookup had found that value, or `undefined` to decline.
   */
  readonly nameRenderer?: (
    name: string,
    context: SoutContext,
  ) => string | { readonly value: unknown } | undefined;
  /** Sees every value before it is written. Returns its text, or `undefined` to decline. */
  readonly typeRenderer?: (value: unknown) => string | undefined;
  /** Sees every object that has parts. Returns what to loop over, or `undefined` to decline. */
  readonly iteratorFactory?: (value: object) => Iterable<unknown> | undefined;
}

/** The four characters that have a meaning. */
export type Delimiters = Required<Pick<SoutConfig, (typeof DELIMITERS)[number]>>;

const DELIMITERS = ["open", "separator", "close", "escape"] as const;
const EXTENSIONS = ["nameRenderer", "typeRenderer", "iteratorFactory"] as const;
const KEYS: readonly string[] = [...DELIMITERS, ...EXTENSIONS];

/** Checks a configuration, and gives a copy with the defaults filled in. */
export function resolveConfig(config: SoutConfig): SoutConfig & Delimiters {
  const { open = "<", separator = "|", close = ">", escape = "\\" } = config;
  const { nameRenderer, typeRenderer, iteratorFactory } = config;
  const resolved = { open, separator, close, escape, nameRenderer, typeRenderer, iteratorFactory };
  for (const key of Object.keys(config)) {
    if (!KEYS.includes(key)) refuse(`Unknown option ${quote(key)}. Use ${KEYS.join(", ")}`);
  }
  for (const key of DELIMITERS) {
    const value = resolved[key];
    if (typeof value !== "string" || [...value].length !== 1) {
      const found = typeof value === "string" ? quote(value) : describe(value);
      refuse(`The option "${key}" must be one character, not ${found}`);
    }
    const first = DELIMITERS.find((other) => resolved[other] === value);
    if (first !== key) refuse(`The options "${first}" and "${key}" are both ${quote(value)}`);
  }
  for (const key of EXTENSIONS) {
    const value = resolved[key];
    if (value !== undefined && typeof value !== "function") {
      refuse(`The option "${key}" must be a function, not ${describe(value)}`);
    }
  }
  return resolved;
}

function refuse(reason: string): never {
  throw new SoutError(reason, 1, 1);
}
