// Finds keys in JSON, and in the object literal of a TypeScript config. It only counts brackets:
// what a config computes is not followed, and is marked at the key that holds it.

import type { Source } from "../diagnostics/diagnostic.ts";
import type { Locate } from "./config_source.ts";

interface Token {
  readonly text: string;
  readonly offset: number;
}

const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|\.\.\.|[\w$]+|\S/g;

/** Locates parts of the first object or list literal at or after the offset `start`. */
export function locateLiteral(source: Source, start: number): Locate {
  let root: Token[] | undefined;
  const children = new Map<readonly Token[], Token[][]>();
  const values = new Map<readonly Token[], Token[]>();

  return (path, part) => {
    root ??= firstLiteral(source.text, start);
    let value = root;
    let marked = root.slice(0, 1);
    for (const [index, step] of path.entries()) {
      if (!children.has(value)) children.set(value, itemsOf(value));
      const item = choose(children.get(value)!, step, value[0]?.text === "[");
      if (!item) break;
      const isEntry = value[0].text === "{";
      if (!values.has(item)) {
        values.set(item, isEntry && item[1]?.text === ":" ? item.slice(2) : item);
      }
      value = values.get(item)!;
      marked = isEntry && part === "key" && index === path.length - 1 ? [item[0]] : value;
    }
    const [first, last] = [marked[0], marked.at(-1)];
    if (!last) return { source, offset: start, length: 1 };
    return { source, offset: first.offset, length: last.offset + last.text.length - first.offset };
  };
}

function firstLiteral(text: string, start: number): Token[] {
  const tokens = [...text.slice(start).matchAll(TOKEN)]
    .map((match) => ({ text: match[0], offset: start + match.index }))
    .filter(({ text }) => !/^\/[/*]/.test(text));
  const first = tokens.findIndex(({ text }) => text === "{" || text === "[");
  return first < 0 ? [] : tokens.slice(first);
}

/** What stands between the commas of a literal; nothing, if the tokens start no literal. */
function itemsOf([open, ...tokens]: readonly Token[]): Token[][] {
  if (open?.text !== "{" && open?.text !== "[") return [];
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if ("{[(".includes(token.text)) depth++;
    else if ("}])".includes(token.text) && --depth < 0) break;
    if (token.text === "," && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length > 0);
}

function choose(
  items: readonly Token[][],
  step: PropertyKey,
  isList: boolean,
): Token[] | undefined {
  if (!isList) return items.findLast(([key]) => key.text.replace(/^["']|["']$/g, "") === step);
  // After a spread, an item's index is not its place in the text.
  const spread = items.findIndex(([first]) => first.text === "...");
  return spread >= 0 && spread <= Number(step) ? undefined : items[step as number];
}
