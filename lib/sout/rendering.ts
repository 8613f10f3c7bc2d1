import type { SoutConfig, SoutContext, SoutOutput } from "./config.ts";
import { describe, errorAt, quote } from "./error.ts";
import { lookup, MISSING, toKey } from "./lookup.ts";
import type { Part, Tag } from "./parse.ts";

/** The state of one call of `render`. */
export class Rendering {
  /** What has been rendered so far, when there is no output to take it. */
  text = "";
  readonly #source: string;
  readonly #config: SoutConfig;
  /** Whether an extension point must see even plain strings and numbers. */
  readonly #extended: boolean;
  #output: SoutOutput | undefined;
  #scope: Map<string, unknown> | undefined;
  /** The error on its way out, which the tags around it must leave as it is. */
  #failure: unknown = MISSING;

  constructor(source: string, config: SoutConfig, output: SoutOutput | undefined) {
    this.#source = source;
    this.#config = config;
    this.#extended = config.nameRenderer !== undefined || config.typeRenderer !== undefined;
    this.#output = output;
  }

  /** Renders a part, or a whole template. */
  renderPart({ tags, after }: Part, model: unknown): void {
    // Most values are plain strings and numbers. Joining them here saves a write for each.
    let pending = "";
    for (let index = 0; index < tags.length; index++) {
      const tag = tags[index];
      try {
        const plain = !this.#extended && tag.parts.length === 0;
        const value = plain ? this.#follow(tag, model) : undefined;
        if (typeof value === "string" || (typeof value === "number" && !Number.isNaN(value))) {
          // One literal, because Bun joins three strings at once faster than two and two.
          pending = `${pending}${tag.before}${value}`;
          continue;
        }
        this.#write(pending + tag.before);
        pending = "";
        if (plain) this.#renderValue(tag, value, model);
        else this.#renderTag(tag, model);
      } catch (cause) {
        if (cause === this.#failure) throw cause;
        const reason = cause instanceof Error ? cause.message : String(cause);
        this.#fail(tag, `Cannot render ${subject(tag)}: ${reason}`, { cause });
      }
    }
    this.#write(pending + after);
  }

  #renderTag(tag: Tag, model: unknown): void {
    const { nameRenderer } = this.#config;
    const custom = nameRenderer?.(tag.name, this.#context(tag, model));
    let value: unknown;
    if (custom === undefined) value = this.#follow(tag, model);
    else if (typeof custom === "string") return this.#write(custom);
    else if (typeof custom === "object" && custom !== null && "value" in custom) {
      value = custom.value;
    } else this.#failResult(tag, "nameRenderer", custom, "a string, { value }");
    this.#renderValue(tag, value, model);
  }

  #renderValue(tag: Tag, value: unknown, model: unknown): void {
    if (tag.parts.length === 0 || value === null || value === undefined) {
      this.#write(this.#textOf(tag, value));
    } else this.#renderNesting(tag, value, model);
  }

