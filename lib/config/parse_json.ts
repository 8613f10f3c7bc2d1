import type { Source } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { quote } from "../diagnostics/suggest.ts";
import type { JsonNode } from "../schema/json_node.ts";
import { parseJson } from "../schema/parse_json.ts";
import type { ConfigSource } from "./config_source.ts";
import { locateLiteral } from "./locate_literal.ts";

/** Parses a config in JSON, which may have comments and trailing commas. */
export function parseJsonConfig(source: Source): ConfigSource {
  return { data: valueOf(parseJson(source)), locate: locateLiteral(source, 0) };
}

function valueOf(node: JsonNode): unknown {
  if (node.kind === "array") return node.items.map(valueOf);
  if (node.kind === "number") {
    // As in YAML, 1.10 is meant as it is typed.
    const typed = node.source.text.slice(node.offset, node.offset + node.length);
    return `${Number(typed)}` === typed ? Number(typed) : typed;
  }
  if (node.kind !== "object") return node.value;
  const entries = new Map<string, unknown>();
  for (const { key, value } of node.entries) {
    if (entries.has(key)) {
      fail(`The key ${quote(key)} is there twice`, { at: value, hint: "Remove one of the two." });
    }
    entries.set(key, valueOf(value));
  }
  return Object.fromEntries(entries);
}
