import { stringifyJson } from "./json_node.ts";
import { isNamed } from "./names.ts";
import { writtenProps } from "./props.ts";
import type { FieldSchema, Json, NamedSchema, Props, Schema } from "./types.ts";

/** What {@link schemaText} writes. */
export interface TextOptions {
  /** Whether docs are kept; by default they are. */
  readonly docs?: boolean;
  /** Which custom properties are kept; by default all. */
  readonly keep?: Keep;
  /** Whether a named type is defined where it is first used, or only named; by default defined. */
  readonly define?: (schema: NamedSchema) => boolean;
  /** What stands for a type that is only named; by default its full name, in quotes. */
  readonly refer?: (schema: NamedSchema) => string;
}

type Keep = (key: string) => boolean;

/** Text, or a type still to be written inside a namespace. */
type Piece = string | readonly [type: Schema, namespace: string];

/** A schema as compact, standard JSON that needs no other file. Equal schemas give equal text. */
export function schemaText(
  schema: Schema,
  { docs = true, keep, define, refer }: TextOptions = {},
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
    for (const next of piecesOf(type, namespace, docs, keep).reverse()) pending.push(next);
  }
  return text;
}

function piecesOf(type: Schema, namespace: string, docs: boolean, keep?: Keep): Piece[] {
  switch (type.kind) {
    case "array":
    case "map": {
      const key = type.kind === "array" ? "items" : "values";
      const start = `{"type":"${type.kind}","${key}":`;
      return [start, [type.elementType, namespace], `${props(type.props, keep)}}`];
    }
    case "union":
      return ["[", ...separated(type.types.map((branch) => [[branch, namespace]])), "]"];
    case "record": {
      const fields = type.fields.map((field) => fieldPieces(field, type.namespace, docs, keep));
      return [
        `${head(type, namespace, docs)},"fields":[`,
        ...separated(fields),
        `]${tail(type, keep)}`,
      ];
    }
    case "enum": {
      const body = attribute("symbols", type.symbols) + attribute("default", type.default);
      return [head(type, namespace, docs) + body + tail(type, keep)];
    }
    case "fixed":
      return [head(type, namespace, docs) + attribute("size", type.size) + tail(type, keep)];
    default: {
      const own = props(type.props, keep);
      return [own ? `{"type":"${type.kind}"${own}}` : `"${type.kind}"`];
    }
  }
}

function fieldPieces(field: FieldSchema, namespace: string, docs: boolean, keep?: Keep): Piece[] {
  const rest = attribute("doc", docs ? field.doc : undefined) +
    attribute("default", field.defaultJson) +
    attribute("order", field.order === "ascending" ? undefined : field.order) +
    aliases(field.aliases) + props(field.props, keep);
  return [`{"name":"${field.name}","type":`, [field.type, namespace], `${rest}}`];
}

function head(type: NamedSchema, enclosing: string, docs: boolean): string {
  const kind = type.kind === "record" && type.isError ? "error" : type.kind;
  return `{"type":"${kind}","name":"${type.name}"` +
    attribute("namespace", type.namespace === enclosing ? undefined : type.namespace) +
    attribute("doc", docs ? type.doc : undefined);
}

function tail(type: NamedSchema, keep?: Keep): string {
  // Without its dot, an alias that has no namespace would take the type's.
  const names = type.aliases.map((name) =>
    type.namespace && !name.includes(".") ? `.${name}` : name
  );
  return `${aliases(names)}${props(type.props, keep)}}`;
}

function aliases(names: readonly string[]): string {
  return names.length > 0 ? attribute("aliases", names) : "";
}

function props(all: Props, keep?: Keep): string {
  const own = writtenProps(all);
  return Object.keys(own).sort().map((key) => keep?.(key) === false ? "" : attribute(key, own[key]))
    .join("");
}

function attribute(key: string, value: Json | undefined): string {
  return value === undefined ? "" : `,${JSON.stringify(key)}:${stringifyJson(value)}`;
}

function separated(groups: readonly Piece[][]): Piece[] {
  return groups.flatMap((group, index) => index > 0 ? [",", ...group] : group);
}
