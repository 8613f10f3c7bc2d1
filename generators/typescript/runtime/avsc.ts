import avsc from "avsc";
import { Buffer } from "node:buffer";
import { type Definition, type Named, schemaOf } from "./schemas.ts";

/** The generator's options. */
interface Settings {
  /** With "both", a long is a number where that is exact, and else a bigint. */
  readonly long: "bigint" | "number" | "both";
  readonly strict: boolean;
}

const SETTINGS: Settings = { long: "both", strict: false };

type Options = NonNullable<Parameters<typeof avsc.Type.forSchema>[1]>;
type Resolver = ReturnType<avsc.Type["createResolver"]>;

/** Defaults by field, where avsc would misread or refuse the schema's; undefined for none. */
type Defaults = { readonly [field: string]: unknown };

/** An avsc type that knows its values. It reads a `Value`, and writes an `Input`. */
export interface AvscType<Value, Input = Value> extends avsc.Type, Named {
  /** The schema as JSON text that needs no other, with its logical types. Register this. */
  readonly schemaText: string;
  toBuffer(value: Input): Buffer;
  fromBuffer(buffer: Buffer, resolver?: Resolver, noCheck?: boolean): Value;
  fromString(text: string): Value;
}

function isLong(value: unknown): value is bigint | number {
  if (typeof value !== "bigint" || SETTINGS.long === "number") return Number.isSafeInteger(value);
  return BigInt.asIntN(64, value) === value;
}

function longOf(long: bigint): bigint | number {
  if (SETTINGS.long !== "bigint" && Number.isSafeInteger(Number(long))) return Number(long);
  if (SETTINGS.long === "number") throw new Error(`the long ${long} is no safe integer`);
  return long;
}

const LONG = avsc.types.LongType.__with({
  isValid: isLong,
  compare: (a: bigint | number, b: bigint | number) => a < b ? -1 : a > b ? 1 : 0,
  fromBuffer: (bytes: Buffer) => longOf(bytes.readBigInt64LE()),
  toBuffer(value: bigint | number) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(BigInt(value));
    return bytes;
  },
  toJSON(value: unknown) {
    if (!isLong(value)) throw new Error(`invalid "long": ${String(value)}`);
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  },
  fromJSON(json: unknown) {
    const value = typeof json === "string" && /^-?\d{1,19}$/.test(json) ? BigInt(json) : json;
    if (!isLong(value)) throw new Error(`invalid "long": ${String(json)}`);
    return longOf(BigInt(value));
  },
});

/** How avsc's types check and write a value. */
interface Workings {
  _check(value: unknown, ...rest: unknown[]): boolean;
  _write(tap: unknown, value: unknown): void;
}

/** avsc takes a Map for an object with no keys. This has it refuse one, as it does an array. */
function refusingMaps(type: avsc.Type): avsc.Type {
  const own = type as unknown as Workings;
  const check: Workings["_check"] = (value, ...rest) =>
    own._check(value instanceof Map ? [...value] : value, ...rest);
  const write: Workings["_write"] = (tap, value) => {
    if (value instanceof Map) throw new Error("a map is a plain object in avsc, not a Map");
    own._write(tap, value);
  };
  return Object.create(type, { _check: { value: check }, _write: { value: write } });
}

function kindOf(schema: unknown): unknown {
  return typeof schema === "string" ? schema : Object(schema).type;
}

function typeHook(schema: avsc.Schema, options: Options): avsc.Type | undefined {
  const inner = (each: unknown) => avsc.Type.forSchema(each as avsc.Schema, options);
  if (Array.isArray(schema)) {
    // avsc wraps a union of two kinds of number, but would not count our long as one.
    const numbers = schema.map(kindOf).filter((kind) =>
      /^(int|long|float|double)$/.test(`${kind}`)
    );
    if (numbers.length < 2 || (options.wrapUnions ?? "auto") !== "auto") return undefined;
    return avsc.Type.forSchema(schema.map(inner) as unknown as avsc.Schema, { wrapUnions: true });
  }
  const { logicalType, values } = Object(schema);
  if (logicalType !== undefined && options.logicalTypes?.[logicalType]) return undefined;
  if (kindOf(schema) === "long") return LONG;
  if (kindOf(schema) !== "map" || values === undefined) return undefined;
  return refusingMaps(avsc.Type.forSchema({ type: "map", values: inner(values) } as avsc.Schema));
}

