import { fail } from "../diagnostics/sofa_error.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import {
  describe,
  type JsonNode,
  jsonOf,
  member,
  type ObjectNode,
  type StringNode,
} from "./json_node.ts";
import { isName, NO_PROPS, splitName } from "./names.ts";
import { located } from "./props.ts";
import type { Json, Props } from "./types.ts";

const NONE: readonly StringNode[] = [];

/** An attribute that `owner`, such as "A record", must have. */
export function required(node: ObjectNode, key: string, owner: string): JsonNode {
  const value = member(node, key);
  if (value) return value;
  const slip = nearest(key, node.entries.map((entry) => entry.key));
  return fail(`${owner} needs "${key}"`, {
    at: node,
    hint: slip ? `Is ${quote(slip)} meant to be "${key}"?` : `Add "${key}" to this object.`,
  });
}

/** The node, which must be a string. */
export function asString(node: JsonNode, what: string): StringNode {
  if (node.kind === "string") return node;
  return fail(`${what} must be a string, not ${describe(node)}`, {
    at: node,
    hint: "Write it in double quotes.",
  });
}

/** An optional string attribute. Some tools write an absent one as `null`. */
export function optionalString(node: ObjectNode, key: string): StringNode | undefined {
  const value = member(node, key);
  return isAbsent(value) ? undefined : asString(value!, `"${key}"`);
}

/** An optional attribute that is a list of strings. */
export function stringList(node: ObjectNode, key: string): readonly StringNode[] {
  const value = member(node, key);
  if (isAbsent(value)) return NONE;
  if (value?.kind === "array") return value.items.map((item) => asString(item, `Each of "${key}"`));
  return notStrings(value!, key);
}

/** Fails, since the value of `key` is no list of strings. */
export function notStrings(value: JsonNode, key: string): never {
  fail(`"${key}" must be a list of strings, not ${describe(value)}`, {
    at: value,
    hint: `Write "${key}": ["A", "B"].`,
  });
}

/** What Avro asks of a name, and of each part of a namespace. */
export const NAME_RULE =
  'A name starts with a letter or "_", and goes on with letters, digits and "_".';

/** The text of a valid name. */
export function validName(node: StringNode, what: string): string {
  if (isName(node.value)) return node.value;
  return fail(`${quote(node.value)} is not a valid ${what}`, { at: node, hint: NAME_RULE });
}

/** The namespace that a protocol or a file gives its types: that of a dotted name, or its own. */
export function namespaceOf(
  name: StringNode | undefined,
  own: JsonNode | undefined,
): StringNode | undefined {
  if (name?.value.includes(".")) return { ...name, value: splitName(name.value).namespace };
  return isAbsent(own) ? undefined : asString(own!, "A namespace");
}

/** All attributes but the `defined` ones. */
export function propsOf(node: ObjectNode, defined: ReadonlySet<string>): Props {
  let props: Record<string, Json> | undefined;
  for (const { key, value } of node.entries) {
    if (!defined.has(key)) (props ??= Object.create(null))[key] = jsonOf(value);
  }
  return props ? located(props, (key) => member(node, key)) : NO_PROPS;
}

function isAbsent(node: JsonNode | undefined): boolean {
  return !node || (node.kind === "constant" && node.value === null);
}
