import type { Span } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import type { Entry } from "../json_node.ts";
import type { Tokens } from "./tokens.ts";
import { readValue } from "./values.ts";

/** An `@name(value)`, which becomes an attribute of what follows it. */
export interface Annotation extends Entry {
  readonly at: Span;
}

const OF_ALL_TYPES = ["type", "name", "doc", "fields", "symbols", "size", "items", "values"];

/** The attributes that IDL writes in its own way, so that no annotation may set them. */
const RESERVED = {
  field: ["type", "name", "doc", "default"],
  type: [...OF_ALL_TYPES, "namespace", "aliases"],
  definition: OF_ALL_TYPES,
  enum: [...OF_ALL_TYPES, "default"],
};

const HINTS: ReadonlyMap<string, string> = new Map([
  ["doc", "Write a doc comment: /** … */."],
  ["default", "Write a default after an equals sign."],
  ["aliases", 'A field\'s aliases stand before its name: string @aliases(["old"]) name;'],
]);

/** Takes the annotations that are next. */
export function readAnnotations(tokens: Tokens): Annotation[] {
  const annotations: Annotation[] = [];
  while (tokens.accept("@")) {
    const at = tokens.name("the name of an annotation");
    tokens.expect("(", `An annotation has a value: @${at.value}(true).`);
    annotations.push({ key: at.value, value: readValue(tokens), at });
    tokens.expect(")");
  }
  return annotations;
}

/** The annotations as attributes of a field or a type. */
export function attributesOf(
  annotations: readonly Annotation[],
  place: keyof typeof RESERVED,
): Entry[] {
  return annotations.map(({ key, value, at }) => {
    if (RESERVED[place].includes(key)) {
      fail(`@${key} cannot stand here: Avro reserves that name`, {
        at,
        hint: HINTS.get(key) ?? "Give the annotation another name.",
      });
    }
    return { key, value };
  });
}
