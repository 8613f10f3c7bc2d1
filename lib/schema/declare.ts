// The first pass: JSON becomes definitions, whose fields name other types without knowing them.

import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import {
  asString,
  notStrings,
  optionalString,
  propsOf,
  required,
  stringList,
} from "./attributes.ts";
import {
  describe,
  type Entry,
  type JsonNode,
  member,
  type ObjectNode,
  type StringNode,
} from "./json_node.ts";
import type { Leniency } from "./leniency.ts";
import { isCount, logicalTypeOf } from "./logical_type.ts";
import { NO_PROPS, PRIMITIVES, qualify, splitName } from "./names.ts";
import { fieldList, standardField } from "./slips.ts";
import type {
  Definition,
  EnumSchema,
  FieldSchema,
  FixedSchema,
  Logical,
  NamedSchema,
  PrimitiveType,
  Props,
} from "./types.ts";

/** A type in which every named type, also one defined in place, is a reference. */
export type Unlinked =
  | PrimitiveType
  | { readonly kind: "array" | "map"; readonly elementType: Unlinked; readonly props: Props }
  | { readonly kind: "union"; readonly types: readonly Unlinked[]; readonly at: readonly Span[] }
  | Reference;

/** A name, with the namespace around it. */
export interface Reference {
  readonly kind: "reference";
  readonly name: string;
  readonly namespace: string;
  readonly at: Span;
}

/** A field before its type is linked and its default checked. */
export interface UnlinkedField extends Omit<FieldSchema, "type" | "default" | "defaultJson"> {
  readonly type: Unlinked;
  readonly default: JsonNode | undefined;
}

/** A named type. A record's `schema.fields` is empty until `fields` are linked. */
export interface Declaration {
  readonly schema: NamedSchema;
  readonly fields: readonly UnlinkedField[];
}

/** What the first pass collects. */
export interface Declarations {
  readonly report: Report;
  readonly leniency: Leniency;
  readonly found: Declaration[];
  /** Full names whose definition has an error, so that references to them add no second one. */
  readonly broken: Set<string>;
}

/** Stands in for a type that has an error, so that the search for more errors goes on. */
export const UNKNOWN: PrimitiveType = { kind: "null", props: NO_PROPS };

const NO_ALIASES: readonly string[] = Object.freeze([]);
const NAMED_KEYS = ["type", "name", "namespace", "doc", "aliases"];
const KEYS = {
  primitive: new Set(["type"]),
  array: new Set(["type", "items"]),
  map: new Set(["type", "values"]),
  record: new Set([...NAMED_KEYS, "fields"]),
  error: new Set([...NAMED_KEYS, "fields"]),
  enum: new Set([...NAMED_KEYS, "symbols", "default"]),
  fixed: new Set([...NAMED_KEYS, "size"]),
  field: new Set(["name", "type", "doc", "aliases", "order", "default"]),
};
const ORDERS = ["ascending", "descending", "ignore"] as const;

/** Reads a type, and adds the named types that it defines to `into`. */
export function declare(
  node: JsonNode,
  namespace: string,
  into: Declarations,
  topLevel = false,
): Unlinked {
  switch (node.kind) {
    case "string":
      return PRIMITIVES.get(node.value) ??
        { kind: "reference", name: node.value, namespace, at: node };
    case "array": {
      const types = node.items.map((item) => declareBranch(item, namespace, into, topLevel));
      return { kind: "union", types, at: node.items };
    }
    case "object":
      return declareObject(node, namespace, into, topLevel);
    default:
      return fail(`Expected a type, not ${describe(node)}`, {
        at: node,
        hint: node.value === null
          ? 'The null type is written in quotes: "null".'
          : 'A type is a name such as "string", an object, or a list of types.',
      });
  }
}

/** An error in one branch does not hide those in the others. */
function declareBranch(
  node: JsonNode,
  namespace: string,
  into: Declarations,
  topLevel: boolean,
): Unlinked {
  try {
    return declare(node, namespace, into, topLevel);
  } catch (error) {
    return into.report.absorb(error) ?? UNKNOWN;
  }
}

