import { ValueError } from "../value_error.ts";
import { textOf } from "./utf8.ts";

/** The most array items of no width in one value. The bytes put no limit on those. */
export const MAX_EMPTY_ITEMS = 1_000_000;

/** Why a value has too many items of no width. */
export function tooManyEmptyItems(): ValueError {
  return new ValueError("this is beyond the limit of a million items of no width in a value");
}

const scratch = new DataView(new ArrayBuffer(8));

/** Reads the primitives of Avro's binary encoding, and trusts no length in it. */
export class Input {
  emptyItems = 0;

  constructor(readonly data: Uint8Array, public position: number) {}

  get remaining(): number {
    return this.data.length - this.position;
  }

  boolean(): boolean {
    const byte = this.data[this.#take(1)];
    if (byte > 1) throw new ValueError(`the byte ${byte} is no boolean`);
    return byte === 1;
  }

  int(): number {
    const first = this.data[this.position];
    if (!(first < 0x80)) return this.#longerInt();
    this.position++;
    return (first >>> 1) ^ -(first & 1);
  }

  #longerInt(): number {
    let zigzag = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.data[this.#take(1)];
      if (shift === 28 && byte > 0x0f) break;
      zigzag |= (byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
    throw new ValueError("this number has more than the 32 bits of an int");
  }

  long(): bigint {
    // It is put together in two halves, since arithmetic on bigints and doubles is slow.
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 64; shift += 7) {
      const byte = this.data[this.#take(1)];
      if (shift === 63 && byte > 1) break;
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << shift - 32;
      if (byte >= 0x80) continue;
      const sign = -(low & 1);
      if (high === 0) return BigInt(low >>> 1 ^ sign);
      scratch.setInt32(0, high >>> 1 ^ sign);
      scratch.setInt32(4, (low >>> 1 | high << 31) ^ sign);
      return scratch.getBigInt64(0);
    }
    throw new ValueError("this number has more than the 64 bits of a long");
  }

  float(): number {
    scratch.setInt32(0, int32At(this.data, this.#take(4)));
    return scratch.getFloat32(0);
  }

  double(): number {
    const start = this.#take(8);
    scratch.setInt32(4, int32At(this.data, start));
    scratch.setInt32(0, int32At(this.data, start + 4));
    return scratch.getFloat64(0);
  }

  /** A copy: a `Buffer`'s own `slice` would share the memory of the value. */
  fixed(size: number): Uint8Array {
    return new Uint8Array(this.data.subarray(this.#take(size), this.position));
  }

  bytes(): Uint8Array {
    return this.fixed(this.#length());
  }

  string(): string {
    const length = this.#length();
    const start = this.position;
    return textOf(this.data, start, this.position = start + length);
  }

  /** The number of items in the next block of an array or map; 0 at its end. */
  block(): number {
    let count = this.int();
    if (count < 0) {
      count = -count;
      this.#length(); // The size of the block, for readers that skip it.
    }
    if (count > this.remaining + MAX_EMPTY_ITEMS) {
      throw new ValueError(`${count} items cannot be in the remaining ${this.remaining} bytes`);
    }
    return count;
  }

  #length(): number {
    const length = this.int();
    if (length >= 0 && length <= this.remaining) return length;
    throw new ValueError(
      `a length of ${length} does not fit the remaining ${this.remaining} bytes`,
    );
  }

  /** Moves past some bytes, and gives where they start. */
  #take(length: number): number {
    const start = this.position;
    if (start + length > this.data.length) throw new ValueError("the bytes end too early");
    this.position = start + length;
    return start;
  }
}

/** Four bytes as a little-endian integer. */
export function int32At(data: Uint8Array, at: number): number {
  return data[at] | data[at + 1] << 8 | data[at + 2] << 16 | data[at + 3] << 24;
}
