import { ValueError } from "../values/value_error.ts";
import { ResolutionError } from "../evolution/decoder.ts";
import { int32At } from "../values/binary/runtime/cursor.ts";
import { type Cover, decoderFor, notCovered } from "./choose_reader.ts";
import { IncompatibleSchemaError, InvalidValueError, SchemaNotAllowedError } from "./errors.ts";
import type { Framing } from "./framing.ts";
import type { Decode, Encode, Representation } from "./representation.ts";
import type { ParsedSchema } from "./schema.ts";
import type { Versions } from "./versions.ts";

/** Turns objects into values that name their schema, and values of any version into objects. */
export interface Binding<T, Written = T> {
  /** An object's value, under the version that is the object's own schema. */
  toValue(object: Written): Uint8Array;
  /** A value's object, under the binding's schema. It knows the versions as last loaded. */
  toObject(value: Uint8Array): T;
  /** As `toObject`, but it first asks the store if the value's schema is unknown. */
  read(value: Uint8Array): Promise<T>;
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
  /** `undefined` for everything. */
  readonly #cover?: Cover<Kind>;
  readonly #writers = new WeakMap<Kind, Writer<Written>>();
  readonly #readers = new Map<string, Reader<T>>();
  /** The same by the header's last four bytes, which a value gives with no allocation. */
  readonly #readersByTail = new Map<number, Reader<T>>();
  readonly #headerLength: number;
  #lastWriter?: Writer<Written>;
  #lastReader?: Reader<T>;
  #era = 0;

  constructor(
    versions: Versions,
    representation: Representation<T, Written, Kind>,
    cover?: Cover<Kind>,
  ) {
    this.#versions = versions;
    this.#framing = versions.store.framing;
    this.#headerLength = this.#framing.length;
    this.#representation = representation;
    this.#cover = cover;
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
    if (this.#era !== this.#versions.era) this.#forgetReaders();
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
    const which = `the ${this.#framing.keyName} ${key}`;
    const reason = this.#versions.whyUnreadable(key);
    if (reason) throw new InvalidValueError(`its schema, with ${which}, cannot be read: ${reason}`);
    // The first half of an id of 8 bytes is 0, and no registry gives that id out.
    const hint = key === "0"
      ? "; it may have Apicurio's id of 8 bytes, which SOFA cannot read"
      : "";
    throw new InvalidValueError(`the catalog has no schema with ${which}${hint}`);
  };

  #forgetReaders(): void {
    this.#era = this.#versions.era;
    this.#readers.clear();
    this.#readersByTail.clear();
    this.#lastReader = undefined;
  }

  #writer(kind: Kind): Writer<Written> {
    const { generation } = this.#versions;
    const known = this.#writers.get(kind);
    if (known?.generation === generation) return known;
    const schema = this.#representation.schemaOf(kind);
    const cover = this.#cover;
    if (cover && !cover.kinds.has(schema.getFullName())) throw notCovered(cover, schema);
    const header = this.#framing.header(this.#versions.keyToWrite(schema));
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
    const decode = this.#cover
      ? decoderFor(writer, this.#cover, this.#representation, this.#versions)
      : this.#representation.decoder(undefined, writer);
    const end = this.#headerLength - 4;
    const [first, middle, last] = [0, end >> 1, end].map((at) => int32At(value, at));
    const reader = { name: writer.getFullName(), decode, first, middle, last };
    this.#readers.set(key, reader);
    this.#readersByTail.set(last, reader);
    return reader;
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
