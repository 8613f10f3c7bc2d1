// SHA-1 (FIPS 180-4) of short texts. A load needs one for each row, and on Deno a call of
// node:crypto takes longer than the hash, and leaves native memory behind.

const usual = new DataView(new ArrayBuffer(1024));
const usualBytes = new Uint8Array(usual.buffer);
const schedule = new Int32Array(80);
const state = new Int32Array(5);
const START = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0);

/** The hash of some bytes and a text's UTF-8, as five words. They hold until the next call. */
export function sha1(prefix: Uint8Array, text: string): Int32Array {
  const room = prefix.length + 3 * text.length + 72;
  const view = room <= usual.byteLength ? usual : new DataView(new ArrayBuffer(room));
  const bytes = view === usual ? usualBytes : new Uint8Array(view.buffer);
  let length = 0;
  for (; length < prefix.length; length++) bytes[length] = prefix[length];
  let seen = 0;
  for (let at = 0; at < text.length; at++) seen |= bytes[length++] = text.charCodeAt(at);
  if (seen > 127) {
    length = prefix.length +
      new TextEncoder().encodeInto(text, bytes.subarray(prefix.length)).written;
  }
  const end = length + 72 & ~63;
  bytes[length] = 0x80;
  for (let at = length + 1; at < end - 8; at++) bytes[at] = 0;
  view.setUint32(end - 8, length >>> 29);
  view.setUint32(end - 4, length << 3);

  for (let at = 0; at < 5; at++) state[at] = START[at];
  for (let start = 0; start < end; start += 64) addBlock(view, start);
  return state;
}

function addBlock(view: DataView, start: number): void {
  const w = schedule;
  for (let t = 0; t < 16; t++) w[t] = view.getInt32(start + 4 * t);
  for (let t = 16; t < 80; t++) {
    const word = w[t - 3] ^ w[t - 8] ^ w[t - 14] ^ w[t - 16];
    w[t] = word << 1 | word >>> 31;
  }
  let a = state[0], b = state[1], c = state[2], d = state[3], e = state[4];
  for (let t = 0; t < 80; t++) {
    const mix = t < 20
      ? (b & c | ~b & d) + 0x5a827999 | 0
      : t < 40
      ? (b ^ c ^ d) + 0x6ed9eba1 | 0
      : t < 60
      ? (b & c | b & d | c & d) - 0x70e44324 | 0
      : (b ^ c ^ d) - 0x359d3e2a | 0;
    const next = (a << 5 | a >>> 27) + mix + e + w[t] | 0;
    e = d;
    d = c;
    c = b << 30 | b >>> 2;
    b = a;
    a = next;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
}