function declareObject(
  node: ObjectNode,
  namespace: string,
  into: Declarations,
  topLevel: boolean,
): Unlinked {
  const type = required(node, "type", "A schema");
  if (type.kind !== "string") return declare(type, namespace, into, topLevel);
  const kind = type.value;
  switch (kind) {
    case "array":
    case "map": {
      const element = required(node, kind === "array" ? "items" : "values", `This ${kind}`);
      const props = propsOf(node, KEYS[kind]);
      return { kind, elementType: declare(element, namespace, into), props };
    }
    case "record":
    case "error":
    case "enum":
    case "fixed":
      return declareNamed(node, kind, namespace, into, topLevel);
  }
  const primitive = PRIMITIVES.get(kind);
  if (!primitive) return declare(type, namespace, into);
  const props = propsOf(node, KEYS.primitive);
  if (props === NO_PROPS) return primitive;
  return { kind: primitive.kind, props, ...logical(node, kind, undefined, props, into.report) };
}

function declareNamed(
  node: ObjectNode,
  kind: "record" | "error" | "enum" | "fixed",
  enclosing: string,
  into: Declarations,
  topLevel: boolean,
): Reference {
  const at = asString(required(node, "name", `This ${kind}`), '"name"');
  const { leniency } = into;
  const isDotted = at.value.includes(".");
  const own = isDotted ? undefined : optionalText(node, "namespace", leniency);
  const fullname = qualify(at.value, own?.value ?? enclosing);
  const { name, namespace } = splitName(fullname);

  const declaration = into.report.attempt((): Declaration => {
    leniency.name({ ...at, value: name }, "name");
    if (own || isDotted) leniency.namespace({ ...own ?? at, value: namespace });
    if (PRIMITIVES.has(name)) {
      const message = `A type cannot be named ${quote(name)}`;
      const details = { at, hint: "That is a primitive type." };
      if (!namespace) fail(message, details);
      leniency.tolerate(message, details, `knows it by its full name, ${fullname}`);
    }
    const definition: Definition = {
      name,
      namespace,
      fullname,
      doc: optionalText(node, "doc", leniency)?.value,
      aliases: stringList(node, "aliases").map((alias) => qualify(alias.value, namespace)),
      props: propsOf(node, KEYS[kind]),
      at,
    };
    if (kind === "enum") return { schema: declareEnum(node, definition, leniency), fields: [] };
    if (kind === "fixed") {
      return { schema: declareFixed(node, definition, into.report), fields: [] };
    }
    return {
      schema: { kind: "record", ...definition, isError: kind === "error", topLevel, fields: [] },
      fields: declareFields(node, definition, into),
    };
  });
  if (declaration) into.found.push(declaration);
  else into.broken.add(fullname);
  return { kind: "reference", name: fullname, namespace: "", at };
}

/** An attribute that Avro 1.11 takes to be absent unless it is a string. */
function optionalText(node: ObjectNode, key: string, leniency: Leniency): StringNode | undefined {
  const value = member(node, key);
  if (!value || value.kind === "string") return value;
  return leniency.orIgnore(`this "${key}"`, () => optionalString(node, key));
}

function declareEnum(node: ObjectNode, definition: Definition, leniency: Leniency): EnumSchema {
  const list = required(node, "symbols", "An enum");
  if (list.kind !== "array") notStrings(list, "symbols");
  const seen = new Map<string, Span>();
  const symbols = stringList(node, "symbols").map((symbol) =>
    unique(leniency.name(symbol, "symbol"), symbol, seen, "symbol", definition)
  );
  const fallback = leniency.orIgnore("this default", () => {
    const symbol = optionalString(node, "default");
    if (!symbol || seen.has(symbol.value)) return symbol?.value;
    fail(`The default ${quote(symbol.value)} is no symbol of ${definition.fullname}`, {
      at: symbol,
      hint: suggest(symbol.value, symbols),
    });
  });
  const props = leniency.orIgnore("these display names", () => {
    const { length } = stringList(node, "symbol_aliases");
    if (length === 0 || length === symbols.length) return definition.props;
    fail(`${definition.fullname} has ${symbols.length} symbols, but ${length} display names`, {
      at: member(node, "symbol_aliases"),
      hint: 'Give "symbol_aliases" one text for each symbol, in the same order.',
    });
  }) ?? propsOf(node, new Set([...KEYS.enum, "symbol_aliases"]));
  return { kind: "enum", ...definition, props, symbols, default: fallback };
}

