import { Report } from "../diagnostics/report.ts";
import type { Source } from "../diagnostics/diagnostic.ts";
import { isSofaError } from "../diagnostics/sofa_error.ts";
import { fingerprint } from "../schema/canonical_form.ts";
import { stringifyJson } from "../schema/json_node.ts";
import { branchNameOf } from "../schema/names.ts";
import { parseJson } from "../schema/parse_json.ts";
import { resolve, type Resolved, type ResolveOptions } from "../schema/resolve.ts";
import { schemaText } from "../schema/schema_text.ts";
import type { Json, Schema as Type } from "../schema/types.ts";
import { unknownField } from "../values/values.ts";
import { avscText, isAvscType } from "./avsc_type.ts";
import { InvalidValueError } from "./errors.ts";

/** A field of a record. */
export interface Field {
  /** Its name. */
  readonly name: string;
  /** The schema of its values. */
  readonly schema: Schema;
}

/** A parsed Avro schema, which {@link parseSchema} gives. It never changes. */
export interface Schema {
  /** The name with its namespace. For a schema with no name it is the type, such as `"array"`. */
  getFullName(): string;
  /** `"record"`, `"enum"`, `"fixed"`, `"array"`, `"map"`, `"union"` or a primitive's name. */
  getType(): string;
  /** A record's fields. Other types have none. */
  getFields(): readonly Field[];
  /** A record's field. An unknown name is an {@link InvalidValueError}. */
  getField(name: string): Field;
  /** The schema of an array's items or a map's values. */
  getElementType(): Schema;
  /** A union's branches. Other types have none. */
  getTypes(): readonly Schema[];
  /** The CRC-64-AVRO fingerprint of the Parsing Canonical Form, as 16 hex digits. */
  getFingerprint(): string;
  /** The schema as JSON that needs no other. */
  toString(): string;
}

const parsed = new WeakMap<Type, ParsedSchema>();

/** The one {@link Schema} of a resolved type, with what the bindings need from it. */
export class ParsedSchema implements Schema {
  #text?: string;
  #fingerprint?: string;
  #indexes?: Map<string, number>;

  private constructor(readonly type: Type) {}

  static of(type: Type): ParsedSchema {
    let schema = parsed.get(type);
    if (!schema) parsed.set(type, schema = new ParsedSchema(type));
    return schema;
  }

  /** Checks what a caller passed as a schema. */
  static from(schema: unknown): ParsedSchema {
    if (schema instanceof ParsedSchema) return schema;
    throw new TypeError("Expected a schema from parseSchema, parseSchemas or a catalog");
  }

  getFullName(): string {
    return branchNameOf(this.type);
  }

  getType(): string {
    return this.type.kind;
  }

  getFields(): readonly Field[] {
    return this.type.kind === "record" ? this.type.fields.map((f) => this.getField(f.name)) : [];
  }

  getField(name: string): Field {
    if (this.type.kind !== "record") throw this.#lacks("fields");
    return { name, schema: ParsedSchema.of(this.type.fields[this.indexOf(name)].type) };
  }

  getElementType(): Schema {
    if (!("elementType" in this.type)) throw this.#lacks("element type");
    return ParsedSchema.of(this.type.elementType);
  }

  getTypes(): readonly Schema[] {
    return this.type.kind === "union" ? this.type.types.map(ParsedSchema.of) : [];
  }

  getFingerprint(): string {
    return this.#fingerprint ??= fingerprint(this.type).toString(16).padStart(16, "0");
  }

  toString(): string {
    return this.#text ??= schemaText(this.type);
  }

  /** The position of a record's field. */
  indexOf(name: string): number {
    const { type } = this;
    if (type.kind !== "record") throw this.#lacks("fields");
    this.#indexes ??= new Map(type.fields.map((field, index) => [field.name, index]));
    const index = this.#indexes.get(name);
    if (index !== undefined) return index;
    throw new InvalidValueError(unknownField(type, String(name)).reason, String(name), "field");
  }

