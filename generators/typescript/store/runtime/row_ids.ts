// The ids of rows: version 5 UUIDs, which every writer of the tables computes alike.

import { fromHex, uuidText } from "./avro.ts";

const ID_NAMESPACE = "3f1c9a527b0e4d869c3550fa0a7e1d64";

/** Texts as a part of an id's name, each after its length in UTF-8. */
export function idName(...texts: string[]): string {
  const size = (text: string) =>
    /^[ -~]*$/.test(text) ? text.length : new TextEncoder().encode(text).length;
  return texts.map((text) => `${size(text)}:${text}`).join("");
}

export function rowId(name: string): string {
  // The name, the padding of SHA-1 and the number of bits, in whole blocks.
  const room = new Uint8Array(16 + 3 * name.length + 72);
  room.set(fromHex(ID_NAMESPACE));
  const length = 16 + new TextEncoder().encodeInto(name, room.subarray(16)).written;
  room[length] = 0x80;
  const blocks = new DataView(room.buffer, 0, (length + 72) & ~63);
  blocks.setBigUint64(blocks.byteLength - 8, BigInt(8 * length));

  const hash = sha1(blocks);
  const bytes = new Uint8Array(16).map((_, at) => hash[at >> 2]! >>> 24 - 8 * (at & 3));
  bytes[6] = bytes[6]! & 0x0f | 0x50;
  bytes[8] = bytes[8]! & 0x3f | 0x80;
  return uuidText(bytes);
}

/** The one hash that all runtimes have is asynchronous, which a save in SQLite cannot wait for. */
function sha1(blocks: DataView): number[] {
  const turn = (word: number, bits: number) => word << bits | word >>> 32 - bits;
  const words: number[] = [];
  let hash = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
  for (let start = 0; start < blocks.byteLength; start += 64) {
    let [a = 0, b = 0, c = 0, d = 0, e = 0] = hash;
    for (let round = 0; round < 80; round++) {
      const word = words[round] = round < 16
        ? blocks.getInt32(start + 4 * round)
        : turn(words[round - 3]! ^ words[round - 8]! ^ words[round - 14]! ^ words[round - 16]!, 1);
      const mix = round < 20
        ? (b & c | ~b & d) + 0x5a827999
        : round < 40
        ? (b ^ c ^ d) + 0x6ed9eba1
        : round < 60
        ? (b & c | b & d | c & d) + 0x8f1bbcdc
        : (b ^ c ^ d) + 0xca62c1d6;
      const next = turn(a, 5) + mix + e + word | 0;
      e = d;
      d = c;
      c = turn(b, 30);
      b = a;
      a = next;
    }
    hash = [a, b, c, d, e].map((word, at) => word + hash[at]! | 0);
  }
  return hash;
}
