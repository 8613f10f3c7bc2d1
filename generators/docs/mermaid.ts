import { code, type Diagram } from "@sofa/cli/template";

/** By default Mermaid draws no more than 50,000 characters and 500 arrows. */
const MOST_CHARACTERS = 50_000;
const MOST_ARROWS = 500;
const TOO_LARGE = "The diagram is left out: it is too large for Mermaid.";

/** A diagram as a Mermaid block. */
export function mermaid({ boxes, arrows }: Diagram): string {
  if (boxes.length > MOST_ARROWS || arrows.length > MOST_ARROWS) return TOO_LARGE;
  const block = code`
    \`\`\`mermaid
    classDiagram
      direction LR
      ${boxes.map(box)}
      ${arrows.map(arrow)}
    \`\`\`
  `;
  return block.length > MOST_CHARACTERS ? TOO_LARGE : block;
}

function box({ id, title, tag, lines }: Diagram["boxes"][number]): string {
  const head = `class ${id}["${escape(title)}"]`;
  if (!tag && lines.length === 0) return head;
  return code`
    ${head} {
      ${tag ? `<<${tag}>>` : false}
      ${lines.map(escape)}
    }
  `;
}

function arrow({ from, to, label, owns, count }: Diagram["arrows"][number]): string {
  const many = count === "1" ? "" : ` "${count === "*" ? "0..n" : count}"`;
  return `${from} ${owns ? "*--" : "-->"}${many} ${to} : ${escape(label)}`;
}

/** Mermaid reads Markdown and HTML in its labels, and takes a line with brackets for a method. */
function escape(plain: string): string {
  return plain.replace(
    /[^\p{L}\p{N} _.,?|:-]|(?<![\p{L}\p{N}])[_-]|_(?![\p{L}\p{N}])|:(?! )|(?<=direction) /gu,
    (mark) => `#${mark.codePointAt(0)};`,
  );
}
