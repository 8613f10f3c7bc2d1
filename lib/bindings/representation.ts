import type { ParsedSchema } from "./schema.ts";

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