  #follow(tag: Tag, model: unknown): unknown {
    const { path } = tag;
    for (let step = 0; step < path.length; step++) {
      const value = lookup(model, path[step]);
      if (value === MISSING) this.#failMissing(tag, model, path[step].name, step);
      model = value;
    }
    return model;
  }

  #textOf(tag: Tag, value: unknown): string {
    const { typeRenderer } = this.#config;
    const custom = typeRenderer?.(value);
    if (typeof custom === "string") return custom;
    if (custom !== undefined) this.#failResult(tag, "typeRenderer", custom, "a string");
    if (typeof value === "string") return value;
    if (hasText(value)) return `${value}`;

    let found = describe(value);
    if (value instanceof Date) found = "an invalid date";
    else if (typeof value === "object" && value !== null) {
      const advice = isLoopable(value) ? "Add a part to loop over it" : "Name one of its values";
      found += ` with no text of its own. ${advice}`;
    }
    this.#fail(tag, `Cannot render ${subject(tag)}: it is ${found}`);
  }

  #renderNesting(tag: Tag, value: NonNullable<unknown>, outer: unknown): void {
    const { parts } = tag;
    if (typeof value === "boolean") {
      if (parts.length > 2) this.#failParts(tag, "a boolean", "1 or 2 parts");
      if (value) this.renderPart(parts[0], outer);
      else if (parts.length === 2) this.renderPart(parts[1], outer);
      return;
    }
    if (typeof value !== "object" && typeof value !== "function") {
      this.#failParts(tag, describe(value), "no parts");
    }
    const { iteratorFactory } = this.#config;
    const custom = iteratorFactory?.(value);
    if (custom !== undefined) {
      if (!isIterable(custom)) this.#failResult(tag, "iteratorFactory", custom, "an iterable");
      this.#renderLoop(tag, custom, outer);
    } else if (isLoopable(value)) this.#renderLoop(tag, value, outer);
    else if (parts.length === 1) this.renderPart(parts[0], value);
    else this.#failParts(tag, describe(value), "1 part");
  }

  #renderLoop(tag: Tag, elements: Iterable<unknown>, outer: unknown): void {
    const { parts } = tag;
    const framed = parts.length === 4;
    if (parts.length > 2 && !framed) this.#failParts(tag, "a collection", "1, 2 or 4 parts");
    const main = parts[framed ? 1 : 0];
    const separator = parts.length === 1 ? undefined : parts[framed ? 2 : 1];
    let started = false;
    for (const element of elements) {
      if (!started) {
        started = true;
        if (framed) this.renderPart(parts[0], outer);
      } else if (separator !== undefined) this.renderPart(separator, element);
      this.renderPart(main, element);
    }
    if (started && framed) this.renderPart(parts[3], outer);
  }

  #write(text: string): void {
    if (text.length === 0) return;
    if (this.#output === undefined) {
      this.text += text;
      return;
    }
    try {
      this.#output.write(text);
    } catch (error) {
      // A full disk is no fault of the template.
      throw this.#failure = error;
    }
  }

  #context(tag: Tag, model: unknown): SoutContext {
    const path = tag.path.map((key) => key.name);
    return {
      model,
      path,
      parts: tag.parts.map((part) => ({ render: (model) => this.#capture(part, model) })),
      scope: this.#scope ??= new Map(),
      output: { write: (text) => this.#write(text) },
      lookup: (model, name, otherwise) => {
        const value = lookup(model, toKey(name));
        if (value !== MISSING) return value;
        return otherwise ? otherwise(model) : this.#failMissing(tag, model, name);
      },
    };
  }

  /** Renders a part to a string, leaving the real output as it was. */
  #capture(part: Part, model: unknown): string {
    const { text } = this;
    const output = this.#output;
    this.text = "";
    this.#output = undefined;
    try {
      this.renderPart(part, model);
      return this.text;
    } finally {
      this.text = text;
      this.#output = output;
    }
  }

  #failMissing(tag: Tag, model: unknown, name: string, step?: number): never {
    const names = tag.path.map((key) => key.name);
    step ??= names.indexOf(name);
    const owner = step > 0 ? quote(names.slice(0, step).join(".")) : "the model";
    const keys = typeof model !== "object" || model === null || isLoopable(model)
      ? []
      : (model instanceof Map ? [...model.keys()] : Object.keys(model))
        .filter((key) => typeof key === "string");
    const detail = keys.length === 0
      ? `, which is ${describe(model)}`
      : `. It has ${keys.slice(0, 12).map(quote).join(", ")}${keys.length > 12 ? " and more" : ""}`;
    this.#fail(tag, `Cannot find ${quote(name)} in ${owner}${detail}`);
  }

  #failParts(tag: Tag, kind: string, allowed: string): never {
    const reason = `${subject(tag)} is ${kind}, which takes ${allowed}, not ${tag.parts.length}`;
    this.#fail(tag, `Wrong number of parts: ${reason}`);
  }

  #failResult(tag: Tag, extension: string, result: unknown, allowed: string): never {
    const reason = `${extension} returned ${describe(result)}, not ${allowed} or undefined`;
    this.#fail(tag, `Cannot render ${subject(tag)}: ${reason}`);
  }

  #fail(tag: Tag, reason: string, options?: ErrorOptions): never {
    throw this.#failure = errorAt(this.#source, tag.offset, reason, options);
  }
}

function subject(tag: Tag): string {
  return tag.name === "" ? "the model" : quote(tag.name);
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === "function";
}

function isLoopable(value: object): value is Iterable<unknown> {
  return Array.isArray(value) ||
    (isIterable(value) && !(value instanceof Map) && !(value instanceof String));
}

/** Whether JavaScript's text for a value is one that somebody meant. */
function hasText(value: unknown): boolean {
  if (typeof value === "number") return !Number.isNaN(value);
  if (typeof value === "boolean" || typeof value === "bigint") return true;
  if (typeof value !== "object" || value === null) return false;
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  const { toString } = value;
  return Symbol.toPrimitive in value ||
    (typeof toString === "function" && toString !== Object.prototype.toString &&
      toString !== Array.prototype.toString);
}
