import { type DefaultValue, diagram, type Table, type Template } from "@sofa/cli/template";
import { blocks, literal, paragraphs, table } from "./markdown.ts";
import { mermaid } from "./mermaid.ts";
import type { DocsOptions } from "./options.ts";
import { page } from "./page.ts";
import { linkedType, mention, siteOf } from "./site.ts";

/** A record's page: its fields, and its table if it has one. */
const record: Template<"record", DocsOptions> = (context) => {
  const { entity, options } = context;
  const facts = {
    Role: entity.role,
    Owners: entity.owners.map((owner) => mention(owner, context)).join(", "),
  };
  const fields = entity.fields.map((field) => [
    literal(field.name),
    linkedType(field.type, context),
    field.default === undefined ? "" : literal(show(field.default)),
    paragraphs(field.doc).join("<br><br>"),
  ]);
  const stored = siteOf(context).tables.get(entity);
  const refers = entity.dependencies.length > 0 && options.shape !== "entities";

  return page(
    context,
    facts,
    fields.length > 0 && blocks("## Fields", table(["Field", "Type", "Default", "Doc"], fields)),
    refers && mermaid(diagram([entity])),
    stored && tableSection(stored),
  );
};
export default record;

function tableSection(stored: Table): string {
  return blocks(`## Table ${literal(stored.name)}`, mermaid(diagram([stored])));
}

/** A default, much as the schema spells it. Bytes are in hex. */
function show(value: DefaultValue): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Uint8Array) {
    const hex = [...value].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    return hex ? `0x${hex}` : '""';
  }
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${show(key)}: ${show(item)}`).join(", ")}}`;
}
