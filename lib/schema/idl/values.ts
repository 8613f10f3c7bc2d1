// Defaults and the values of annotations: JSON, with the literals of Java.

import type { Span } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { ArrayNode, Entry, JsonNode, ObjectNode, StringNode } from "../json_node.ts";
import type { Token, Tokens } from "./tokens.ts";

const CONSTANTS = new Map([["true", true], ["false", false], ["null", null]]);
const ESCAPE = /\\(?:u([\da-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|([^]))/g;
const ESCAPED = new Map([..."nrtbf\\'\"/"].map((key, index) => [key, "\n\r\t\b\f\\'\"/"[index]]));
const INTEGER = /^(-?)(0x[\da-f]{1,400}|0[0-7]{0,400}|[1-9]\d{0,400})l?$/i;
const FLOAT = /^[+-]?(?:\d+\.\d*|\.\d+|\d+(?=[efd]))(?:e[+-]?\d+)?[fd]?$/i;
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[fd]?$/i;

/** A string that stands for what is written at a place. */
export function stringAt({ source, offset, length }: Span, value: string): StringNode {
  return { kind: "string", source, offset, length, value };
}

/** An object that stands for what is written at a place. */
export function objectAt({ source, offset, length }: Span, entries: readonly Entry[]): ObjectNode {
  return { kind: "object", source, offset, length, entries };
}

/** A list that stands for what is written at a place. */
export function arrayAt({ source, offset, length }: Span, items: readonly JsonNode[]): ArrayNode {
  return { kind: "array", source, offset, length, items };
}

/** Takes a value. */
export function readValue(tokens: Tokens): JsonNode {
  const start = tokens.next;
  const { kind, source, offset, length, text } = start;
  if (kind === "string") return readString(tokens, "a value");
  if (kind === "number" || text === "NaN" || text === "Infinity") {
    return { kind: "number", source, offset, length, value: numberOf(tokens.take()) };
  }
  const value = CONSTANTS.get(text);
  if (value !== undefined) {
    tokens.take();
    return { kind: "constant", source, offset, length, value };
  }
  if (tokens.accept("[")) {
    const items = tokens.list("]", () => readValue(tokens));
    return arrayAt(tokens.since(start), items);
  }
  if (tokens.accept("{")) {
    const entries = tokens.list("}", () => {
      const key = readString(tokens, "a key").value;
      tokens.expect(":");
      return { key, value: readValue(tokens) };
    });
    return objectAt(tokens.since(start), entries);
  }
  return tokens.unexpected(
    "a value",
    kind === "word"
      ? `Put a text or an enum's symbol in double quotes: ${quote(text)}.`
      : 'A value is written as in JSON: 1, "a", true, null, [] or {}.',
  );
}

/** Takes a string. */
export function readString(tokens: Tokens, what: string): StringNode {
  if (tokens.next.kind !== "string") tokens.unexpected(what, "Write it in double quotes.");
  const token = tokens.take();
  const value = token.text.slice(1, -1).replace(ESCAPE, (_, hex, octal, letter, index) => {
    if (!letter) return String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal, 8));
    return ESCAPED.get(letter) ?? fail("Invalid IDL: unknown escape", {
      at: { source: token.source, offset: token.offset + 1 + index, length: 2 },
      hint: "Write a backslash as \\\\.",
    });
  });
  return stringAt(token, value);
}

function numberOf(token: Token): number | bigint {
  const { text } = token;
  const integer = INTEGER.exec(text);
  if (integer) {
    const size = BigInt(integer[2].replace(/^0(?=\d)/, "0o"));
    const exact = integer[1] ? -size : size;
    return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
  }
  if (FLOAT.test(text)) return parseFloat(text);
  if (/^[+-]?(?:NaN|Infinity)$/.test(text)) return Number(text);
  const hex = HEX_FLOAT.exec(text);
  if (hex) {
    const [, sign, whole, fraction = "", exponent] = hex;
    const significand = parseInt(sign + whole + fraction, 16) / 16 ** fraction.length;
    return significand * 2 ** Number(exponent);
  }
  return fail(`Invalid IDL: ${quote(text)} is no number`, {
    at: token,
    hint: "Write a number like 12, -0.5, 1e6 or 0x1F. A leading 0 means octal.",
  });
}
