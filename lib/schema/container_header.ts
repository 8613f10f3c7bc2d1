const MAGIC = [0x4f, 0x62, 0x6a, 0x01];

/** Whether these bytes start an object container file: `Obj` and the version 1. */
export function isContainer(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** The schema in the header of a container file, or why these bytes do not have it. */
export function headerSchema(bytes: Uint8Array): Uint8Array | "cut short" | "damaged" {
  let offset = MAGIC.length;

  /** A zigzag number; `NaN` if it is cut short or far too long. */
  function long(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 53; scale *= 128) {
      const byte = bytes[offset++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
      if (byte === undefined) break;
    }
    return NaN;
  }

  function sized(): Uint8Array | undefined {
    const length = long();
    if (!(length >= 0)) return undefined;
    offset += length;
    return offset <= bytes.length ? bytes.subarray(offset - length, offset) : undefined;
  }

  // The metadata is a map, in blocks. A negative count is followed by the block's size.
  const decoder = new TextDecoder();
  blocks: for (let count = long(); count; count = long()) {
    if (count < 0) long();
    for (let left = Math.abs(count); left > 0; left--) {
      const key = sized();
      const value = key && sized();
      if (!value) break blocks;
      if (key.length === 11 && decoder.decode(key) === "avro.schema") return value;
    }
  }
  return offset > bytes.length ? "cut short" : "damaged";
}
