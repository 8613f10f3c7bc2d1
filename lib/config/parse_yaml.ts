import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../diagnostics/sofa_error.ts";
import type { ConfigSource, KeyPath } from "./config_source.ts";

const QUOTE_HINT = 'Put a text that starts with {{ or * in quotes: "{{name}}.java".';

const HINTS: Record<string, string> = {
  TAB_AS_INDENT: "Indent with spaces.",
  DUPLICATE_KEY: "Remove one of the two.",
  BAD_DQ_ESCAPE: "In double quotes a backslash escapes. Use single quotes, or / in paths.",
  MULTIPLE_DOCS: "Keep one config in a file.",
  MISSING_CHAR: "Close every quote and bracket, and put a colon after each key.",
};

/** Parses a config in YAML. Throws at the first error, from which the others mostly follow. */
export function parseYaml(source: Source): ConfigSource {
  const spanOf = (range?: readonly number[] | null): Span | undefined =>
    range ? { source, offset: range[0], length: range[1] - range[0] } : undefined;
  const document = parseDocument(source.text, { prettyErrors: false, merge: true });

  const [error] = document.errors;
  if (error) {
    const start = source.text.lastIndexOf("\n", error.pos[0]) + 1;
    const unquoted = /:\s+(\{\{|\*)/.test(source.text.slice(start, error.pos[1]));
    const hint = unquoted ? QUOTE_HINT : HINTS[error.code] ?? "Check the indent and the quotes.";
    fail(`Invalid YAML: ${error.message}`, { at: spanOf(error.pos), hint });
  }

  visit(document, {
    Pair(_key, { key }) {
      if (isMap(key)) {
        fail("Invalid YAML: {{ starts a map here", { at: spanOf(key.range), hint: QUOTE_HINT });
      }
    },
    Alias(_key, alias) {
      if (alias.resolve(document)) return;
      const message = `Invalid YAML: there is no anchor named "${alias.source}"`;
      fail(message, { at: spanOf(alias.range), hint: QUOTE_HINT });
    },
    // 1.10 and 007 are meant as they are typed.
    Scalar(_key, node) {
      if (typeof node.value === "number" && `${node.value}` !== node.source) {
        node.value = node.source;
      }
    },
  });

  try {
    return { data: document.toJS(), locate: (path, part) => spanOf(find(document, path, part)) };
  } catch (error) {
    fail(`Invalid YAML: ${messageOf(error)}`, { at: spanOf([0, 0]) });
  }
}

function find(document: Document, path: KeyPath, part = "value"): readonly number[] {
  let node: unknown = document.contents;
  let range = document.contents?.range;
  for (const [index, step] of path.entries()) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && `${key.value}` === String(step))
      : undefined;
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    const isEmpty = !isNode(node) || (isScalar(node) && node.value === null);
    const marked = pair && (isEmpty || (part === "key" && index === path.length - 1))
      ? pair.key
      : node;
    if (!isNode(marked)) break;
    range = marked.range;
  }
  return range ?? [0, 0];
}