/** Has a registry's client, or `Type.forSchema`, read and write the values of these modules. */
export const avscOptions: Pick<Required<Options>, "typeHook"> = { typeHook };

/** An object without the methods that avsc's classes add, which zod would take for keys. */
export function ownKeys(value: unknown): unknown {
  return avsc.Type.isType(Object(value).constructor?.type) ? { ...value as object } : value;
}

const ownDefaults = new WeakMap<Named, readonly [fullname: string, defaults: Defaults]>();

function build(root: Named): avsc.Type {
  const defaults = new Map<string, Defaults>();
  const reached = new Set([root]);
  for (const type of reached) {
    if (ownDefaults.has(type)) defaults.set(...ownDefaults.get(type)!);
    for (const other of type.definition().references) reached.add(other);
  }
  return avsc.Type.forSchema(JSON.parse(schemaOf(root)), {
    typeHook(schema, options) {
      const { name, namespace = options.namespace, fields = [] } = Object(schema);
      const own = defaults.get(namespace ? `${namespace}.${name}` : name);
      for (const field of fields) {
        if (own && Object.hasOwn(own, field.name)) field.default = own[field.name];
      }
      // avsc looks for a name only in the enclosing namespace.
      const known = typeof schema === "string" && Object.hasOwn(options.registry, schema);
      return typeHook(schema, options) ?? (known ? options.registry[schema] : undefined);
    },
  });
}

/** Parsed JSON whose large numbers are printed as they were, where the engine can do that. */
function parseExactly(text: string): object {
  const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };
  return JSON.parse(text, (_key, value, context?: { source: string }) => {
    const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
    return isRounded && rawJSON && context ? rawJSON(context.source) : value;
  });
}

function complete(type: avsc.Type, text: string): avsc.Type {
  const overrides: Partial<avsc.Type> = {
    // avsc forgets logical types that it does not convert, but files and registries need them.
    schema: (options) =>
      options?.exportAttrs && !options.noDeref
        ? parseExactly(text) as avsc.Schema
        : type.schema(options),
    toBuffer(value) {
      if (SETTINGS.strict) type.isValid(value, { noUndeclaredFields: true, errorHook: refuse });
      return type.toBuffer(value);
    },
  };
  return Object.create(type, Object.getOwnPropertyDescriptors({ ...overrides, schemaText: text }));
}

function refuse(path: string[], value: unknown, type: avsc.Type): never {
  const { fields } = type as Partial<avsc.types.RecordType>;
  const keys = fields && typeof value === "object" && value !== null ? Object.keys(value) : [];
  const stray = keys.find((key) => !fields!.some(({ name }) => name === key));
  const reason = stray === undefined
    ? `expected ${type.toString()}`
    : `${type.name} has no field ${JSON.stringify(stray)}`;
  throw new Error(path.length > 0 ? `${path.join(".")}: ${reason}` : reason);
}

/** The avsc type of a named type. It is made on first use, since modules may be in a cycle. */
export function avscType<Value, Input = Value>(
  fullname: string,
  definition: () => Definition,
  defaults?: Defaults,
): AvscType<Value, Input> {
  let type: avsc.Type | undefined;
  const made = (): avsc.Type => type ??= complete(build(named), schemaOf(named));
  const named = new Proxy({}, {
    get: (_, key) => key === "definition" ? definition : Reflect.get(made(), key),
    has: (_, key) => key in made(),
    getPrototypeOf: made,
  }) as AvscType<Value, Input>;
  if (defaults) ownDefaults.set(named, [fullname, defaults]);
  return named;
}
