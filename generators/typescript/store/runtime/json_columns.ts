// Between Avro's binary encoding and the texts of JSON columns, which are in its JSON encoding.

import { longFromJson, type Reader, shortestFloat, type Writer } from "./avro.ts";
import { readStored, writeStored } from "./cells.ts";
import type { Layout, PlanRecord, PlanType } from "./plan.ts";

/** Reads a value, and gives its JSON. */
export function readAsJson(input: Reader, type: PlanType, layout: Layout): string {
  switch (type.kind) {
    case "null":
      return "null";
    case "array":
    case "map": {
      const items: string[] = [];
      for (let left = input.count(); left > 0; left = left - 1 || input.count()) {
        const label = type.kind === "map" ? `${JSON.stringify(input.string())}:` : "";
        items.push(label + readAsJson(input, type.item!, layout));
      }
      return type.kind === "map" ? `{${items.join(",")}}` : `[${items.join(",")}]`;
    }
    case "union": {
      const branch = type.branches![input.int()]!;
      if (branch.kind === "null") return "null";
      return `{"${branch.name ?? branch.kind}":${readAsJson(input, branch, layout)}}`;
    }
    case "record": {
      const members: string[] = [];
      for (const field of fieldsIn(layout, type)) {
        members.push(`"${field.name}":${readAsJson(input, field.type, layout)}`);
      }
      return `{${members.join(",")}}`;
    }
  }
  const value = readStored(input, type);
  if (value instanceof Uint8Array) {
    return JSON.stringify(value.reduce((text, byte) => text + String.fromCharCode(byte), ""));
  }
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "number") return String(value);
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0)
    ? "-0.0"
    : String(type.kind === "float" ? shortestFloat(value) : value);
}

/** Writes the value that a JSON text stands for. A field that is absent takes its default. */
export function writeFromJson(out: Writer, type: PlanType, text: string, layout: Layout): void {
  writeMarked(out, type, parseMarked(out, text), layout);
}

/**
 * JSON.parse would round longs and sort numeric keys. So each string and key gets an "s" in front,
 * and each number becomes a string with an "n".
 */
function parseMarked(out: Writer, text: string): unknown {
  let isInString = false;
  const marked = text.replace(/\\.|"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/g, (token) => {
    if (token !== '"') return isInString ? token : `"n${token}"`;
    isInString = !isInString;
    return isInString ? '"s' : token;
  });
  try {
    return JSON.parse(marked);
  } catch {
    return out.refuse("JSON", text);
  }
}

function writeMarked(out: Writer, type: PlanType, node: unknown, layout: Layout): void {
  const { kind } = type;
  if (kind === "null") return node === null ? undefined : misfit(out, "null");
  if (kind === "union") {
    const [[label, inner] = [], ...others] = node === null
      ? [["null", null]]
      : membersIn(out, node);
    const index = type.branches!.findIndex((branch) => (branch.name ?? branch.kind) === label);
    if (index < 0 || others.length > 0) misfit(out, "one branch of its union");
    out.branch(index);
    return writeMarked(out, type.branches![index]!, inner, layout);
  }
  if (kind === "array") {
    out.array(Array.isArray(node) ? node : misfit(out, "an array"));
    for (const item of node as unknown[]) writeMarked(out, type.item!, item, layout);
    return out.endItems();
  }
  if (kind === "map") {
    const members = membersIn(out, node);
    out.map(members);
    for (const [key, item] of members) {
      out.key(key);
      writeMarked(out, type.item!, item, layout);
    }
    return out.endItems();
  }
  if (kind !== "record") return writeStored(out, type, unmarked(out, kind, node));

  const members = membersIn(out, node);
  out.enter();
  for (const field of fieldsIn(layout, type)) {
    const given = members.get(field.name);
    if (members.delete(field.name)) writeMarked(out, field.type, given, layout);
    else writeFromJson(out, field.type, field.default ?? misfit(out, field.name), layout);
  }
  for (const key of members.keys()) misfit(out, `a record without the field ${key}`);
  out.leave();
}

function unmarked(out: Writer, kind: string, node: unknown): unknown {
  if (kind === "boolean") return node;
  if (typeof node !== "string") misfit(out, `a value of the type ${kind}`);
  const text = node.slice(1);
  if (kind === "float" || kind === "double") {
    if (node[0] === "n" ? Number.isFinite(Number(text)) : /^(?:NaN|-?Infinity)$/.test(text)) {
      return Number(text);
    }
  } else if (kind === "int" || kind === "long") {
    if (node[0] === "n") return kind === "int" ? Number(text) : longFromJson(out, text);
  } else if (node[0] === "s") {
    if (kind === "string" || kind === "enum") return text;
    if (!/[\u0100-\uffff]/.test(text)) return Uint8Array.from(text, (unit) => unit.charCodeAt(0));
  }
  return misfit(out, `a value of the type ${kind}`);
}

function membersIn(out: Writer, node: unknown): Map<string, unknown> {
  if (typeof node !== "object" || node === null || Array.isArray(node)) misfit(out, "an object");
  return new Map(Object.entries(node).map(([key, item]) => [key.slice(1), item]));
}

function fieldsIn({ records }: Layout, { name }: PlanType): PlanRecord["fields"] {
  return records.find((record) => record.name === name)!.fields;
}

function misfit(out: Writer, expected: string): never {
  return out.fail(`its JSON column does not fit the schema: expected ${expected}`);
}
