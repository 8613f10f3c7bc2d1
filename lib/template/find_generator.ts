import { SofaError } from "../diagnostics/sofa_error.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import type { AnyOptions, GeneratorContext, GeneratorInfo } from "./template.ts";

/**
 * The generator whose output this one builds on: the only one of the run with this `name` and these
 * `options`, or the one with the id `from`. Throws an error that says what to add to the config.
 *
 * ```ts
 * import { defineGenerator, findGenerator, render } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const user = defineGenerator({
 *   naming: { filename: "source.txt" },
 *   templates: {
 *     schema: (context) => findGenerator(context, { name: "java", options: { shape: "messages" } }).id,
 *   },
 * });
 * const files = await render({
 *   schemas: ["examples/shop/schemas"],
 *   generators: [{ path: "java", id: "pojo" }, { use: user, id: "user" }],
 * });
 * strictEqual(files.find(({ generator }) => generator === "user")!.content, "pojo\n");
 * ```
 */
export function findGenerator(
  { id, generators }: Pick<GeneratorContext<unknown>, "id" | "generators">,
  { name, options = {}, from }: {
    /** The name that it gives itself, such as `java`. */
    readonly name: string;
    /** Options that it must have, such as its `shape`. */
    readonly options?: AnyOptions;
    /** Its id, if the config names one. Pass `options.from`. */
    readonly from?: string;
  },
): GeneratorInfo {
  const wanted = Object.entries(options);
  const fitting = generators.filter((other) =>
    other.name === name && wanted.every(([key, value]) => other.options[key] === value)
  );
  const chosen = from === undefined ? fitting : fitting.filter((other) => other.id === from);
  if (chosen.length === 1) return chosen[0];

  const ids = fitting.map((other) => other.id);
  const settings = wanted.map(([key, value]) => `${key}: ${value}`).join(", ");
  const needs = `${quote(id)} needs a ${quote(name)} generator${settings && ` with ${settings}`}`;
  if (chosen.length > 1) {
    throw new SofaError(`${needs}, and the config has ${ids.length}`, {
      hint: `Set "from" in its options to one of: ${ids.join(", ")}.`,
    });
  }

  const entry = [
    `path: ${name}`,
    generators.some((other) => other.id === name) && `id: ${name}2`,
    settings && `options: { ${settings} }`,
  ];
  const add = `Add to "generators": { ${entry.filter(Boolean).join(", ")} }`;
  if (from === undefined) throw new SofaError(`${needs}, which the config lacks`, { hint: add });
  const problem = generators.some((other) => other.id === from) ? "is not one" : "the config lacks";
  throw new SofaError(`${needs}, but "from" names ${quote(from)}, which ${problem}`, {
    hint: suggest(from, ids) ?? add,
  });
}
