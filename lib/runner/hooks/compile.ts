import type { HookContext } from "../../config/config.ts";
import { inExpression } from "../../config/config_source.ts";
import { parsePattern } from "../../config/expression.ts";
import type { Span } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import type { LoadedGenerator } from "../load/generators.ts";
import type { Ground } from "../render/plan.ts";
import { commandLines, type Lists } from "./command.ts";

/** One hook, and where the config has it. */
export type Step =
  & { readonly at?: Span }
  & (
    | { readonly text: string; readonly lines: (lists: Lists) => string[] }
    | { readonly call: (context: HookContext) => unknown }
  );

/** A generator's hooks. */
export interface Hooks {
  readonly steps: readonly Step[];
  /** Changes with the commands. A function's text is left out, as runtimes print it differently. */
  readonly signature: string;
}

/** The hooks of each generator that has some. Their errors are reported before anything is written. */
export function compileHooks(
  generators: readonly LoadedGenerator[],
  { values, filters }: Ground,
  report: Report,
): Map<string, Hooks> {
  const scope = { ...values, basePath: "." };
  const hooks = new Map<string, Hooks>();
  for (const { id, entry: { postCall = [] }, locate } of generators) {
    const given = [postCall].flat();
    const steps = given.flatMap((hook, index): Step[] => {
      const at = locate(Array.isArray(postCall) ? ["postCall", index] : ["postCall"]);
      if (typeof hook === "function") return [{ at, call: hook }];
      if (hook.trim() === "") return [];
      const lines = (lists: Lists) =>
        inExpression(hook, at, () => commandLines(parsePattern(hook), lists, scope, filters));
      report.attempt(() => lines({ files: ["file"], changed: ["file"] }));
      return [{ at, text: hook, lines }];
    });
    if (steps.length > 0) hooks.set(id, { steps, signature: JSON.stringify(given) });
  }
  return hooks;
}
