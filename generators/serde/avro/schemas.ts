import { code, javaString, SofaError } from "@sofa/cli/template";
import { RUNTIME } from "../runtime.generated.ts";
import type { History } from "../state.ts";

/** A method holds 64 KB, and a class 65,535 constants. A name in a call takes up to 20 bytes. */
const NAMES_IN_A_PART = 2000;
const MARK = "// The generator puts a call of define here for each definition in the lock file.";

/** The class that holds the lock file's history, and puts schemas together from it. */
export function avroSchemas({ types }: History): string {
  const parts: string[][] = [[]];
  let names = 0;
  for (const [name, definitions] of Object.entries(types)) {
    for (const { since, schema, uses = [] } of definitions) {
      names += 1 + uses.length;
      if (names > NAMES_IN_A_PART * parts.length) parts.push([]);
      parts.at(-1)!.push(
        `define(${since}, ${[name, schema, ...uses].map(javaString).join(", ")});`,
      );
    }
  }
  const [first, ...others] = parts;
  const calls = [...first, ...others.map((_, index) => `Part${index + 2}.defineAll();`)];
  const classes = others.map((part, index) =>
    code`
      private static final class Part${index + 2} {
        static void defineAll() {
          ${part}
        }
      }
    `.replace(/^/gm, "  ")
  );

  const [head, tail] = RUNTIME["AvroSchemas.java"].split(MARK);
  if (tail === undefined) throw new SofaError(`runtime/AvroSchemas.java lacks the line "${MARK}"`);
  const end = `${classes.map((text) => `\n${text}\n`).join("")}}`;
  return head + calls.join("\n    ") + tail.replace(/\}\s*$/, () => end);
}
