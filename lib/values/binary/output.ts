import { Buffer } from "node:buffer";

/** Below this length, an ASCII string's length is one byte, and a loop beats the runtime. */
const SHORT_STRING = 64;

const UTF8 = new TextEncoder();

/** Writes the primitives of Avro's binary encoding. It checks nothing. */
export class Output {
  position = 0;
  emptyItems = 0;
  #data = new Uint8Array(4096);
  #view = new DataView(this.#data.buffer);

  /** A copy of what was written, after which the output is empty again. */
  finish(): Uint8Array {
    const bytes = this.#data.slice(0, this.position);
    this.position = this.emptyItems = 0;
    return bytes;
  }

  int(value: number): void {
    const data = this.#reserve(5);
    let zigzag = ((value << 1) ^ (value >> 31)) >>> 0;
    for (; zigzag >= 0x80; zigzag >>>= 7) data[this.position++] = zigzag | 0x80;
    data[this.position++] = zigzag;
  }

  long(value: bigint): void {
    const data = this.#reserve(10);
    // Through the buffer, a bigint becomes two 32-bit halves with no arithmetic on bigints.
    this.#view.setBigInt64(this.position, value);
    const upper = this.#view.getInt32(this.position);
    const lower = this.#view.getInt32(this.position + 4);
    let high = ((upper << 1) | (lower >>> 31)) ^ (upper >> 31);
    let low = (lower << 1) ^ (upper >> 31);
    while (high !== 0 || low >>> 7 !== 0) {
      data[this.position++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
      high >>>= 7;
    }
    data[this.position++] = low;
  }

  boolean(value: boolean): void {
    this.#reserve(1)[this.position++] = value ? 1 : 0;
  }

  float(value: number): void {
    this.#reserve(4);
    this.#view.setFloat32(this.position, value, true);
    this.position += 4;
  }

  double(value: number): void {
    this.#reserve(8);
    this.#view.setFloat64(this.position, value, true);
    this.position += 8;
  }

  fixed(bytes: Uint8Array): void {
    this.#reserve(bytes.length).set(bytes, this.position);
    this.position += bytes.length;
  }

  bytes(bytes: Uint8Array): void {
    this.int(bytes.length);
    this.fixed(bytes);
  }

  string(text: string): void {
    if (text.length < SHORT_STRING) {
      const data = this.#reserve(SHORT_STRING);
      const start = this.position + 1;
      let bits = 0;
      for (let at = 0; at < text.length; at++) bits |= data[start + at] = text.charCodeAt(at);
      if (bits < 0x80) {
        data[this.position] = text.length << 1;
        this.position = start + text.length;
        return;
      }
    }
    const length = Buffer.byteLength(text);
    this.int(length);
    UTF8.encodeInto(text, this.#reserve(length).subarray(this.position));
    this.position += length;
  }

  #reserve(length: number): Uint8Array {
    if (this.position + length > this.#data.length) {
      const larger = new Uint8Array(2 * this.#data.length + length);
      larger.set(this.#data);
      this.#data = larger;
      this.#view = new DataView(larger.buffer);
    }
    return this.#data;
  }
}
