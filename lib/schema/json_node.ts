import type { Span } from "../diagnostics/diagnostic.ts";
import type { Json } from "./types.ts";

/** A JSON value that knows its place. Every schema format is read into these. */
export type JsonNode = ObjectNode | ArrayNode | StringNode | NumberNode | ConstantNode;

/** An object. Its entries are in source order, and a key may repeat. */
export interface ObjectNode extends Span {
  readonly kind: "object";
  readonly entries: readonly Entry[];
}

/** A key of an object, with its value. */
export interface Entry {
  readonly key: string;
  readonly value: JsonNode;
}

/** A list. */
export interface ArrayNode extends Span {
  readonly kind: "array";
  readonly items: readonly JsonNode[];
}

/** A string. */
export interface StringNode extends Span {
  readonly kind: "string";
  readonly value: string;
}

/** A number: a `bigint` if it is an integer beyond 2^53. */
export interface NumberNode extends Span {
  readonly kind: "number";
  readonly value: number | bigint;
}

/** `true`, `false` or `null`. */
export interface ConstantNode extends Span {
  readonly kind: "constant";
  readonly value: boolean | null;
}

/** The value of a key; of a repeated key, the last. */
export function member(node: ObjectNode, key: string): JsonNode | undefined {
  const { entries } = node;
  for (let index = entries.length - 1; index >= 0; index--) {
    if (entries[index].key === key) return entries[index].value;
  }
}

/** The plain value of a node. */
export function jsonOf(node: JsonNode): Json {
  if (node.kind === "array") return node.items.map(jsonOf);
  if (node.kind !== "object") return node.value;
  return Object.fromEntries(node.entries.map(({ key, value }) => [key, jsonOf(value)]));
}

/** Compact JSON. What JSON has no number for is a string, as Avro writes it: `"NaN"`. */
export function stringifyJson(value: Json): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (Object.is(value, -0)) return "-0.0";
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(",")}]`;
  const members = Object.entries(value).map(([key, item]) =>
    `${JSON.stringify(key)}:${stringifyJson(item)}`
  );
  return `{${members.join(",")}}`;
}

/** A node as a message names it. */
export function describe(node: JsonNode): string {
  if (node.kind === "object") return "an object";
  if (node.kind === "array") return "a list";
  const text = stringifyJson(node.value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
