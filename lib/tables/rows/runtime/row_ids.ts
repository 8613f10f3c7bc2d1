// The ids of rows: version 5 UUIDs, which every writer of the tables computes alike. SHA-1 is
// written out, since the one hash that all runtimes have is asynchronous, and slow for short texts.

const ID_NAMESPACE = Int32Array.of(0x3f1c9a52, 0x7b0e4d86, 0x9c3550fa, 0x0a7e1d64);
const SHA1_START = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0);
const HEX_CODES = Array.from("0123456789abcdef", (digit) => digit.charCodeAt(0));
/** Where the 32 digits of a UUID are in its text. */
const DIGIT_PLACES = [...Array(36).keys()].filter((at) => ![8, 13, 18, 23].includes(at));

const idCodes = new Array<number>(36).fill("-".charCodeAt(0));
const nameBytes = new Uint8Array(1024);
const nameView = new DataView(nameBytes.buffer);
const sha1Words = new Int32Array(80);
const sha1State = new Int32Array(5);

/** A text as a part of an id's name: after its length in UTF-8. */
export function idName(text: string): string {
  let isPlain = true;
  for (let at = 0; isPlain && at < text.length; at++) isPlain = text.charCodeAt(at) < 128;
  return `${isPlain ? text.length : new TextEncoder().encode(text).length}:${text}`;
}

/** The id of the row with this name. */
export function rowId(name: string): string {
  // The namespace, the name, the padding of SHA-1 and the number of bits, in whole blocks.
  const room = 16 + 3 * name.length + 72;
  const bytes = room <= nameBytes.length ? nameBytes : new Uint8Array(room);
  const view = bytes === nameBytes ? nameView : new DataView(bytes.buffer);
  for (let at = 0; at < 4; at++) view.setInt32(4 * at, ID_NAMESPACE[at]!);
  let length = 16, seen = 0;
  for (let at = 0; at < name.length; at++) seen |= bytes[length++] = name.charCodeAt(at);
  if (seen > 127) length = 16 + new TextEncoder().encodeInto(name, bytes.subarray(16)).written;
  const end = length + 72 & ~63;
  bytes[length] = 0x80;
  for (let at = length + 1; at < end - 8; at++) bytes[at] = 0;
  view.setUint32(end - 8, length >>> 29);
  view.setUint32(end - 4, length << 3);

  const words = sha1State;
  for (let at = 0; at < 5; at++) words[at] = SHA1_START[at]!;
  for (let start = 0; start < end; start += 64) addSha1Block(view, start);
  words[1] = words[1]! & ~0xf000 | 0x5000;
  words[2] = words[2]! & 0x3fffffff | 1 << 31;
  for (let at = 0; at < 32; at++) {
    idCodes[DIGIT_PLACES[at]!] = HEX_CODES[words[at >> 3]! >> 28 - 4 * (at & 7) & 15]!;
  }
  // In one piece, since a string that is joined of slices is slow to send.
  return String.fromCharCode.apply(null, idCodes);
}

function addSha1Block(view: DataView, start: number): void {
  const w = sha1Words, state = sha1State;
  for (let t = 0; t < 16; t++) w[t] = view.getInt32(start + 4 * t);
  for (let t = 16; t < 80; t++) {
    const word = w[t - 3]! ^ w[t - 8]! ^ w[t - 14]! ^ w[t - 16]!;
    w[t] = word << 1 | word >>> 31;
  }
  let a = state[0]!, b = state[1]!, c = state[2]!, d = state[3]!, e = state[4]!;
  for (let t = 0; t < 80; t++) {
    const mix = t < 20
      ? (b & c | ~b & d) + 0x5a827999 | 0
      : t < 40
      ? (b ^ c ^ d) + 0x6ed9eba1 | 0
      : t < 60
      ? (b & c | b & d | c & d) - 0x70e44324 | 0
      : (b ^ c ^ d) - 0x359d3e2a | 0;
    const next = (a << 5 | a >>> 27) + mix + e + w[t]! | 0;
    e = d;
    d = c;
    c = b << 30 | b >>> 2;
    b = a;
    a = next;
  }
  state[0]! += a;
  state[1]! += b;
  state[2]! += c;
  state[3]! += d;
  state[4]! += e;
}
