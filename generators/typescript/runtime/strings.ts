import { code } from "@sofa/cli/template";

/** A variable for each character of a string that is short enough to be made in one call. */
const LETTERS = [..."abcdefghijklmnopqrstuvwx"];

/** Statements that load eight characters at a time, and return where the string ends. */
function tiers(load: (index: number) => string): string[] {
  return [0, 8, 16].map((from) => {
    const indexes = Array.from({ length: 8 }, (_, index) => from + index);
    const loads = indexes.map((index) => `${LETTERS[index]} = ${load(index)}!`);
    const letters = (last: number) => LETTERS.slice(0, last + 1).join(", ");
    return code`
      const ${loads.slice(0, 4).join(", ")};
      const ${loads.slice(4).join(", ")};
      switch (count) {
        ${indexes.map((last) => `case ${last + 1}: return char(${letters(last)});`)}
      }
    `;
  });
}

const shortTexts = code`
  /** A few ASCII bytes as a string. One call with the right number of arguments is the fastest. */
  function shortAscii(bytes: Uint8Array, at: number, count: number): string {
    ${tiers((index) => `bytes[at + ${index}]`)}
    return "";
  }

  /** The same for the first few units. */
  function shortText(count: number): string {
    ${tiers((index) => `units[${index}]`)}
    return "";
  }
`;

/** The part of the runtime that turns strings into UTF-8 and back. */
export const strings = String.raw`
// A call of TextEncoder or TextDecoder costs as much as a loop over dozens of characters, so short
// strings go around them.

const SHORT = ${LETTERS.length};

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
function writeText(out: Writer, text: string): boolean {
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

function writeMixedText(out: Writer, text: string): boolean {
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

function writeLongText(out: Writer, text: string): boolean {
  if (3 * text.length > FRONT) out.bytes(encoder.encode(text), undefined);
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
function readText(input: Reader, start: number, end: number): string | undefined {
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
function openWindow(input: Reader, start: number): void {
  const { view } = input;
  const length = Math.min(WINDOW, input.end - start);
  for (let index = 0; index < length; index += 4) {
    view.setInt32(index, view.getInt32(start + index, true) & 0x7f7f7f7f, true);
  }
  input.window = decoder.decode(input.front(length));
  input.windowStart = start;
  input.windowEnd = start + length;
}

function readShortText(input: Reader, start: number, end: number): string | undefined {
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

function readLongText(input: Reader, start: number, end: number): string | undefined {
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

${shortTexts}
`;
