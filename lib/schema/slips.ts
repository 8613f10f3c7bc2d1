// Spellings that tutorials teach although Avro does not define them. Each is read as it is
// meant, with a warning that shows the standard spelling.

import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import {
  describe,
  type Entry,
  type JsonNode,
  jsonOf,
  member,
  type ObjectNode,
  stringifyJson,
} from "./json_node.ts";

const NAMED = ["namespace"];
const LOGICAL = ["logicalType", "precision", "scale"];

/** The keys of each complex type, first the one that it cannot lack. */
const TYPE_KEYS: ReadonlyMap<string, readonly string[]> = new Map([
  ["record", ["fields", ...NAMED]],
  ["error", ["fields", ...NAMED]],
  ["enum", ["symbols", "symbol_aliases", ...NAMED]],
  ["fixed", ["size", ...NAMED, ...LOGICAL]],
  ["array", ["items"]],
  ["map", ["values"]],
]);

/** The fields of a record, also where one object stands in place of the list. */
export function fieldList(fields: JsonNode, report: Report): readonly JsonNode[] {
  if (fields.kind === "array") return fields.items;
  if (fields.kind !== "object" || !member(fields, "name") || !member(fields, "type")) {
    fail(`"fields" must be a list, not ${describe(fields)}`, {
      at: fields,
      hint: 'Write "fields": [{"name": "id", "type": "string"}].',
    });
  }
  report.warn('"fields" is one object instead of a list', {
    at: fields,
    hint: `The standard spelling is "fields": [${spell(fields.entries)}]`,
  });
  return [fields];
}

/** A field in its standard form, also where its type is spelled flat in it. */
export function standardField(field: ObjectNode, report: Report): ObjectNode {
  const type = member(field, "type");
  const keys = type?.kind === "string" ? TYPE_KEYS.get(type.value) : undefined;
  const standard = keys && member(field, keys[0]) ? unflatten(field, keys, report) : field;
  if (member(standard, "logicalType")) warnOfLogicalType(standard, report);
  return standard;
}

function unflatten(field: ObjectNode, keys: readonly string[], report: Report): ObjectNode {
  const names = field.entries.filter(({ key }) => key === "name");
  const inner = [
    ...field.entries.filter(({ key }) => key === "type"),
    // Of two names, the first is the field's and the second the type's.
    ...(keys.includes("namespace") ? names.slice(-1) : []),
    ...field.entries.filter(({ key }) => keys.includes(key)),
  ];
  const entries = [
    ...names.slice(0, 1),
    { key: "type", value: { ...field, entries: inner } },
    ...field.entries.filter(({ key }) => key !== "name" && key !== "type" && !keys.includes(key)),
  ];
  report.warn("This type is spelled flat in its field", {
    at: member(field, "type"),
    hint: `The standard spelling is ${spell(entries)}`,
  });
  return { ...field, entries };
}

function warnOfLogicalType(field: ObjectNode, report: Report): void {
  const logical = field.entries.filter(({ key }) => LOGICAL.includes(key));
  const annotate = (type: JsonNode): JsonNode => {
    if (type.kind === "array") return { ...type, items: type.items.map(annotate) };
    if (type.kind === "string" && type.value === "null") return type;
    const own = type.kind === "object" ? type.entries : [{ key: "type", value: type }];
    return { ...field, entries: [...own, ...logical] };
  };
  const standard = field.entries
    .filter(({ key }) => key === "name" || key === "type")
    .map(({ key, value }) => ({ key, value: key === "type" ? annotate(value) : value }));
  report.warn('"logicalType" on a field changes nothing: it belongs to the type', {
    at: member(field, "logicalType"),
    hint: isJson(field)
      ? `The standard spelling is ${spell(standard)}`
      : "Move @logicalType before the type.",
  });
}

/** Whether an object is written as one, and does not stand for some IDL. */
function isJson({ source, offset }: ObjectNode): boolean {
  return source.text[offset] === "{";
}

/** An object as people write it on one line, with long lists cut short. */
function spell(entries: readonly Entry[]): string {
  const text = (node: JsonNode): string => {
    if (node.kind === "object") return spell(node.entries);
    if (node.kind !== "array") return stringifyJson(jsonOf(node));
    const items = node.items.slice(0, 4).map(text).join(", ");
    return `[${items}${node.items.length > 4 ? ", …" : ""}]`;
  };
  const members = entries.map(({ key, value }) =>
    `${JSON.stringify(key)}: ${key === "fields" ? "[…]" : text(value)}`
  );
  return `{${members.join(", ")}}`;
}
