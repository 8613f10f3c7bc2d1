import type { CST, Document, Node } from "yaml";
import type { Source, Span } from "../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../diagnostics/sofa_error.ts";
import { quote } from "../diagnostics/suggest.ts";
import { checkNesting, MAX_NESTING } from "../schema/limits.ts";
import { strayHint } from "../schema/stray_text.ts";
import type { ConfigSource, KeyPath } from "./config_source.ts";
import { yaml } from "./yaml.ts";

const { Composer, isCollection, isMap, isNode, isScalar, isSeq, Lexer, Parser, visit } = yaml;

const QUOTE_HINT = 'Put a text that starts with {{ or * in quotes: "{{name}}.java".';

const HINTS: Record<string, string> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_DQ_ESCAPE: "In double quotes a backslash escapes. Use single quotes, or / in paths.",
  TAG_RESOLVE_FAILED: 'Put a text that starts with ! in quotes. In a condition, write "not".',
  MISSING_CHAR: "Close every quote and bracket, and put a colon after each key.",
};

// Repeated keys are found below, since the library's search for them is quadratic.
const OPTIONS = {
  merge: true,
  uniqueKeys: false,
  resolveKnownTags: false,
  logLevel: "error",
} as const;

type SpanOf = (range?: readonly number[] | null) => Span;

/** Parses a config in YAML. Throws at the first error, from which the others mostly follow. */
export function parseYaml(source: Source): ConfigSource {
  const spanOf: SpanOf = (range) => {
    const [offset, end] = range ?? [0, 0];
    return { source, offset, length: end - offset };
  };
  const [document, ...more] = new Composer(OPTIONS)
    .compose(tokensOf(source), true, source.text.length);

  // A text that starts with ! is a tag to YAML, which would drop it with a mere warning.
  const error = document.errors[0] ??
    document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (error) {
    const at = spanOf(error.pos);
    const start = source.text.lastIndexOf("\n", at.offset) + 1;
    const unquoted = /[:-]\s+(\{\{|\*)/.test(source.text.slice(start, error.pos[1]));
    const hint = unquoted ? QUOTE_HINT : HINTS[error.code] ?? "Check the indent and the quotes.";
    // An invisible space is the likely cause wherever it stands in the line.
    const invisible = /^.*?(?=\u00a0)/.exec(source.text.slice(start, error.pos[1] + 1));
    const suspect = start + (invisible?.[0].length ?? 0);
    const stray = source.text[suspect] === "'" ? undefined : strayHint(spanOf([suspect, suspect]));
    fail(`Invalid YAML: ${error.message}`, { at, hint: stray ?? hint });
  }
  const second = more.find(({ contents }) => !isScalar(contents) || contents.source !== "");
  if (second) {
    fail("Invalid YAML: a second document starts here", {
      at: spanOf(second.range),
      hint: "Keep one config in a file.",
    });
  }

  readAsMeant(document, spanOf);
  try {
    return { data: document.toJS(), locate: (path, part) => spanOf(find(document, path, part)) };
  } catch (error) {
    fail(`Invalid YAML: ${messageOf(error)}`, {
      at: spanOf(),
      hint: "Check the anchors (&name), and what uses them (*name and <<).",
    });
  }
}

/** Stops at the limit of nesting, well before the library's recursion would overflow. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source.text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length <= MAX_NESTING) continue;
    const open = parser.stack.filter((token) => "items" in token);
    checkNesting(open.length, { source, offset: open.at(-1)!.offset, length: 1 });
  }
  yield* parser.end();
}

/** Keeps numbers as they are typed, and refuses what YAML reads otherwise than people mean it. */
function readAsMeant(document: Document, spanOf: SpanOf): void {
  const anchors = new Map<string, Node>();
  const refuse = (cause: string, node: Node, hint?: string): never =>
    fail(`Invalid YAML: ${cause}`, { at: spanOf(node.range), hint });
  const note = (node: Node) => void (node.anchor && anchors.set(node.anchor, node));

  visit(document, {
    Seq: (_key, node) => note(node),
    Map(_key, node) {
      note(node);
      const keys = new Set<unknown>();
      for (const { key } of node.items) {
        if (isCollection(key)) {
          refuse(isMap(key) ? "{{ starts a map here" : "a list cannot be a key", key, QUOTE_HINT);
        }
        if (!isScalar(key) || key.source === "<<") continue;
        if (keys.size === keys.add(key.source).size) {
          refuse(
            `the key ${quote(key.source ?? "")} is given twice`,
            key,
            "Remove one of the two.",
          );
        }
      }
    },
    Alias(_key, alias, path) {
      const target = anchors.get(alias.source);
      if (!target) refuse(`there is no anchor named ${quote(alias.source)}`, alias, QUOTE_HINT);
      else if (path.includes(target)) {
        refuse(`${quote(alias.source)} contains itself`, alias, "Use it outside of its anchor.");
      }
    },
    Scalar(_key, node) {
      note(node);
      // 1.10 and 007 are meant as they are typed.
      if (typeof node.value === "number" && `${node.value}` !== node.source) {
        node.value = node.source;
      }
      if (node.type === "PLAIN" && /^\u00a0|^[“„‘][^]*[”“’]$/.test(node.source ?? "")) {
        refuse("a word processor changed this", node, strayHint(spanOf(node.range)));
      }
    },
  });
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
