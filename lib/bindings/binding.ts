import { ValueError } from "../values/value_error.ts";
import { ResolutionError } from "../evolution/decoder.ts";
import { int32At } from "../values/binary/runtime/cursor.ts";
import { IncompatibleSchemaError, InvalidValueError, SchemaNotAllowedError } from "./errors.ts";
import type { Framing } from "./framing.ts";
import type { ParsedSchema } from "./schema.ts";
import type { Versions } from "./versions.ts";

/** Turns objects into values that name their schema, and values of any version into objects. */
export interface Binding<T, Written = T> {
  /** An object's value, under the version that is the object's own schema. */
  toValue(object: Written): Uint8Array;
  /** A value's object, under the binding's schema. It knows the versions as last loaded. */
  toObject(value: Uint8Array): T;
  /** As `toObject`, but it first refreshes the catalog if the value's schema is unknown. */
  read(value: Uint8Array): Promise<T>;
}

/** Writes a header and an object. */
export type Encode<T> = (header: Uint8Array, object: T) => Uint8Array;

/** Reads the body that starts at an offset. */
export type Decode<T> = (value: Uint8Array, offset: number) => T;

/** One way to hold objects. Its `Kind` is what objects of one schema share: that, or a class. */
export interface Representation<T, Written, Kind extends object> {
  /** Throws if this is no such object. */
  kindOf(object: Written): Kind;
  schemaOf(kind: Kind): ParsedSchema;
  encoder(kind: Kind): Encode<Written>;
  /** The reader is `undefined` in a binding that names no schemas. */
  decoder(reader: Kind | undefined, writer: ParsedSchema): Decode<T>;
}

interface Writer<T> {
  readonly kind: object;
  readonly schema: ParsedSchema;
  readonly encode: Encode<T>;
  header: Uint8Array;
  /** When the schema was last found enabled. */
  generation: number;
}

interface Reader<T> {
  readonly name: string;
  readonly decode: Decode<T>;
  /** The first, middle and last four bytes of its header, which are quick to compare. */
  readonly first: number;
  readonly middle: number;
  readonly last: number;
}

/** A {@link Binding} over a catalog's versions, for any representation. */
export class CatalogBinding<T, Written, Kind extends object> implements Binding<T, Written> {
  readonly #versions: Versions;
  readonly #framing: Framing;
  readonly #representation: Representation<T, Written, Kind>;
  /** What is covered, by full name; `undefined` for everything. */
  readonly #covered?: Map<string, Kind>;
  readonly #writers = new WeakMap<Kind, Writer<Written>>();
  readonly #readers = new Map<string, Reader<T>>();
  /** The same by the header's last four bytes, which a value gives with no allocation. */
  readonly #readersByTail = new Map<number, Reader<T>>();
  readonly #headerLength: number;
  #lastWriter?: Writer<Written>;
  #lastReader?: Reader<T>;

  constructor(
    versions: Versions,
    representation: Representation<T, Written, Kind>,
    covered?: Map<string, Kind>,
  ) {
    this.#versions = versions;
    this.#framing = versions.store.framing;
    this.#headerLength = this.#framing.length;
    this.#representation = representation;
    this.#covered = covered;
  }

  // These are no methods, so that `values.map(binding.toObject)` works.
  readonly toValue = (object: Written): Uint8Array => {
    const kind = this.#representation.kindOf(object);
    let writer = this.#lastWriter;
    if (writer?.kind !== kind || writer.generation !== this.#versions.generation) {
      writer = this.#lastWriter = this.#writer(kind);
    }
    try {
      return writer.encode(writer.header, object);
    } catch (error) {
      throw publicError(error, writer.schema.getFullName());
    }
  };

  readonly toObject = (value: Uint8Array): T => {
    const length = this.#headerLength;
    if (checked(value).length < length) throw new InvalidValueError("it is shorter than a header");
    const last = int32At(value, length - 4);
    let reader = this.#lastReader;
    if (reader?.last !== last) reader = this.#lastReader = this.#readersByTail.get(last);
    if (reader?.first !== int32At(value, 0) || reader.middle !== int32At(value, length - 4 >> 1)) {
      reader = this.#reader(value);
    }
    try {
      return reader.decode(value, length);
    } catch (error) {
      throw publicError(error, reader.name);
    }
  };

  readonly read = async (value: Uint8Array): Promise<T> => {
    const key = this.#framing.keyOfValue(checked(value));
    if (!this.#versions.writerOf(key)) await this.#versions.search(key);
    if (this.#versions.writerOf(key)) return this.toObject(value);
    throw new InvalidValueError(
      `the catalog has no schema with the ${this.#framing.keyName} ${key}`,
    );
  };

  #writer(kind: Kind): Writer<Written> {
    const { generation } = this.#versions;
    const known = this.#writers.get(kind);
    if (known?.generation === generation) return known;
    const schema = this.#representation.schemaOf(kind);
    if (this.#covered?.has(schema.getFullName()) === false) throw this.#notCovered(schema);
    const header = this.#framing.header(this.#versions.enabled(schema).key);
    const encode = known?.encode ?? this.#representation.encoder(kind);
    const writer = { kind, schema, encode, header, generation };
    this.#writers.set(kind, writer);
    return writer;
  }

  #reader(value: Uint8Array): Reader<T> {
    const key = this.#framing.keyOfValue(value);
    const known = this.#readers.get(key);
    if (known) return known;
    const writer = this.#versions.writerOf(key);
    if (!writer) {
      throw new SchemaNotAllowedError(
        `The value's schema, with the ${this.#framing.keyName} ${key}, was not in the catalog ` +
          "when that was last loaded. Use read(), or refresh() the catalog.",
      );
    }
    const decode = this.#representation.decoder(this.#readerKind(writer), writer);
    const end = this.#headerLength - 4;
    const [first, middle, last] = [0, end >> 1, end].map((at) => int32At(value, at));
    const reader = { name: writer.getFullName(), decode, first, middle, last };
    this.#readers.set(key, reader);
    this.#readersByTail.set(last, reader);
    return reader;
  }

  /** What reads a writer's values: the same name, or else one that has it as an alias. */
  #readerKind(writer: ParsedSchema): Kind | undefined {
    if (!this.#covered) return undefined;
    const name = writer.getFullName();
    const kind = this.#covered.get(name) ?? [...this.#covered.values()].find((each) => {
      const { type } = this.#representation.schemaOf(each);
      return "aliases" in type && type.aliases.includes(name);
    });
    if (kind) return kind;
    throw this.#notCovered(writer);
  }

  #notCovered(schema: ParsedSchema): SchemaNotAllowedError {
    const names = [...this.#covered!.keys()];
    const list = names.slice(0, 10).join(", ") + (names.length > 10 ? ", …" : "");
    const name = schema.getFullName();
    return new SchemaNotAllowedError(`This binding covers ${list || "nothing"}, not ${name}`, name);
  }
}

function checked(value: Uint8Array): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw new InvalidValueError(
    `expected a Uint8Array, found ${value === null ? null : typeof value}`,
  );
}

/** A codec's error, ours or a generated class's, as one of the bindings' own. */
function publicError(error: unknown, name: string): unknown {
  if (error instanceof ResolutionError) {
    const problem = { field: error.path || name, reason: error.reason };
    return new IncompatibleSchemaError(`The binding cannot read this value of ${name}`, [problem]);
  }
  if (!(error instanceof ValueError) && (error as Error)?.name !== "AvroError") return error;
  const { reason, path } = error as ValueError;
  return new InvalidValueError(reason, path, name);
}
