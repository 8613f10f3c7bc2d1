// Carries what someone wrote into a migration over to the migration that takes its place.

import { diffArrays } from "diff";

/** A text's lines, however git or an editor has ended them. */
export function linesOf(text: string): string[] {
  return text.replace(/^\ufeff/, "").trimEnd().split(/\r?\n/);
}

/** A file's lines, with the heading of `original`: a draft that was released keeps its own. */
export function withHeadingOf(original: readonly string[], lines: readonly string[]): string[] {
  const [own, other] = [lines, original].map((it) => it.findIndex((line) => /by SOFA/.test(line)));
  return own < 0 || other < 0 ? [...lines] : lines.with(own, original[other]);
}

/**
 * `next` with the edits that lead from `original` to `edited`, or `undefined` if one of them has no
 * place in it. What was added at the end stays at the end, and else it stays beside its neighbour.
 */
export function carry(original: string[], edited: string[], next: string[]): string[] | undefined {
  const places: (number | undefined)[] = [];
  let position = 0;
  for (const { added, removed, value } of diffArrays(original, next)) {
    for (const _ of value) {
      if (!added) places.push(removed ? undefined : position);
      if (!removed) position++;
    }
  }
  let tail = 0;
  while (tail < original.length && original.at(-1 - tail) === next.at(-1 - tail)) tail++;

  const parts = [...next.map((line) => [line]), []];
  const additions = parts.map((): string[] => []);
  let index = 0;
  let replaces = false;
  for (const { added, removed, value } of diffArrays(original, edited)) {
    if (added) {
      const [before, after] = [places[index - 1], places[index]];
      const place = !replaces && index >= original.length - tail
        ? next.length - (original.length - index)
        : before === undefined
        ? after
        : before + 1;
      if (place === undefined) return undefined;
      additions[place] = additions[place].concat(value);
      continue;
    }
    replaces = removed;
    for (const _ of value) {
      const place = places[index++];
      if (removed && place === undefined) return undefined;
      if (removed) parts[place!] = [];
    }
  }
  return parts.flatMap((part, place) => additions[place].concat(part));
}

/** Whether a file has all these lines, in their order. */
export function contains(file: readonly string[], lines: readonly string[]): boolean {
  let found = 0;
  for (const line of file) if (line === lines[found]) found++;
  return found >= lines.length;
}
