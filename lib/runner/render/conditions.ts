import { inExpression } from "../../config/config_source.ts";
import { holds, type Scope } from "../../config/evaluate.ts";
import { parseCondition } from "../../config/expression.ts";
import type { Filters } from "../../config/filters.ts";
import type { Span } from "../../diagnostics/diagnostic.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Condition, NamingScope } from "../../template/generator.ts";
import type { TemplateKind } from "../../template/template.ts";
import type { LoadedGenerator } from "../load/generators.ts";
import { TEMPLATE_KINDS } from "../template_kinds.ts";
import { userError } from "../user_error.ts";

type Test = (scope: Scope) => boolean;

/** Whether a template may run: both the config's condition and the template's `when` hold. */
export function compileConditions(
  { id, entry, definition, locate }: LoadedGenerator,
  filters: Filters,
): (kind: TemplateKind, scope: Scope) => boolean {
  function compile(condition: Condition | undefined, kind: TemplateKind, at?: Span): Test {
    if (typeof condition === "string") {
      const parsed = inExpression(condition, at, () => parseCondition(condition));
      return (scope) => inExpression(condition, at, () => holds(parsed, scope, filters));
    }
    if (typeof condition !== "function") return () => condition !== false;
    return (scope) => {
      try {
        return Boolean(condition(scope as NamingScope));
      } catch (error) {
        throw userError(error, `The condition of "${kind}" in ${quote(id)} failed`, { at });
      }
    };
  }

  const tests = new Map(TEMPLATE_KINDS.map((kind) => [kind, [
    compile(entry.conditions?.[kind], kind, locate(["conditions", kind])),
    compile(definition.when?.[kind], kind),
  ]]));
  return (kind, scope) => tests.get(kind)!.every((test) => test(scope));
}
