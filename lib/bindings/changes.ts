import { defaultText } from "../evolution/compare_versions.ts";
import { matchFields } from "../evolution/match_fields.ts";
import { matchTypes } from "../evolution/match_types.ts";
import { schemaText } from "../schema/schema_text.ts";
import type { NamedSchema, Schema } from "../schema/types.ts";
import { namedTypesOf } from "./embedded.ts";

/** The names, fields, symbols and sizes that differ between two schemas, as lines that start + - or ~. */
export function changesBetween(before: Schema, after: Schema): string[] {
  const [old, next] = [namedTypesOf(before), namedTypesOf(after)];
  const sources = matchTypes(old, next);
  const kept = new Set(sources.values());
  const lines = [
    ...old.filter((type) => !kept.has(type)).flatMap(partsOf).map((it) => line("-", it)),
    ...next.flatMap((type) => linesOf(sources.get(type), type)),
  ];
  return lines.length > 0 ? lines : ["~ docs, aliases, properties or the order of fields"];
}

/** A field, an enum or a fixed type. */
interface Part {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly place: string;
  readonly text: string;
}

function linesOf(old: NamedSchema | undefined, type: NamedSchema): string[] {
  const [before, after] = [old ? partsOf(old) : [], partsOf(type)];
  const sources = matchFields(before, after);
  const kept = new Set(sources.values());
  return [
    ...old && old.fullname !== type.fullname ? [`~ ${type.fullname}: was ${old.fullname}`] : [],
    ...before.filter((part) => !kept.has(part)).map((part) => line("-", part)),
    ...after.flatMap((part) => {
      const source = sources.get(part);
      if (!source) return line("+", part);
      return [
        ...source.name === part.name ? [] : [`~ ${part.place}: was ${source.name}`],
        ...source.text === part.text ? [] : [`~ ${part.place}: ${source.text} → ${part.text}`],
      ];
    }),
  ];
}

function line(sign: string, { place, text }: Part): string {
  return `${sign} ${place}: ${text}`;
}

function partsOf(type: NamedSchema): Part[] {
  const whole = { name: "", aliases: [], place: type.fullname };
  const orElse = (text: string | undefined) => text === undefined ? "" : ` = ${text}`;
  switch (type.kind) {
    case "enum":
      return [{
        ...whole,
        text: `enum { ${type.symbols.join(", ")} }${orElse(JSON.stringify(type.default))}`,
      }];
    case "fixed":
      return [{ ...whole, text: schemaText(type, { docs: false }) }];
    case "record":
      return type.fields.map((field) => ({
        name: field.name,
        aliases: field.aliases,
        place: `${type.fullname}.${field.name}`,
        text: schemaText(field.type, { define: () => false }) + orElse(defaultText(field)),
      }));
  }
}
