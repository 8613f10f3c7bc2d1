const WIDTH = 100;

/** Strings, which are never broken, then brackets, then the places to break at. */
const TOKENS = /"(?:[^"\\]|\\.)*"|[()]|(?<=,|->) | (?=[?:+] )/g;

/** Breaks each long line of code, in as few brackets as it can. */
export function wrap(source: string): string {
  return source.replace(/^( *)([^ */].*)$/gm, (_, indent, text) => broken(indent, text));
}

function broken(indent: string, text: string): string {
  if (indent.length + text.length <= WIDTH) return indent + text;
  let depth = 0;
  let best: { depth: number; end: number; rest: number } | undefined;
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (best && indent.length + index > WIDTH) break;
    if (token === "(") depth++;
    if (token === ")") depth--;
    const end = token === "(" ? index + 1 : index;
    const canBreak = token === " " || (token === "(" && text[end] !== ")");
    if (canBreak && (!best || depth <= best.depth)) best = { depth, end, rest: index + 1 };
  }
  if (!best) return indent + text;
  return `${indent}${text.slice(0, best.end)}\n${broken(`${indent}    `, text.slice(best.rest))}`;
}
