// The four ways in which a binding holds objects: generic, specific, JSON and raw.

import { fromAvroJson, toAvroJson } from "../values/avro_json.ts";
import { conversionOf, type Mapping } from "../values/logical.ts";
import type { Encode, Representation } from "./representation.ts";
import { fastDecoder, rewritingDecoder } from "../evolution/compiled/mod.ts";
import { encoder } from "../values/binary/encoder.ts";
import { UNDERLYING } from "../values/binary/underlying.ts";
import { changedMeanings } from "../evolution/compatibility.ts";
import { InvalidValueError, SchemaNotAllowedError } from "./errors.ts";
import { GENERIC_RECORDS, GenericRecord } from "./generic_record.ts";
import { ParsedSchema, parseSchema, type Schema } from "./schema.ts";
import type { SpecificClass, SpecificRecord } from "./specific_class.ts";

/** An object of a JSON binding. */
export interface JsonRecord {
  /** Its schema. */
  readonly schema: Schema;
  /** Text in Avro's JSON encoding. It is text so that a `long` stays exact. */
  readonly json: string;
}

/** An object of the raw binding. */
export interface RawRecord {
  /** The schema that wrote the bytes. */
  readonly schema: Schema;
  /** Avro's binary encoding, with no header. */
  readonly bytes: Uint8Array;
}

const GENERIC_VALUES: Mapping = { records: GENERIC_RECORDS, conversionOf };

/** Objects are {@link GenericRecord}s. */
export const GENERIC: Representation<GenericRecord, GenericRecord, ParsedSchema> = {
  kindOf(record) {
    if (record instanceof GenericRecord) return record.getSchema() as ParsedSchema;
    throw new InvalidValueError("expected a GenericRecord");
  },
  schemaOf: (schema) => schema,
  encoder(schema) {
    const encode = encoder(schema.type, GENERIC_VALUES);
    return (header, record) => encode(record, header);
  },
  decoder: (reader, writer) => fastDecoder(reader!.type, writer.type, GENERIC_VALUES),
};

/** Objects are {@link JsonRecord}s. Bare text is taken too, if it can only be of one schema. */
export function json(
  only?: ParsedSchema,
): Representation<JsonRecord, JsonRecord | string, ParsedSchema> {
  const { records, conversionOf } = UNDERLYING;
  return {
    kindOf(record) {
      if (typeof record === "string" && only) return only;
      return schemaIn(record, typeof (record as JsonRecord)?.json === "string", "json: string");
    },
    schemaOf: (schema) => schema,
    encoder({ type }) {
      const encode = encoder(type, UNDERLYING);
      return (header, record) => {
        const text = typeof record === "string" ? record : record.json;
        return encode(fromAvroJson(type, text, records, conversionOf), header);
      };
    },
    decoder(reader, writer) {
      const schema = reader ?? writer;
      const decode = fastDecoder(schema.type, writer.type, UNDERLYING);
      return (value, offset) => ({
        schema,
        json: toAvroJson(schema.type, decode(value, offset), records, conversionOf),
      });
    },
  };
}

/** Objects are {@link RawRecord}s. Their bytes are checked when written, and not when read. */
export const RAW: Representation<RawRecord, RawRecord, ParsedSchema> = {
  kindOf: (record) => schemaIn(record, record?.bytes instanceof Uint8Array, "bytes: Uint8Array"),
  schemaOf: (schema) => schema,
  encoder({ type }) {
    const check = fastDecoder(type, type, UNDERLYING);
    return (header, { bytes }) => {
      check(bytes, 0);
      const value = new Uint8Array(header.length + bytes.length);
      value.set(header);
      value.set(bytes, header.length);
      return value;
    };
  },
  decoder: (_reader, schema) => (value, offset) => ({
    schema,
    bytes: new Uint8Array(value.subarray(offset)),
  }),
};

function schemaIn(record: unknown, hasBody: boolean, body: string): ParsedSchema {
  const schema = hasBody && (record as RawRecord).schema;
  if (schema instanceof ParsedSchema) return schema;
  throw new InvalidValueError(`expected { schema, ${body} }`);
}

const classSchemas = new WeakMap<SpecificClass, ParsedSchema>();

/** Objects are instances of generated classes, whose own codecs do the work. */
export const SPECIFIC: Representation<SpecificRecord, SpecificRecord, SpecificClass> = {
  kindOf(record) {
    const kind = record?.constructor as SpecificClass | undefined;
    if (kind?.format !== undefined) return kind;
    throw new InvalidValueError("expected an instance of a generated class");
  },
  schemaOf(kind) {
    if (typeof kind?.schema !== "string") {
      throw new TypeError("Expected a class that the typescript generator wrote");
    }
    if (kind.format !== 1) {
      throw new TypeError(
        `A generated class has the format ${kind.format}. Upgrade SOFA to use it.`,
      );
    }
    if (!classSchemas.has(kind)) {
      classSchemas.set(kind, parseSchema(kind.schema, { lenient: true }) as ParsedSchema);
    }
    return classSchemas.get(kind)!;
  },
  encoder: (kind) => kind.encodeAfter as Encode<SpecificRecord>,
  decoder(kind, writer) {
    if (!kind) {
      const name = writer.getFullName();
      throw new SchemaNotAllowedError(`To read ${name}, make the binding with its class`, name);
    }
    const reader = this.schemaOf(kind);
    const isSame = reader.getFingerprint() === writer.getFingerprint() &&
      changedMeanings(reader.type, writer.type).length === 0;
    if (isSame) return kind.decodeFrom;
    // By way of the reader's bytes, since only the class knows the options it was generated with.
    return rewritingDecoder(reader.type, writer.type, kind.decodeFrom);
  },
};
