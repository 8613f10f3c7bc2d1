import { resolveConfig, type SoutConfig, type SoutOutput } from "./config.ts";
import { describe, SoutError } from "./error.ts";
import { MAX_DEPTH, parse, type Part } from "./parse.ts";
import { Rendering } from "./rendering.ts";

const TOO_DEEP = `Templates include each other past the limit of ${MAX_DEPTH} levels`;

/** How many calls of `render` are under way, each inside the last. */
let depth = 0;

/**
 * A parsed template. It keeps nothing from one rendering to the next, so make it once and reuse it.
 *
 * ```ts
 * import { SoutTemplate } from "@sofa/cli/sout";
 * import assert from "node:assert/strict";
 *
 * const template = new SoutTemplate("List<{type}>", { open: "{", close: "}" });
 * assert.equal(template.render({ type: "String" }), "List<String>");
 * ```
 */
export class SoutTemplate {
  readonly #source: string;
  readonly #config: SoutConfig;
  readonly #body: Part;

  /** Parses the text. Throws a `SoutError` if it, or the configuration, is invalid. */
  constructor(text: string, config: SoutConfig = {}) {
    if (typeof text !== "string") {
      throw new SoutError(`A template must be a string, not ${describe(text)}`, 1, 1);
    }
    const resolved = resolveConfig(config);
    this.#source = text;
    this.#config = resolved;
    this.#body = parse(text, resolved);
  }

  /** Renders the model to a string. Throws a `SoutError` if the model does not fit. */
  render(model: unknown): string;
  /** Renders the model to `output`, piece by piece. What was written before an error stays. */
  render(model: unknown, output: SoutOutput): void;
  render(model: unknown, output?: SoutOutput): string | void {
    if (depth > MAX_DEPTH) throw new SoutError(TOO_DEEP, 1, 1);
    const rendering = new Rendering(this.#source, this.#config, output);
    depth++;
    try {
      rendering.renderPart(this.#body, model);
    } catch (error) {
      // Every level would add its position to this message: say it once, at the outermost.
      if (!(error instanceof SoutError && error.reason.endsWith(TOO_DEEP))) throw error;
      throw new SoutError(TOO_DEEP, error.line, error.column);
    } finally {
      depth--;
    }
    if (output === undefined) return rendering.text;
  }
}
