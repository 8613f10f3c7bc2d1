import { Output } from "../../values/binary/encoder.ts";
import { Input } from "../../values/binary/input.ts";
import { FRONT, MOST_KEPT } from "../../values/binary/runtime/cursor.ts";

/** Up to so many bytes, a loop copies faster than a call does. */
const MOST_LOOPED = 256;

/** How often a value's bytes may be passed over on the way to fields that have moved. */
const MOST_PASSES = 8;

/** Makes an edited copy of a value's bytes. What lies between two edits is copied in one piece. */
class Splicer {
  readonly input: Input = new Input();
  readonly output: Output = new Output();
  /** Where the bytes of the input start that are kept, and not yet copied. */
  kept = 0;
  /** How many more bytes may be passed over and come back to. */
  detours = 0;

  start(bytes: Uint8Array, offset: number): void {
    this.input.load(bytes, offset);
    this.kept = this.input.position;
    this.detours = MOST_PASSES * bytes.length;
    this.output.position = 0;
  }

  /** Copies the kept bytes before a position. */
  cut(position: number): void {
    if (position > this.kept) this.#copy(position);
  }

  #copy(position: number): void {
    const { input, output, kept } = this;
    if (position > input.end) input.ended();
    const count = position - kept;
    const start = output.reserve(count + 4);
    if (count > MOST_LOOPED) output.buffer.set(input.buffer.subarray(kept, position), start);
    else {
      const from = input.view, to = output.view;
      for (let at = 0; at < count; at += 4) {
        to.setInt32(start + at, from.getInt32(kept + at, true), true);
      }
    }
    output.position = start + count;
    this.kept = position;
  }

  /** Puts a float or a double in the place of some bytes. */
  widen(start: number, end: number, value: number, size: 4 | 8): void {
    this.cut(start);
    const { output } = this;
    const position = output.reserve(size);
    if (size === 8) output.view.setFloat64(position, value, true);
    else output.view.setFloat32(position, value, true);
    output.position = position + size;
    this.kept = end;
  }

  /** Puts bytes in at a position. */
  insert(position: number, bytes: Uint8Array): void {
    this.cut(position);
    const { output } = this;
    const { length } = bytes;
    if (length > 16) return output.copy(bytes);
    const start = output.reserve(length);
    for (let at = 0; at < length; at++) output.buffer[start + at] = bytes[at];
    output.position = start + length;
  }

  /** Puts the index of a branch or a symbol, or a count of items, in the place of some bytes. */
  renumber(start: number, end: number, number: number): void {
    if (end === start + 1 && number < 64) this.input.buffer[start] = number << 1;
    else {
      this.cut(start);
      this.output.int(number);
      this.kept = end;
    }
  }

  /** The copy, which holds until the next start. The position must be the input's end. */
  finish(position: number): Uint8Array {
    const { input, output } = this;
    if (position !== input.end) input.fail("the value does not end with the bytes");
    this.cut(position);
    const length = output.position;
    return length <= FRONT ? output.front(length) : output.buffer.subarray(0, length);
  }

  /** Lets go of large buffers. */
  release(): void {
    this.input.unload();
    if (this.output.end > MOST_KEPT) this.output.allocate(this.output.end = 2 * FRONT);
  }
}

/** One is enough, since rewriting runs none of the caller's code. */
export const splicer: Splicer = new Splicer();
