import type { GeneratorContext, Props } from "@sofa/cli/template";

const NAME = /^[\p{L}_$][\p{L}\d_$]*(\.[\p{L}_$][\p{L}\d_$]*)*/u;
/** A `\u` escape is left out, since the compiler would let one end the literal. */
const LITERAL = /"(?:[^"\\\r\n]|\\[btnfr"'\\])*"|'(?:[^'\\\r\n]|\\[btnfr"'\\])'/g;

/** The annotations that the property `javaAnnotation` asks for: one text, or a list of them. */
export function annotations(
  { javaAnnotation = [] }: Props,
  owner: string,
  warn: GeneratorContext["warn"],
): string[] {
  return [javaAnnotation].flat().flatMap((text) => {
    if (typeof text === "string" && isAnnotation(text.trim())) return `@${text.trim()}`;
    warn(
      `The javaAnnotation ${JSON.stringify(text)} of ${owner} is no annotation, and is left out`,
      'Write one annotation without its @, such as SuppressWarnings("all"). Several go in a list.',
    );
    return [];
  });
}

/** A name and at most one pair of parentheses, so that the text cannot add other code. */
function isAnnotation(text: string): boolean {
  if (!NAME.test(text)) return false;
  const rest = text.replace(NAME, "").replace(LITERAL, "0").trim();
  if (rest === "") return true;
  let inside = /^\(([\p{L}\d_$\s.,=+\-@{}()]*)\)$/u.exec(rest)?.[1];
  if (inside === undefined) return false;
  const innermost = /\([^(){}]*\)|\{[^(){}]*\}/g;
  while (inside.search(innermost) >= 0) inside = inside.replace(innermost, "0");
  return !/[(){}]/.test(inside);
}
