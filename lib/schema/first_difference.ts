import { quote } from "../diagnostics/suggest.ts";
import { stringifyJson } from "./json_node.ts";
import { schemaText } from "./schema_text.ts";
import type { FieldSchema, Json, NamedSchema, Props } from "./types.ts";

type Keep = (key: string) => boolean;
/** What is compared, and its text in each of two definitions. */
type Pair = readonly [what: string, a: string | undefined, b: string | undefined];

const LONGEST_TEXT = 100;

/**
 * Where two definitions of a name first differ, such as `the field "id", in its type: "int" and
 * "long"`. Docs do not count, and of the properties only those to `keep`.
 */
export function firstDifference(a: NamedSchema, b: NamedSchema, keep: Keep): string | undefined {
  for (const [what, mine, theirs] of pairsOf(a, b, keep)) {
    if (mine === theirs) continue;
    if (mine === undefined || theirs === undefined) return `${what}, which only one has`;
    return `${what}: ${shown(mine)} and ${shown(theirs)}`;
  }
}

function* pairsOf(a: NamedSchema, b: NamedSchema, keep: Keep): Generator<Pair> {
  const kindOf = (type: NamedSchema) => "isError" in type && type.isError ? "error" : type.kind;
  yield ["their kind", kindOf(a), kindOf(b)];
  if (a.kind === "record" && b.kind === "record") {
    for (let index = 0; index < Math.max(a.fields.length, b.fields.length); index++) {
      const [mine, theirs] = [a.fields.at(index), b.fields.at(index)];
      const field = `the field ${quote((mine ?? theirs)!.name)}`;
      yield json(mine && theirs ? `${field}, in its name` : field, mine?.name, theirs?.name);
      yield* fieldPairs(mine!, theirs!, keep);
    }
  } else if (a.kind === "enum" && b.kind === "enum") {
    for (let index = 0; index < Math.max(a.symbols.length, b.symbols.length); index++) {
      yield json(`symbol ${index + 1}`, a.symbols[index], b.symbols[index]);
    }
    yield json("their default", a.default, b.default);
  } else if (a.kind === "fixed" && b.kind === "fixed") yield json("their size", a.size, b.size);
  yield json("their aliases", a.aliases, b.aliases);
  yield* propPairs(a.props, b.props, "", keep);
}

function* fieldPairs(a: FieldSchema, b: FieldSchema, keep: Keep): Generator<Pair> {
  const within = `the field ${quote(a.name)}, in `;
  const typeOf = ({ type }: FieldSchema) => schemaText(type, { keep, define: () => false });
  yield [`${within}its type`, typeOf(a), typeOf(b)];
  yield json(`${within}its default`, a.defaultJson, b.defaultJson);
  yield json(`${within}its order`, a.order, b.order);
  yield json(`${within}its aliases`, a.aliases, b.aliases);
  yield* propPairs(a.props, b.props, within, keep);
}

function propPairs(a: Props, b: Props, within: string, keep: Keep): Pair[] {
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].filter(keep).sort()
    .map((key) => json(`${within}the property ${quote(key)}`, a[key], b[key]));
}

function json(what: string, a: Json | undefined, b: Json | undefined): Pair {
  const text = (value: Json | undefined) => value === undefined ? value : stringifyJson(value);
  return [what, text(a), text(b)];
}

function shown(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}
