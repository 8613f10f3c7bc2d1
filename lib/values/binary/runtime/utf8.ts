import { Cursor, FRONT, IS_JAVASCRIPTCORE } from "./cursor.ts";

/** What writing a string needs of a writer. */
interface TextWriter extends Cursor {
  reserve(count: number): number;
  varint(value: number): void;
  bytes(value: Uint8Array): void;
}

/** What reading a string needs of a reader. */
interface TextReader extends Cursor {
  /** The bytes from windowStart to windowEnd as a text, which is right where they are ASCII. */
  window: string;
  windowStart: number;
  windowEnd: number;
  shortTexts: number;
}

// A call of TextEncoder or TextDecoder costs as much as a loop over dozens of characters, so short
// strings go around them.

const SHORT = 24;

const MOST_LOOPED = IS_JAVASCRIPTCORE ? 20 : 36;

/** ASCII strings within so many bytes of each other are cut from one decoded text. */
const WINDOW = 512;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strictDecoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
const char = String.fromCharCode;
const units = new Uint16Array(2 * SHORT);
const encoded = new Cursor();

/** Writes a string and its length; false if it has a lone surrogate, which UTF-8 cannot hold. */
export function writeText(out: TextWriter, text: string): boolean {
  const { length } = text;
  if (length > MOST_LOOPED) {
    // On other scripts than Latin, V8's encoder is no faster for each character than the loop.
    const isLooped = !IS_JAVASCRIPTCORE && length < 128 && text.charCodeAt(0) > 0xff;
    return isLooped ? writeMixedText(out, text) : writeLongText(out, text);
  }
  const start = out.reserve(MOST_LOOPED + 1) + 1;
  const { buffer } = out;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= 0x80) return writeMixedText(out, text);
    buffer[start + index] = unit;
  }
  buffer[start - 1] = length << 1;
  out.position = start + length;
  return true;
}

function writeMixedText(out: TextWriter, text: string): boolean {
  const { length } = text;
  const head = out.reserve(3 * length + 5);
  // From 64 on, the size takes two bytes.
  const start = head + (length > 63 ? 2 : 1);
  const { buffer } = out;
  let position = start;
  for (let index = 0; index < length; index++) {
    let unit = text.charCodeAt(index);
    if (unit < 0x80) {
      buffer[position++] = unit;
      continue;
    }
    if (unit < 0x800) buffer[position++] = 0xc0 | unit >> 6;
    else {
      if ((unit & 0xf800) !== 0xd800) buffer[position++] = 0xe0 | unit >> 12;
      else {
        unit = text.codePointAt(index++)!;
        if (unit <= 0xffff) return false;
        buffer[position++] = 0xf0 | unit >> 18;
        buffer[position++] = 0x80 | unit >> 12 & 63;
      }
      buffer[position++] = 0x80 | unit >> 6 & 63;
    }
    buffer[position++] = 0x80 | unit & 63;
  }
  const size = position - start;
  if (size > 63 && length <= 63) buffer.copyWithin(start + 1, start, position++);
  out.position = head;
  out.varint(size << 1);
  out.position = position;
  return true;
}

function writeLongText(out: TextWriter, text: string): boolean {
  if (3 * text.length > FRONT) out.bytes(encoder.encode(text));
  else {
    const { written } = encoder.encodeInto(text, encoded.buffer);
    out.varint(written << 1);
    const position = out.reserve(written);
    out.buffer.set(encoded.front(written), position);
    out.position = position + written;
    if (written === text.length) return true;
  }
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/\p{Surrogate}/u.test(text);
}

/** The string in some of a reader's bytes; undefined if they are not UTF-8. */
export function readText(input: TextReader, start: number, end: number): string | undefined {
  const length = end - start;
  if (length >= WINDOW / 4) return readLongText(input, start, end);
  if (!isAscii(input.view, start, end)) {
    return length > 2 * SHORT ? readLongText(input, start, end) : readShortText(input, start, end);
  }
  if (end > input.windowEnd) {
    // A longer string needs the decoder anyway. Short ones gain from it only if there are several.
    const isAlone = length <= SHORT && (input.end - end <= 2 * SHORT || ++input.shortTexts <= 2);
    if (isAlone) return shortAscii(input.buffer, start, length);
    openWindow(input, start);
  }
  return input.window.slice(start - input.windowStart, end - input.windowStart);
}

function isAscii(view: DataView, start: number, end: number): boolean {
  for (; start <= end - 4; start += 4) {
    if ((view.getInt32(start, true) & ~0x7f7f7f7f) !== 0) return false;
  }
  return (view.getInt32(start, true) & 0x808080 >> 8 * (start + 3 - end)) === 0;
}

/** Decodes the next bytes without their top bits, which leaves one character for each. */
function openWindow(input: TextReader, start: number): void {
  const { view } = input;
  const length = Math.min(WINDOW, input.end - start);
  for (let index = 0; index < length; index += 4) {
    view.setInt32(index, view.getInt32(start + index, true) & 0x7f7f7f7f, true);
  }
  input.window = decoder.decode(input.front(length));
  input.windowStart = start;
  input.windowEnd = start + length;
}

