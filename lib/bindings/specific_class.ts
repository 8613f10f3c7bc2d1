/**
 * What bindings need of a class that the `typescript` generator wrote. Users commit generated code,
 * so this is a stored format: a change that old classes do not meet takes a new `format`.
 *
 * The codec throws an `Error` whose `name` is `"AvroError"`, with a `path` (`items[2].quantity`,
 * empty for the value itself) and a `reason`. Its methods need no `this`.
 */
export interface SpecificClass<T extends SpecificRecord = SpecificRecord> {
  /** Makes a record that has only its defaults. */
  new (): T;
  /** The version of this interface. */
  readonly format: 1;
  /** The record's Avro schema, as JSON text that needs no other. */
  readonly schema: string;
  /**
   * The prefix and then the Avro body of an instance, in bytes that no later call changes. It is
   * typed `never` so that different classes fit one list.
   */
  encodeAfter(prefix: Uint8Array, value: never): Uint8Array;
  /** The value whose Avro body starts at `offset` and ends with the bytes. It keeps no view of them. */
  decodeFrom(bytes: Uint8Array, offset: number): T;
  /** For so many bodies in a row: a function that gives the next value. Older classes lack it. */
  decodeMany?(bytes: Uint8Array, count: number): () => T;
}

/** An instance of a generated class. */
export interface SpecificRecord {
  /** The `schema` of its class. */
  getSchema(): string;
}
