import { stringifyJson } from "./json_node.ts";
import { isNamed } from "./names.ts";
import type { FieldSchema, Json, NamedSchema, Props, Schema } from "./types.ts";

/** What {@link schemaText} writes. */
export interface TextOptions {
  /** Whether docs are kept; by default they are. */
  readonly docs?: boolean;
  /** A property of primitive types, arrays and maps that is left out. */
  readonly omit?: string;
  /** Whether a named type is defined where it is first used, or only named; by default defined. */
  readonly define?: (schema: NamedSchema) => boolean;
  /** What stands for a type that is only named; by default its full name, in quotes. */
  readonly refer?: (schema: NamedSchema) => string;
}

/** Text, or a type still to be written inside a namespace. */
type Piece = string | readonly [type: Schema, namespace: string];

/** A schema as compact, standard JSON that needs no other file. Equal schemas give equal text. */
export function schemaText(
  schema: Schema,
  { docs = true, omit, define, refer }: TextOptions = {},
): string {
  const defined = new Set<string>();
  // A chain of references nests as deep as it is long, which a call stack would not hold.
  const pending: Piece[] = [[schema, ""]];
  let text = "";
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === "string") {
      text += piece;
      continue;
    }
    const [type, namespace] = piece;
    if (isNamed(type)) {
      if (defined.has(type.fullname) || define?.(type) === false) {
        text += refer?.(type) ?? JSON.stringify(type.fullname);
        continue;
      }
      defined.add(type.fullname);
    }
    for (const next of piecesOf(type, namespace, docs, omit).reverse()) pending.push(next);
  }
  return text;
}

function piecesOf(type: Schema, namespace: string, docs: boolean, omit?: string): Piece[] {
  switch (type.kind) {
    case "array":
    case "map": {
      const key = type.kind === "array" ? "items" : "values";
      const start = `{"type":"${type.kind}","${key}":`;
      return [start, [type.elementType, namespace], `${props(type.props, omit)}}`];
    }
    case "union":
      return ["[", ...separated(type.types.map((branch) => [[branch, namespace]])), "]"];
    case "record": {
      const fields = type.fields.map((field) => fieldPieces(field, type.namespace, docs));
      return [`${head(type, namespace, docs)},"fields":[`, ...separated(fields), `]${tail(type)}`];
    }
    case "enum": {
      const body = attribute("symbols", type.symbols) + attribute("default", type.default);
      return [head(type, namespace, docs) + body + tail(type)];
    }
    case "fixed":
      return [head(type, namespace, docs) + attribute("size", type.size) + tail(type)];
    default: {
      const own = props(type.props, omit);
      return [own ? `{"type":"${type.kind}"${own}}` : `"${type.kind}"`];
    }
  }
}

function fieldPieces(field: FieldSchema, namespace: string, docs: boolean): Piece[] {
  const rest = attribute("doc", docs ? field.doc : undefined) +
    attribute("default", field.defaultJson) +
    attribute("order", field.order === "ascending" ? undefined : field.order) +
    aliases(field.aliases) + props(field.props);
  return [`{"name":"${field.name}","type":`, [field.type, namespace], `${rest}}`];
}

function head(type: NamedSchema, enclosing: string, docs: boolean): string {
  const kind = type.kind === "record" && type.isError ? "error" : type.kind;
  return `{"type":"${kind}","name":"${type.name}"` +
    attribute("namespace", type.namespace === enclosing ? undefined : type.namespace) +
    attribute("doc", docs ? type.doc : undefined);
}

function tail(type: NamedSchema): string {
  // Without its dot, an alias that has no namespace would take the type's.
  const names = type.aliases.map((name) =>
    type.namespace && !name.includes(".") ? `.${name}` : name
  );
  return `${aliases(names)}${props(type.props)}}`;
}

function aliases(names: readonly string[]): string {
  return names.length > 0 ? attribute("aliases", names) : "";
}

function props(all: Props, omit?: string): string {
  return Object.keys(all).sort().map((key) => key === omit ? "" : attribute(key, all[key])).join(
    "",
  );
}

function attribute(key: string, value: Json | undefined): string {
  return value === undefined ? "" : `,${JSON.stringify(key)}:${stringifyJson(value)}`;
}

function separated(groups: readonly Piece[][]): Piece[] {
  return groups.flatMap((group, index) => index > 0 ? [",", ...group] : group);
}