function readShortText(input: TextReader, start: number, end: number): string | undefined {
  const { buffer } = input;
  let count = 0;
  let index = start;
  while (index < end) {
    let unit = buffer[index++]!;
    if (unit >= 0x80) {
      const second = buffer[index++]! ^ 0x80;
      if (unit < 0xe0) {
        if (unit < 0xc2 || second > 63) return undefined;
        unit = (unit & 31) << 6 | second;
      } else {
        if (unit >= 0xf0) return readLongText(input, start, end);
        const third = buffer[index++]! ^ 0x80;
        unit = (unit & 15) << 12 | second << 6 | third;
        if ((second | third) > 63 || unit < 0x800 || (unit & 0xf800) === 0xd800) return undefined;
      }
    }
    units[count++] = unit;
  }
  if (index > end) return undefined;
  return count > SHORT ? readLongText(input, start, end) : shortText(count);
}

function readLongText(input: TextReader, start: number, end: number): string | undefined {
  const { buffer } = input;
  const fits = end - start <= FRONT;
  if (fits) buffer.copyWithin(0, start, end);
  const bytes = fits ? input.front(end - start) : buffer.subarray(start, end);
  if (!IS_JAVASCRIPTCORE) {
    // The strict decoder is much slower here, and needless if the other has replaced nothing.
    const text = decoder.decode(bytes);
    if (!text.includes("\ufffd")) return text;
  }
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** A few ASCII bytes as a string. One call with the right number of arguments is the fastest. */
// deno-fmt-ignore
function shortAscii(bytes: Uint8Array, at: number, count: number): string {
  const a = bytes[at + 0]!, b = bytes[at + 1]!, c = bytes[at + 2]!, d = bytes[at + 3]!;
  const e = bytes[at + 4]!, f = bytes[at + 5]!, g = bytes[at + 6]!, h = bytes[at + 7]!;
  switch (count) {
    case 1: return char(a);
    case 2: return char(a, b);
    case 3: return char(a, b, c);
    case 4: return char(a, b, c, d);
    case 5: return char(a, b, c, d, e);
    case 6: return char(a, b, c, d, e, f);
    case 7: return char(a, b, c, d, e, f, g);
    case 8: return char(a, b, c, d, e, f, g, h);
  }
  const i = bytes[at + 8]!, j = bytes[at + 9]!, k = bytes[at + 10]!, l = bytes[at + 11]!;
  const m = bytes[at + 12]!, n = bytes[at + 13]!, o = bytes[at + 14]!, p = bytes[at + 15]!;
  switch (count) {
    case 9: return char(a, b, c, d, e, f, g, h, i);
    case 10: return char(a, b, c, d, e, f, g, h, i, j);
    case 11: return char(a, b, c, d, e, f, g, h, i, j, k);
    case 12: return char(a, b, c, d, e, f, g, h, i, j, k, l);
    case 13: return char(a, b, c, d, e, f, g, h, i, j, k, l, m);
    case 14: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
    case 15: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
    case 16: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
  }
  const q = bytes[at + 16]!, r = bytes[at + 17]!, s = bytes[at + 18]!, t = bytes[at + 19]!;
  const u = bytes[at + 20]!, v = bytes[at + 21]!, w = bytes[at + 22]!, x = bytes[at + 23]!;
  switch (count) {
    case 17: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q);
    case 18: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r);
    case 19: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s);
    case 20: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t);
    case 21: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u);
    case 22: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v);
    case 23: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w);
    case 24: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x);
  }
  return "";
}

/** The same for the first few units. */
// deno-fmt-ignore
function shortText(count: number): string {
  const a = units[0]!, b = units[1]!, c = units[2]!, d = units[3]!;
  const e = units[4]!, f = units[5]!, g = units[6]!, h = units[7]!;
  switch (count) {
    case 1: return char(a);
    case 2: return char(a, b);
    case 3: return char(a, b, c);
    case 4: return char(a, b, c, d);
    case 5: return char(a, b, c, d, e);
    case 6: return char(a, b, c, d, e, f);
    case 7: return char(a, b, c, d, e, f, g);
    case 8: return char(a, b, c, d, e, f, g, h);
  }
  const i = units[8]!, j = units[9]!, k = units[10]!, l = units[11]!;
  const m = units[12]!, n = units[13]!, o = units[14]!, p = units[15]!;
  switch (count) {
    case 9: return char(a, b, c, d, e, f, g, h, i);
    case 10: return char(a, b, c, d, e, f, g, h, i, j);
    case 11: return char(a, b, c, d, e, f, g, h, i, j, k);
    case 12: return char(a, b, c, d, e, f, g, h, i, j, k, l);
    case 13: return char(a, b, c, d, e, f, g, h, i, j, k, l, m);
    case 14: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
    case 15: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
    case 16: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
  }
  const q = units[16]!, r = units[17]!, s = units[18]!, t = units[19]!;
  const u = units[20]!, v = units[21]!, w = units[22]!, x = units[23]!;
  switch (count) {
    case 17: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q);
    case 18: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r);
    case 19: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s);
    case 20: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t);
    case 21: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u);
    case 22: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v);
    case 23: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w);
    case 24: return char(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x);
  }
  return "";
}
