import { messageOf } from "../diagnostics/sofa_error.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import {
  type Call,
  type Expression,
  ExpressionError,
  type Pattern,
  type Range,
} from "./expression.ts";
import { type Filters, textOf } from "./filters.ts";

/** The names that an expression sees. */
export type Scope = Readonly<Record<string, unknown>>;

/** What may be absent: nothing, a property of something known, or any name. */
type Leniency = "none" | "property" | "any";

/** The text of a pattern. */
export function fill(pattern: Pattern, scope: Scope, filters: Filters): string {
  let text = "";
  for (const part of pattern) {
    if (typeof part === "string") {
      text += part;
      continue;
    }
    text += print(evaluate(part.expression, scope, filters), part.at);
  }
  return text;
}

function print(value: unknown, at: Range): string {
  try {
    return textOf(value);
  } catch (error) {
    throw new ExpressionError(`Cannot print this: ${messageOf(error)}`, at);
  }
}

/** Whether a condition holds. In it, an absent property is false. */
export function holds(condition: Expression, scope: Scope, filters: Filters): boolean {
  const value = evaluate(condition, scope, filters, "property");
  // Properties and flags often spell their booleans as text.
  return Array.isArray(value) ? value.length > 0 : Boolean(value) && value !== "false";
}

/** The value of an expression. */
export function evaluate(
  expression: Expression,
  scope: Scope,
  filters: Filters,
  leniency: Leniency = "none",
): unknown {
  const valueOf = (inner: Expression) => evaluate(inner, scope, filters, leniency);
  const test = (inner: Expression) => holds(inner, scope, filters);
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "name":
      return lookUp(expression, scope, leniency);
    case "pairs":
      return new Map(
        expression.pairs.map((
          [key, value],
        ) => [print(valueOf(key), expression.at), valueOf(value)]),
      );
    case "filtered": {
      const { input, calls } = expression;
      let value = evaluate(input, scope, filters, calls[0].name === "default" ? "any" : leniency);
      for (const call of calls) {
        value = apply(call, value, call.args.map(valueOf), filters, leniency);
      }
      return value;
    }
    case "not":
      return !test(expression.operand);
    case "and":
      return expression.operands.every(test);
    case "or":
      return expression.operands.some(test);
    case "==":
    case "!=": {
      const [left, right] = expression.operands.map((operand) => comparable(valueOf(operand)));
      return (left === right) === (expression.kind === "==");
    }
  }
}

function comparable(value: unknown): unknown {
  return typeof value === "object" && value ? value : String(value ?? false);
}

function apply(
  { name, at }: Call,
  value: unknown,
  args: readonly unknown[],
  filters: Filters,
  leniency: Leniency,
): unknown {
  const filter = filters.get(name);
  if (!filter) {
    throw new ExpressionError(`Unknown filter ${quote(name)}`, at, suggest(name, filters.keys()));
  }
  if (value === undefined && name !== "default" && leniency !== "none") return undefined;
  try {
    return filter(value, ...args);
  } catch (error) {
    throw new ExpressionError(`The filter ${quote(name)} failed: ${messageOf(error)}`, at);
  }
}

function lookUp(
  { path, at }: Extract<Expression, { kind: "name" }>,
  scope: Scope,
  leniency: Leniency,
): unknown {
  let value: unknown = scope;
  for (let index = 0; index < path.length; index++) {
    const parent = (typeof value === "object" && value ? value : {}) as Scope;
    const known = Object.hasOwn(parent, path[index]);
    value = known ? parent[path[index]] : undefined;
    if (value !== undefined) continue;

    // Custom properties often have dots in their names: connect.name.
    const rest = path.slice(index).join(".");
    if (Object.hasOwn(parent, rest) && parent[rest] !== undefined) return parent[rest];
    const isProperty = known || index > (path[0] === "schema" ? 1 : 0);
    if (leniency === "any" || (leniency === "property" && isProperty)) return undefined;
    const name = quote(path.slice(0, index + 1).join("."));
    if (isProperty) {
      const hint = `Where it may be absent, write {{ ${path.join(".")} | default('…') }}.`;
      throw new ExpressionError(`${name} is absent`, at, hint);
    }
    throw new ExpressionError(
      `Unknown name ${name}`,
      at,
      suggest(path[index], Object.keys(parent)),
    );
  }
  return value;
}