  #lacks(what: string): TypeError {
    const inside = this.type.kind === "union" ? "; getTypes() gives its branches" : "";
    return new TypeError(`A schema of the type ${this.type.kind} has no ${what}${inside}`);
  }
}

/**
 * Parses an Avro schema, given as JSON text, as the parsed JSON or as a `Type` of avsc. Throws `SofaError`.
 *
 * ```ts
 * import { parseSchema } from "@sofa/cli/bindings";
 * import { strictEqual } from "node:assert";
 *
 * const schema = parseSchema('{"type": "record", "name": "club.Member", "fields": []}');
 * strictEqual(schema.getFullName(), "club.Member");
 * ```
 */
export function parseSchema(schema: string | object): Schema;
/** With `lenient`, it also takes what only older versions of Avro accept. */
export function parseSchema(
  schema: string | object,
  options: { readonly lenient?: boolean },
): Schema;
export function parseSchema(schema: string | object, options?: ResolveOptions): Schema {
  const lenient = options?.lenient ?? false;
  return parseSources([sourceOf(schema, "schema")], { lenient }).schemas[0];
}

/**
 * Parses schemas that may refer to each other, in any order. It gives every named type by its full
 * name, embedded ones too. Throws `SofaError`.
 *
 * ```ts
 * import { parseSchemas } from "@sofa/cli/bindings";
 * import { deepStrictEqual } from "node:assert";
 *
 * const schemas = parseSchemas([
 *   { type: "record", name: "Member", fields: [{ name: "level", type: "Level" }] },
 *   { type: "enum", name: "Level", symbols: ["BASIC", "GOLD"] },
 * ]);
 * deepStrictEqual([...schemas.keys()], ["Level", "Member"]);
 * ```
 */
export function parseSchemas(schemas: Iterable<string | object>): Map<string, Schema>;
/** With `lenient`, it also takes what only older versions of Avro accept. */
export function parseSchemas(
  schemas: Iterable<string | object>,
  options: { readonly lenient?: boolean },
): Map<string, Schema>;
export function parseSchemas(
  schemas: Iterable<string | object>,
  options?: ResolveOptions,
): Map<string, Schema> {
  const all = typeof schemas === "string" ? [schemas] : [...schemas];
  const sources = all.map((schema, at) => sourceOf(schema, `schemas[${at}]`));
  const { named } = parseSources(sources, { lenient: options?.lenient ?? false });
  return new Map([...named].map(([name, type]) => [name, ParsedSchema.of(type)]));
}

/** Resolves texts together: the schema of each, and all the named types. */
export function parseSources(
  sources: readonly Source[],
  options?: ResolveOptions,
): { schemas: ParsedSchema[]; named: Resolved["named"] } {
  const report = new Report();
  const { schemas, named } = resolve(
    sources.map((each) => ({ node: parseJson(each) })),
    report,
    options,
  );
  report.check();
  return { schemas: schemas.map(ParsedSchema.of), named };
}

/** Why a text could not be parsed, in a line. Any other error is thrown again. */
export function reasonOf(error: unknown): string {
  if (!isSofaError(error)) throw error;
  const { message } = error.diagnostics.find(({ severity }) => severity === "error")!;
  return `it is no valid Avro schema (${message})`;
}

function sourceOf(schema: string | object, path: string): Source {
  if (schema instanceof ParsedSchema) return { path, text: schema.toString() };
  if (schema instanceof Uint8Array) return { path, text: new TextDecoder().decode(schema) };
  if (isAvscType(schema)) return { path, text: avscText(schema) };
  if (typeof schema !== "string") return { path, text: stringifyJson(definedOnly(schema)) };
  // The parsed JSON of a primitive type is its bare name.
  return { path, text: /^[a-z]+$/.test(schema) ? `"${schema}"` : schema.replace(/^\ufeff/, "") };
}

/** Leaves out properties that are `undefined`, as `JSON.stringify` does. */
function definedOnly(value: unknown): Json {
  if (typeof value !== "object" || value === null) return (value ?? null) as Json;
  if (Array.isArray(value)) return value.map(definedOnly);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, definedOnly(item)]));
}
