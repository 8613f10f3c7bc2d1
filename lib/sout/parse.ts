import type { Delimiters } from "./config.ts";
import { errorAt, quote } from "./error.ts";
import { type Key, toKey } from "./lookup.ts";

/** How deep nestings may go in one template, and templates in each other. */
export const MAX_DEPTH = 256;

/** A name with its parts: everything from an open to its close. */
export interface Tag {
  /** The literal text between the previous tag, or the start of the part, and this one. */
  readonly before: string;
  /** Where its open is in the source. */
  readonly offset: number;
  readonly name: string;
  readonly path: readonly Key[];
  readonly parts: readonly Part[];
}

/** A whole template, or a part of a nesting. */
export interface Part {
  readonly tags: readonly Tag[];
  /** The literal text after the last tag. */
  readonly after: string;
}

/** Reads a template, or throws a `SoutError` at its first fault. */
export function parse(source: string, { open, separator, close, escape }: Delimiters): Part {
  let position = 0;
  /** The delimiter that ended the latest text, or "" at the end of the source. */
  let stop = "";

  function characterAt(offset: number): string {
    return source.codePointAt(offset)! > 0xffff
      ? source.slice(offset, offset + 2)
      : source.charAt(offset);
  }

  /** Reads up to the next delimiter and past it, resolving escapes. */
  function readText(nested: boolean): string {
    let text = "";
    let start = position;
    while (true) {
      const end = position;
      stop = characterAt(position);
      position += stop.length;
      if (stop === "" || stop === open || stop === close || (nested && stop === separator)) {
        return text + source.slice(start, end);
      }
      if (stop !== escape) continue;
      const next = characterAt(position);
      if (next === open || next === separator || next === close || next === escape) {
        text += source.slice(start, end);
        start = position;
        position += next.length;
      }
    }
  }

  function readPart(depth: number): Part {
    const tags: Tag[] = [];
    while (true) {
      const text = readText(depth > 0);
      if (stop !== open) return { tags, after: text };
      tags.push(readTag(text, depth));
    }
  }

  function readTag(before: string, depth: number): Tag {
    const offset = position - open.length;
    const name = readText(true);
    if (stop === open) {
      const reason = `Found "${open}" inside the name ${quote(name)}. ${advice()}`;
      throw errorAt(source, position - open.length, reason);
    }
    const parts: Part[] = [];
    while (stop === separator) {
      if (depth === MAX_DEPTH) {
        throw errorAt(source, offset, `Nesting is deeper than the limit of ${MAX_DEPTH} levels`);
      }
      parts.push(readPart(depth + 1));
    }
    if (stop !== close) {
      const what = parts.length === 0 ? "name" : "nesting";
      throw errorAt(source, offset, `Unclosed ${what} ${quote(name)}. ${advice()}`);
    }
    return { before, offset, name, path: name === "" ? [] : name.split(".").map(toKey), parts };
  }

  function advice(): string {
    return `End it with "${close}", or write "${escape}${open}" for the character itself`;
  }

  const template = readPart(0);
  if (stop === close) {
    const reason = `Stray "${close}" closes nothing. Write "${escape}${close}" for the character`;
    throw errorAt(source, position - close.length, `${reason} itself`);
  }
  return template;
}
