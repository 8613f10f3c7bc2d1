import { code, type Diagram } from "@sofa/cli/template";

/** A diagram as a PlantUML file. */
export function notation({ boxes, arrows }: Diagram): string {
  return code`
    @startuml
    hide circle
    hide empty members
    left to right direction

    ${boxes.map(box)}
    ${arrows.length > 0 && ["", ...arrows.map(arrow)]}
    @enduml
  `;
}

function box({ id, title, tag, lines }: Diagram["boxes"][number]): string {
  // A title that ends in <…> would be a generic class.
  const head = `class "${escape(title).replace(/>$/, "> ")}" as ${id}${tag ? ` <<${tag}>>` : ""}`;
  if (lines.length === 0) return head;
  // Without {field}, a line with brackets would be a method.
  return code`
    ${head} {
      ${lines.map((line) => `{field} ${escape(line)}`)}
    }
  `;
}

function arrow({ from, to, label, owns, count }: Diagram["arrows"][number]): string {
  const many = count === "1" ? "" : ` "${count === "*" ? "0..n" : count}"`;
  return `${from} ${owns ? "*--" : "-->"}${many} ${to} : ${escape(label)}`;
}

/** PlantUML reads markup and runs %functions in its labels. In ASCII, no charset can garble them. */
function escape(plain: string): string {
  return plain.replace(
    /[^\w .,?|:()-]|([_.-])(?=\1)|^[-|]/gu,
    (mark) => `<U+${mark.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`,
  );
}
