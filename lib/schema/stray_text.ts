import type { Span } from "../diagnostics/diagnostic.ts";

const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^(?:<{7}|={7}|>{7})/, "This marks a merge conflict. Resolve it."],
  [/^version https:\/\/git-lfs/, "This is a Git LFS pointer. Fetch the file with git lfs pull."],
  [/^<(?:!doctype|html|\?xml)/i, "This is HTML or XML. Download the raw file instead."],
  [/^[“”„‘’']/, 'Write straight double quotes: "name".'],
  [/^```/, "Remove this fence of a Markdown code block."],
];

/** What to do about text that got into a file by accident, if such text starts at this place. */
export function strayHint({ source, offset }: Span): string | undefined {
  const text = source.text.slice(offset, offset + 40);
  if (/^[^\P{Z} ]|^\p{Cf}/u.test(text)) {
    const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
    return `This is the invisible character U+${code}. Remove it, or type a plain space.`;
  }
  return STRAYS.find(([pattern]) => pattern.test(text))?.[1];
}
