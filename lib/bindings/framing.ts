import { Buffer } from "node:buffer";
import { InvalidValueError } from "./errors.ts";
import type { Schema } from "./schema.ts";

/** The bytes before a value's body, which name its schema by a key. */
export interface Framing {
  /** What the key is called. */
  readonly keyName: string;
  /** How many bytes: from 4 to 12. */
  readonly length: number;
  /** The key of a stored version. */
  keyOfVersion(schema: Schema, id: number | undefined): string;
  /** The key in a value. Throws if the value is not framed in this way. */
  keyOfValue(value: Uint8Array): string;
  /** The bytes for a key. */
  header(key: string): Uint8Array;
}

/** Avro's single-object encoding: `C3 01`, and the fingerprint in little-endian order. */
export const SINGLE_OBJECT: Framing = {
  keyName: "fingerprint",
  length: 10,
  keyOfVersion: (schema) => schema.getFingerprint(),
  keyOfValue(value) {
    if (value.length < 10 || value[0] !== 0xc3 || value[1] !== 1) {
      refuse("C3 01 and a fingerprint", value);
    }
    return Buffer.from(value.subarray(2, 10)).reverse().toString("hex");
  },
  header: (key) => Uint8Array.of(0xc3, 1, ...Buffer.from(key, "hex").reverse()),
};

/** Confluent's framing: `00`, and the schema's id in big-endian order. */
export const CONFLUENT: Framing = {
  keyName: "id",
  length: 5,
  keyOfVersion: (_schema, id) => String(id),
  keyOfValue(value) {
    if (value.length < 5 || value[0] !== 0) {
      refuse("00 and a schema's id", value, NO_HEADER);
    }
    return String(Buffer.from(value.subarray(1, 5)).readUInt32BE());
  },
  header(key) {
    const header = new Uint8Array(5);
    new DataView(header.buffer).setUint32(1, Number(key));
    return header;
  },
};

/** The starts of other framings, in hex, and where such a value comes from. */
const ORIGINS: readonly (readonly [RegExp, string])[] = [
  [/^00.{8}/, "from a schema registry"],
  [/^c301.{16}/, "from a folder or Deno KV catalog, in Avro's single-object encoding"],
  [/^01.{32}/, "in Confluent's framing with a schema's GUID, which SOFA cannot read"],
  [/^030[05].{32}/, "in the framing of AWS Glue's registry, which SOFA cannot read"],
  [/^4f626a01/, "an Avro container file"],
  [/^7b(?:22|20|0a|0d)/, "JSON text"],
];

const NO_HEADER = "bare Avro, or have its schema's id in a Kafka header, which SOFA cannot read";

function refuse(start: string, value: Uint8Array, otherwise?: string): never {
  const hex = Buffer.from(value.subarray(0, 18)).toString("hex");
  const origin = ORIGINS.find(([pattern]) => pattern.test(hex))?.[1] ?? otherwise;
  throw new InvalidValueError(
    `it does not start with ${start}${origin ? `; it may be ${origin}` : ""}`,
  );
}
