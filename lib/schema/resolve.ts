// The second pass: with every definition known, names become the types themselves.

import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import {
  type Declaration,
  type Declarations,
  declare,
  type Reference,
  UNKNOWN,
  type Unlinked,
} from "./declare.ts";
import { Defaults } from "./defaults.ts";
import { type JsonNode, jsonOf } from "./json_node.ts";
import { spellLogical } from "./logical_type.ts";
import { branchNameOf, compareText, isNamed, PRIMITIVES, qualify } from "./names.ts";
import { schemaText } from "./schema_text.ts";
import type { DefaultValue, FieldSchema, NamedSchema, Schema } from "./types.ts";

/** Schema JSON from one file: a type, or a list of types. */
export interface SchemaDocument {
  readonly node: JsonNode;
  /** The namespace around it, as a protocol gives one. */
  readonly namespace?: string;
}

/** What some documents define. Use it only if the report has no error. */
export interface Resolved {
  /** Every named type by its full name, in the order of those names. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  /** The schema of each document. A list of types is a union. */
  readonly schemas: readonly Schema[];
}

/** Resolves documents that refer to each other in any order, and reports all that is wrong. */
export function resolve(documents: readonly SchemaDocument[], report: Report): Resolved {
  const resolver = new Resolver(report);
  for (const document of documents) resolver.add(document);
  return resolver.finish();
}

/** Does what {@link resolve} does, a document at a time, so that their JSON need not be kept. */
export class Resolver {
  readonly #declarations: Declarations;
  readonly #tops: (Unlinked | undefined)[] = [];

  constructor(report: Report) {
    this.#declarations = { report, found: [], broken: new Set() };
  }

  add({ node, namespace = "" }: SchemaDocument): void {
    const into = this.#declarations;
    this.#tops.push(into.report.attempt(() => declare(node, namespace, into, true)));
  }

  /** With `incomplete`, a file could not be read, so a missing type is no news. */
  finish({ incomplete = false }: { readonly incomplete?: boolean } = {}): Resolved {
    const { found, report } = this.#declarations;
    const named = choose(found);
    const linker = new Linker(named, this.#declarations, incomplete);
    for (const declaration of found) linker.linkFields(declaration);
    const schemas = this.#tops.map((top) => top ? linker.link(top, true) : UNKNOWN);
    linker.checkDefaults();
    for (const { schema } of found) {
      const chosen = named.get(schema.fullname)!;
      if (chosen !== schema) compare(schema, chosen, report);
    }
    return { named, schemas };
  }
}

/** Of several definitions of one name, takes the best documented, whatever their order. */
function choose(found: readonly Declaration[]): Map<string, NamedSchema> {
  const docs = ({ schema, fields }: Declaration): string =>
    [schema, ...fields].map(({ doc = "" }) => doc).join("\n");
  const best = new Map<string, Declaration>();
  for (const declaration of found) {
    const rival = best.get(declaration.schema.fullname);
    if (rival) {
      const [mine, theirs] = [docs(declaration), docs(rival)];
      const pair = [declaration.schema, rival.schema];
      if (pair.some((schema) => schema.kind === "record" && schema.topLevel)) {
        for (const schema of pair) Object.assign(schema, { topLevel: true });
      }
      if ((mine.length - theirs.length || compareText(mine, theirs)) <= 0) continue;
    }
    best.set(declaration.schema.fullname, declaration);
  }
  return new Map([...best.keys()].sort().map((name) => [name, best.get(name)!.schema]));
}

function compare(schema: NamedSchema, chosen: NamedSchema, report: Report): void {
  if (shallowText(schema) === shallowText(chosen)) return preferPlain(schema, chosen);
  report.error(`${schema.fullname} is defined twice, and differently`, {
    at: [chosen.at, schema.at],
    hint:
      `${differenceOf(chosen, schema)}Keep one definition and write ${
        quote(schema.fullname)
      } in the other place, ` +
      "or rename one of the types.",
  });
}

/** Of records that differ only in {@link JAVA_STRING}, the plainer counts, whatever their order. */
function preferPlain(schema: NamedSchema, chosen: NamedSchema): void {
  if (schema.kind !== "record") return;
  const texts = (omit?: string) =>
    [schema, chosen].map((one) => schemaText(one, { omit, define: (type) => type === one }));
  const [mine, theirs] = texts();
  if ((mine.length - theirs.length || compareText(mine, theirs)) >= 0) return;
  if (new Set(texts(JAVA_STRING)).size === 1) Object.assign(chosen, { fields: schema.fields });
}

/** A sentence on the first field in which two records differ, if there is one. */
function differenceOf(a: NamedSchema, b: NamedSchema): string {
  if (a.kind !== "record" || b.kind !== "record") return "";
  const text = (field?: FieldSchema) => field && shallowText({ ...a, fields: [field] });
  const longer = a.fields.length < b.fields.length ? b : a;
  const field = longer.fields.find((_, index) => text(a.fields[index]) !== text(b.fields[index]));
  return field ? `They first differ at the field ${quote(field.name)}. ` : "";
}

/** Avro's Java compiler adds this to strings and maps, and so to the files that its classes write. */
const JAVA_STRING = "avro.java.string";

/** What must be alike in two definitions. Other types are only named. */
function shallowText(schema: NamedSchema): string {
  return schemaText(schema, { docs: false, omit: JAVA_STRING, define: (type) => type === schema });
}

/** Whether these are the branches of the most common union, in which nothing can be wrong. */
function isOptional(types: readonly Schema[]): boolean {
  return types.length === 2 && types[0].kind === "null" && types[1].kind !== "null" &&
    types[1].kind !== "union";
}

/** The search for a name that is near goes through all types, so only so many names get one. */
const MOST_HINTS = 20;
const DEFINE_HINT = "Define it, or add its file to the schemas.";

class Linker {
  readonly #named: ReadonlyMap<string, NamedSchema>;
  readonly #declarations: Declarations;
  readonly #defaults = new Map<FieldSchema, JsonNode>();
  readonly #withUnknownType = new Set<FieldSchema>();
  readonly #quiet: boolean;
  readonly #hints = new Map<string, string>();
  #unknowns = 0;

