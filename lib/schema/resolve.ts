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
import { Defaults, numberInQuotes } from "./defaults.ts";
import { type JsonNode, jsonOf, type StringNode } from "./json_node.ts";
import { Leniency, type Lenient } from "./leniency.ts";
import { spellLogical } from "./logical_type.ts";
import { branchNameOf, isNamed, PRIMITIVES, qualify } from "./names.ts";
import { groupByName, type PathInConfig, reconcile } from "./repeated_names.ts";
import type { FieldSchema, NamedSchema, Schema } from "./types.ts";

/** Schema JSON from one file: a type, or a list of types. */
export interface SchemaDocument {
  readonly node: JsonNode;
  /** The namespace around it, as a protocol gives one. */
  readonly namespace?: StringNode;
}

/** How documents are resolved. */
export interface ResolveOptions {
  readonly lenient?: Lenient;
  /** Given where the documents come from a config, so that hints can speak of it. */
  readonly pathInConfig?: PathInConfig;
}

/** What some documents define. Use it only if the report has no error. */
export interface Resolved {
  /** Every named type by its full name, in the order of those names. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  /** The schema of each document. A list of types is a union. */
  readonly schemas: readonly Schema[];
}

/** Resolves documents that refer to each other in any order, and reports all that is wrong. */
export function resolve(
  documents: readonly SchemaDocument[],
  report: Report,
  options?: ResolveOptions,
): Resolved {
  const resolver = new Resolver(report, options);
  for (const document of documents) resolver.add(document);
  return resolver.finish();
}

/** Does what {@link resolve} does, a document at a time, so that their JSON need not be kept. */
export class Resolver {
  readonly #declarations: Declarations;
  readonly #options: ResolveOptions;
  readonly #tops: (Unlinked | undefined)[] = [];

  constructor(report: Report, options: ResolveOptions = {}) {
    const leniency = new Leniency(options.lenient, report);
    this.#declarations = { report, leniency, found: [], broken: new Set() };
    this.#options = options;
  }

  add({ node, namespace }: SchemaDocument): void {
    const into = this.#declarations;
    if (namespace) into.leniency.namespace(namespace);
    this.#tops.push(into.report.attempt(() => declare(node, namespace?.value ?? "", into, true)));
  }

  /** With `incomplete`, a file could not be read, so a missing type is no news. */
  finish({ incomplete = false }: { readonly incomplete?: boolean } = {}): Resolved {
    const { found, report } = this.#declarations;
    const groups = groupByName(found);
    const named = new Map([...groups].map(([name, [chosen]]) => [name, chosen]));
    const linker = new Linker(named, this.#declarations, incomplete);
    for (const declaration of found) linker.linkFields(declaration);
    const schemas = this.#tops.map((top) => top ? linker.link(top, true) : UNKNOWN);
    linker.checkDefaults(this.#options.lenient);
    reconcile(groups.values(), report, this.#options.pathInConfig);
    return { named, schemas };
  }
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

  checkDefaults(lenient: Lenient): void {
    const { report, leniency } = this.#declarations;
    for (const [field, node] of this.#defaults) {
      const number = numberInQuotes(node, field.type);
      if (!number || !lenient) continue;
      const message = `The default of the field ${quote(field.name)} is a number in quotes`;
      leniency.tolerate(message, { at: node }, "reads it as that number, as Avro 1.11 does");
      this.#defaults.set(field, number);
      Object.assign(field, { defaultJson: number.value });
    }
    const defaults = new Defaults(this.#defaults);
    for (const field of this.#defaults.keys()) {
      if (this.#withUnknownType.has(field)) continue;
      const value = leniency.orIgnore("this default", () => defaults.of(field));
      Object.assign(field, value === undefined ? { defaultJson: undefined } : { default: value });
    }
    for (const doubt of defaults.doubts) report.add(doubt);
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
