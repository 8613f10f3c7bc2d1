const MAGIC = [0x4f, 0x62, 0x6a, 0x01];

/** Whether these bytes start an object container file: `Obj` and the version 1. */
export function isContainer(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** A zigzag number, and where it ends. It is `NaN` if it is cut short or far too long. */
export function longAt(bytes: Uint8Array, offset: number): [value: number, end: number] {
  const isNegative = (bytes[offset] & 1) === 1;
  let value = 0;
  for (let scale = 1; scale < 2 ** 64; scale *= 128) {
    const byte = bytes[offset++];
    value += (byte & 0x7f) * scale;
    if (byte < 0x80) return [isNegative ? -(value + 1) / 2 : value / 2, offset];
    if (byte === undefined) break;
  }
  return [NaN, offset];
}

/** The schema in the header of a container file, or why these bytes do not have it. */
export function headerSchema(bytes: Uint8Array): Uint8Array | "cut short" | "damaged" {
  const metadata = new Map<string, Uint8Array>();
  const header = headerOf(bytes, metadata);
  return metadata.get("avro.schema") ?? header as "cut short" | "damaged";
}

/** The header of a container file, up to its sync marker. */
export interface ContainerHeader {
  /** Its entries, with the schema as `avro.schema`. */
  readonly metadata: ReadonlyMap<string, Uint8Array>;
  readonly length: number;
}

/** The header at the start of some bytes, or why they have none. It fills `metadata` anyway. */
export function headerOf(
  bytes: Uint8Array,
  metadata: Map<string, Uint8Array> = new Map(),
): ContainerHeader | "cut short" | "damaged" {
  let offset = MAGIC.length;

  function long(): number {
    const [value, end] = longAt(bytes, offset);
    offset = end;
    return value;
  }

  function sized(): Uint8Array | undefined {
    const length = long();
    if (!(length >= 0)) return undefined;
    offset += length;
    return offset <= bytes.length ? bytes.slice(offset - length, offset) : undefined;
  }

  // The metadata is a map, in blocks. A negative count is followed by the block's size.
  const decoder = new TextDecoder();
  let count: number;
  blocks: while ((count = long())) {
    if (count < 0) long();
    for (let left = Math.abs(count); left > 0; left--) {
      const key = sized();
      const value = key && sized();
      if (!value) break blocks;
      metadata.set(decoder.decode(key), value);
    }
  }
  if (count === 0 && metadata.has("avro.schema")) return { metadata, length: offset };
  return offset > bytes.length ? "cut short" : "damaged";
}
