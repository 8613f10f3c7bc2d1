import { stringifyJson } from "../schema/json_node.ts";
import { isNamed } from "../schema/names.ts";
import { schemaText } from "../schema/schema_text.ts";
import type { Json, Schema } from "../schema/types.ts";
import { embeddedTypes } from "./embedded.ts";

/** The fields, symbols and sizes that differ between two schemas, as lines that start + - or ~. */
export function changesBetween(before: Schema, after: Schema): string[] {
  const [old, next] = [partsOf(before), partsOf(after)];
  const lines = [
    ...[...old].filter(([name]) => !next.has(name)).map(([name, text]) => `- ${name}: ${text}`),
    ...[...next].filter(([name, text]) => old.get(name) !== text).map(([name, text]) =>
      old.has(name) ? `~ ${name}: ${old.get(name)} → ${text}` : `+ ${name}: ${text}`
    ),
  ];
  return lines.length > 0 ? lines : ["~ docs, aliases, properties or the order of fields"];
}

function partsOf(schema: Schema): Map<string, string> {
  const parts = new Map<string, string>();
  for (const type of [schema, ...embeddedTypes([schema]).values()].filter(isNamed)) {
    if (type.kind === "enum") {
      parts.set(type.fullname, `enum { ${type.symbols.join(", ")} }${defaultText(type.default)}`);
    } else if (type.kind === "fixed") parts.set(type.fullname, schemaText(type, { docs: false }));
    else {
      for (const field of type.fields) {
        const text = schemaText(field.type, { define: () => false });
        parts.set(`${type.fullname}.${field.name}`, text + defaultText(field.defaultJson));
      }
    }
  }
  return parts;
}

function defaultText(value: Json | undefined): string {
  return value === undefined ? "" : ` = ${stringifyJson(value)}`;
}