function declareFixed(node: ObjectNode, definition: Definition, report: Report): FixedSchema {
  const sizeNode = required(node, "size", "A fixed type");
  const size = sizeNode.kind === "number" ? sizeNode.value : undefined;
  if (!isCount(size)) {
    fail(`"size" must be a number of bytes, not ${describe(sizeNode)}`, {
      at: sizeNode,
      hint: 'Write a whole number without quotes: "size": 16.',
    });
  }
  const meaning = logical(node, "fixed", size, definition.props, report);
  return { kind: "fixed", ...definition, size, ...meaning };
}

function declareFields(node: ObjectNode, record: Definition, into: Declarations): UnlinkedField[] {
  const seen = new Map<string, Span>();
  const fields: UnlinkedField[] = [];
  for (const field of fieldList(required(node, "fields", "A record"), into.report)) {
    try {
      fields.push(declareField(field, record, seen, into));
    } catch (error) {
      into.report.absorb(error);
    }
  }
  return fields;
}

function declareField(
  written: JsonNode,
  record: Definition,
  seen: Map<string, Span>,
  into: Declarations,
): UnlinkedField {
  if (written.kind !== "object") {
    fail(`A field must be an object, not ${describe(written)}`, {
      at: written,
      hint: 'Write {"name": "id", "type": "string"}.',
    });
  }
  // Most fields have only the usual keys, which spares the search for all others.
  const isUsual = written.entries.every(hasUsualKey);
  const field = isUsual ? written : standardField(written, into.report);
  const type = declare(required(field, "type", "A field"), record.namespace, into);
  const name = asString(required(field, "name", "A field"), '"name"');
  return {
    name: unique(into.leniency.name(name, "field name"), name, seen, "field", record),
    type,
    doc: optionalText(field, "doc", into.leniency)?.value,
    aliases: isUsual ? NO_ALIASES : stringList(field, "aliases").map((alias) => alias.value),
    order: isUsual ? "ascending" : orderOf(field),
    default: member(field, "default"),
    props: isUsual ? NO_PROPS : propsOf(field, KEYS.field),
  };
}

function hasUsualKey({ key }: Entry): boolean {
  return key === "name" || key === "type" || key === "doc" || key === "default";
}

function orderOf(field: ObjectNode): FieldSchema["order"] {
  const order = optionalString(field, "order");
  if (!order) return "ascending";
  return ORDERS.find((known) => known === order.value.toLowerCase()) ??
    fail(`Unknown order ${quote(order.value)}`, { at: order, hint: suggest(order.value, ORDERS) });
}

function unique(
  name: string,
  at: Span,
  seen: Map<string, Span>,
  what: string,
  owner: Definition,
): string {
  const first = seen.get(name);
  if (first) {
    fail(`${owner.fullname} has the ${what} ${quote(name)} twice`, {
      at: [at, first],
      hint: "Rename or remove one.",
    });
  }
  seen.set(name, at);
  return name;
}

function logical(
  node: ObjectNode,
  kind: string,
  size: number | undefined,
  props: Props,
  report: Report,
): Logical {
  return logicalTypeOf(
    kind,
    size,
    props,
    (need) =>
      report.warn(`The logical type "${props.logicalType}" is ignored: it needs ${need}`, {
        at: member(node, "logicalType"),
        hint: `Until that is mended, this is a plain ${kind}.`,
      }),
  );
}
