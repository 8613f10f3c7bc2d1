// The types of fields, parameters and results.

import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import type { Entry, JsonNode } from "../json_node.ts";
import { PRIMITIVES } from "../names.ts";
import { type Annotation, attributesOf, readAnnotations } from "./annotations.ts";
import type { Tokens } from "./tokens.ts";
import { arrayAt, objectAt, readValue, stringAt } from "./values.ts";

/** The keywords that stand for a logical type, and what they stand for. */
export const LOGICAL_KEYWORDS: ReadonlyMap<string, readonly [type: string, logicalType: string]> =
  new Map([
    ["date", ["int", "date"]],
    ["time_ms", ["int", "time-millis"]],
    ["timestamp_ms", ["long", "timestamp-millis"]],
    ["local_timestamp_ms", ["long", "local-timestamp-millis"]],
    ["uuid", ["string", "uuid"]],
  ]);

/** A type as it is written. The place of `null` in an optional one depends on its default. */
export interface WrittenType {
  readonly node: JsonNode;
  readonly optional: boolean;
}

const FIELD_HINT = "A field's annotations stand before its name: Address @primary(true) home;";

/** Takes a type, with its annotations and its `?`. */
export function readType(tokens: Tokens, report: Report): WrittenType {
  const annotations = readAnnotations(tokens);
  if (tokens.next.kind !== "word") {
    tokens.unexpected("a type", "Write a type such as string, array<int> or a record's name.");
  }
  const keyword = tokens.next.text;
  const name = tokens.name("a type");
  const inner = () => nodeOf(readType(tokens, report));
  const annotated = (type: string, ...own: Entry[]): JsonNode =>
    objectAt(tokens.since(name), [
      { key: "type", value: stringAt(name, type) },
      ...own,
      ...attributesOf(annotations, "type"),
    ]);
  const logical = (type: string, logicalType: string, ...own: Entry[]): JsonNode =>
    annotated(type, { key: "logicalType", value: stringAt(name, logicalType) }, ...own);

  if ((keyword === "array" || keyword === "map") && tokens.accept("<")) {
    const value = tokens.nested(inner);
    tokens.expect(">", keyword === "map" ? "A map's keys are strings: write map<V>." : undefined);
    const node = annotated(keyword, { key: keyword === "map" ? "values" : "items", value });
    return neverOptional(node, tokens);
  }
  if (keyword === "union" && tokens.accept("{")) {
    ignore(annotations, report);
    const branches = tokens.list("}", inner);
    return neverOptional(arrayAt(tokens.since(name), branches), tokens);
  }

  const meaning = LOGICAL_KEYWORDS.get(keyword);
  let node: JsonNode = name;
  if (meaning) node = logical(...meaning);
  else if (keyword === "decimal" && tokens.accept("(")) {
    const precision = readValue(tokens);
    const scale = tokens.accept(",") ? readValue(tokens) : { ...name, kind: "number", value: 0 };
    tokens.expect(")");
    node = logical("bytes", "decimal", { key: "precision", value: precision }, {
      key: "scale",
      value: scale as JsonNode,
    });
  } else if (annotations.length > 0) {
    if (!PRIMITIVES.has(keyword)) {
      fail("A reference to a type cannot have annotations", {
        at: annotations[0].at,
        hint: FIELD_HINT,
      });
    }
    node = annotated(keyword);
  }
  return { node, optional: tokens.accept("?") !== undefined };
}

/** A type as JSON. In an optional one, `null` is first unless the default is something else. */
export function nodeOf({ node, optional }: WrittenType, fallback?: JsonNode): JsonNode {
  if (!optional) return node;
  const nothing = stringAt(node, "null");
  const nullFirst = !fallback || (fallback.kind === "constant" && fallback.value === null);
  return arrayAt(node, nullFirst ? [nothing, node] : [node, nothing]);
}

function neverOptional(node: JsonNode, tokens: Tokens): WrittenType {
  if (tokens.next.text === "?") {
    fail('Invalid IDL: "?" cannot follow an array, a map or a union', {
      at: tokens.next,
      hint: "Write union { null, … } instead.",
    });
  }
  return { node, optional: false };
}

function ignore(annotations: readonly Annotation[], report: Report): void {
  for (const { key, at } of annotations) {
    report.warn(`@${key} is ignored: a union has no properties`, {
      at,
      hint: "Put it before a branch, or before the field's name.",
    });
  }
}
