// JSON that holds schemas without being one: a protocol, or what a Schema Registry replies.

import type { Span } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { asString, namespaceOf, required } from "./attributes.ts";
import { describe, type JsonNode, member, type ObjectNode, type StringNode } from "./json_node.ts";
import { parseJson } from "./parse_json.ts";
import type { SchemaDocument } from "./resolve.ts";

/** The schemas in the JSON of a file. */
export function documentsOf(node: JsonNode): SchemaDocument[] {
  // A reply's "schema" alone, still in its quotes.
  if (node.kind === "string" && /^\s*[{[]/.test(node.value)) return [{ node: parseInside(node) }];
  if (node.kind === "array" && node.items.some(schemaOfReply)) {
    return node.items.map((item) => ({ node: schemaOfReply(item) ?? item }));
  }
  if (node.kind !== "object" || member(node, "type")) return [{ node }];
  if (member(node, "protocol")) return typesOfProtocol(node);
  if (member(node, "error_code")) {
    fail("This is a Schema Registry's error, not a schema", {
      at: member(node, "message") ?? node,
      hint: "Fetch the schema again.",
    });
  }
  return [{ node: schemaOfReply(node) ?? node }];
}

/** The schema in a registry's reply, if this is one. */
function schemaOfReply(reply: JsonNode): JsonNode | undefined {
  if (reply.kind !== "object" || member(reply, "type")) return undefined;
  const schema = member(reply, "schema");
  if (!schema) return undefined;
  const format = member(reply, "schemaType");
  if (format?.kind === "string" && format.value.toUpperCase() !== "AVRO") {
    fail(`This Schema Registry reply holds a ${describe(format)} schema`, {
      at: format,
      hint: "SOFA reads Avro schemas only.",
    });
  }
  return schema.kind === "string" && /^\s*[{["]/.test(schema.value) ? parseInside(schema) : schema;
}

/** Parses the JSON in a string. Its nodes point at their own characters in the file. */
function parseInside(node: StringNode): JsonNode {
  const { source, value } = node;
  const starts = new Uint32Array(value.length + 2);
  for (let index = 0, offset = node.offset + 1; index < starts.length; index++) {
    starts[index] = offset;
    offset += source.text[offset] !== "\\" ? 1 : source.text[offset + 1] === "u" ? 6 : 2;
  }
  const place = (offset: number, length: number): Span => ({
    source,
    offset: starts[offset],
    length: starts[offset + length] - starts[offset],
  });
  return parseJson({ path: source.path, text: value }, place);
}

function typesOfProtocol(protocol: ObjectNode): SchemaDocument[] {
  const name = asString(member(protocol, "protocol")!, '"protocol"');
  const namespace = namespaceOf(name, member(protocol, "namespace"));
  const messages = member(protocol, "messages");
  // A message may define a type in place.
  const used = (messages?.kind === "object" ? messages.entries : []).flatMap(({ value }) => {
    if (value.kind !== "object") return [];
    const parameters = listOf(value, "request").filter((field) => field.kind === "object");
    return [
      ...parameters.map((field) => required(field, "type", "A parameter")),
      ...[member(value, "response") ?? []].flat(),
      ...listOf(value, "errors"),
    ];
  });
  return [...listOf(protocol, "types"), ...used].map((node) => ({ node, namespace }));
}

function listOf(owner: ObjectNode, key: string): readonly JsonNode[] {
  const list = member(owner, key);
  if (!list || list.kind === "array") return list?.items ?? [];
  return fail(`"${key}" must be a list, not ${describe(list)}`, {
    at: list,
    hint: `Write "${key}": […].`,
  });
}
