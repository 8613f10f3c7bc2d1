/** Pieces of text that tend to break escaping, encodings and positions. All are well formed. */
const AWKWARD = [
  ..."abcXYZ019_ .,;:-/*#%&@$?!=+~^'\"`\\|<>{}[]()",
  ..."\n\r\t\0\x1b\x7f\u0085\u00a0\u200b\u202e\u2028\u2029\ufeff\uffff",
  ..."éßİıΩж中😀𝒳",
  ...["\r\n", "e\u0301", "${", "{{", "}}", "*/", "/*", "--", "\\u000a", "]]>", "&amp;", "$&"],
];

/** A seeded generator for property tests: one seed gives the same values on every runtime. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** A number from 0 up to, but not including, 1: a Weyl sequence through an integer hash. */
  next(): number {
    let bits = this.#state = (this.#state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  /** True with the given probability. */
  bool(probability = 0.5): boolean {
    return this.next() < probability;
  }

  /** One of the items. */
  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  /** A list of `min` to `max` results of `make`. */
  array<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => make(index));
  }

  /** The items in another order, as a new list. */
  shuffle<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let index = result.length - 1; index > 0; index--) {
      const other = this.int(0, index);
      [result[index], result[other]] = [result[other], result[index]];
    }
    return result;
  }

  /** Up to `max` bytes. */
  bytes(max = 20): Uint8Array {
    return Uint8Array.from(this.array(0, max, () => this.int(0, 255)));
  }

  /** Up to `max` of the pieces, joined: by default quotes, controls and awkward Unicode. */
  text(max = 20, pieces: readonly string[] = AWKWARD): string {
    return this.array(0, max, () => this.pick(pieces)).join("");
  }
}