  constructor(named: ReadonlyMap<string, NamedSchema>, declarations: Declarations, quiet: boolean) {
    this.#quiet = quiet;
    this.#named = named;
    this.#declarations = declarations;
  }

  linkFields({ schema, fields }: Declaration): void {
    if (schema.kind !== "record") return;
    for (const { name, type, doc, aliases, order, default: node, props } of fields) {
      const before = this.#unknowns;
      const field: FieldSchema = {
        name,
        type: this.link(type),
        doc,
        aliases,
        order,
        default: undefined,
        defaultJson: node && jsonOf(node),
        props,
      };
      (schema.fields as FieldSchema[]).push(field);
      if (!node) continue;
      this.#defaults.set(field, node);
      if (this.#unknowns > before) this.#withUnknownType.add(field);
    }
  }

  checkDefaults(): void {
    const defaults = new Defaults(this.#defaults);
    this.#defaults.forEach((_node, field) => {
      if (this.#withUnknownType.has(field)) return;
      const value = this.#declarations.report.attempt(() => defaults.of(field));
      (field as { default: DefaultValue | undefined }).default = value;
    });
  }

  link(type: Unlinked, isFileList = false): Schema {
    switch (type.kind) {
      case "reference":
        return this.#lookUp(type);
      case "array":
      case "map":
        return { kind: type.kind, elementType: this.link(type.elementType), props: type.props };
      case "union": {
        const types = type.types.map((branch) => this.link(branch));
        // A file's list of types may repeat one; a union may not.
        if (isFileList && types.every(isNamed)) {
          return { kind: "union", types: [...new Set(types)] };
        }
        if (!isOptional(types)) this.#checkUnion(types, type.at);
        return { kind: "union", types };
      }
      default:
        if (type === UNKNOWN) this.#unknowns++;
        return type;
    }
  }

  #checkUnion(types: readonly Schema[], at: readonly Span[]): void {
    const { report } = this.#declarations;
    const seen = new Set<Schema | string>();
    types.forEach((type, index) => {
      const key = isNamed(type) ? type : type.kind;
      if (type.kind === "union") {
        report.error("A union cannot hold a union", {
          at: at[index],
          hint: "Move these branches into the outer list.",
        });
      } else if (type !== UNKNOWN && seen.has(key)) {
        report.error(`This union has ${quote(branchNameOf(type))} twice`, {
          at: at[index],
          hint: "Remove one, or wrap it in a record. A logical type counts as its underlying type.",
        });
      }
      if (type !== UNKNOWN) seen.add(key);
    });
  }

  #lookUp({ name, namespace, at }: Reference): Schema {
    const fullname = qualify(name, namespace);
    // As in Avro's Java library, a simple name also finds a type that has no namespace.
    const found = this.#named.get(fullname) ?? this.#named.get(name);
    if (found) return found;
    this.#unknowns++;
    const { report, broken } = this.#declarations;
    if (!this.#quiet && !broken.has(fullname) && !broken.has(name)) {
      if (!this.#hints.has(fullname) && this.#hints.size < MOST_HINTS) {
        this.#hints.set(fullname, this.#hint(name, namespace));
      }
      report.error(`Cannot find type ${quote(name)}`, {
        at,
        hint: this.#hints.get(fullname) ?? DEFINE_HINT,
      });
    }
    return UNKNOWN;
  }

  #hint(name: string, namespace: string): string {
    const all = [...this.#named.values()];
    const local = all.filter((type) => type.namespace === namespace);
    const byName = new Map([...all, ...local].map((type) => [type.name, type.fullname]));
    const simple = name.slice(name.lastIndexOf(".") + 1);
    const complex = ["record", "enum", "array", "map", "fixed"];
    const near = nearest(simple, [...byName.keys(), ...PRIMITIVES.keys(), ...complex]);
    if (near === name && complex.includes(name)) {
      return `Define it in an object of its own: "type": {"type": "${name}", …}.`;
    }
    const logical = near?.toLowerCase() !== simple.toLowerCase() && spellLogical(name);
    if (logical) return `If you mean the logical type, JSON spells it ${logical}.`;
    if (near) return `Did you mean ${quote(byName.get(near) ?? near)}?`;
    return `${DEFINE_HINT} The primitive types are: ${[...PRIMITIVES.keys()].join(", ")}.`;
  }
}
