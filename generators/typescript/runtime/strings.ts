import { code } from "@sofa/cli";

/** Up to this many characters, one call with that many arguments beats any loop or decoder. */
const SHORT = 16;

const shortCases = Array.from({ length: SHORT + 1 }, (_, length) => {
  const units = Array.from({ length }, (_, index) => index ? `u[i + ${index}]!` : "u[i]!");
  return `case ${length}: return ${length ? `char(${units.join(", ")})` : '""'};`;
});

/** The part of the runtime that turns strings into UTF-8 and back. */
export const strings = String.raw`
// A call of TextEncoder or TextDecoder costs as much as a loop over dozens of characters. So only
// long strings go through them, and by way of one buffer whose views are made once.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strictDecoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
const char = String.fromCharCode;
const scratch = new Uint8Array(4096);
const scratchViews = new Array<Uint8Array | undefined>(scratch.length + 1).fill(undefined);
const units = new Uint16Array(64);

function scratchView(length: number): Uint8Array {
  return scratchViews[length] ??= scratch.subarray(0, length);
}

/** Writes a string and its length; false if it has a lone surrogate, which UTF-8 cannot hold. */
function writeText(out: Writer, text: string): boolean {
  const { length } = text;
  if (length > 24) return writeLongText(out, text);
  const buffer = out.reserve(3 * length + 2);
  const start = out.position + 1;
  let position = start;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < 0x80) {
      buffer[position++] = unit;
      continue;
    }
    if (unit < 0x800) buffer[position++] = 0xc0 | unit >> 6;
    else if ((unit & 0xf800) === 0xd800) return writeLongText(out, text);
    else {
      buffer[position++] = 0xe0 | unit >> 12;
      buffer[position++] = 0x80 | unit >> 6 & 63;
    }
    buffer[position++] = 0x80 | unit & 63;
  }
  // One byte was kept for the length, which holds up to 63.
  if (position - start > 63) return writeLongText(out, text);
  buffer[start - 1] = 2 * (position - start);
  out.position = position;
  return true;
}

function writeLongText(out: Writer, text: string): boolean {
  const bytes = 3 * text.length <= scratch.length
    ? scratchView(encoder.encodeInto(text, scratch).written)
    : encoder.encode(text);
  out.varlong(bytes.length | 0, 0);
  out.copy(bytes);
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/\p{Surrogate}/u.test(text);
}

/** The string in some bytes; undefined if they are not UTF-8. */
function readText(bytes: Uint8Array, start: number, length: number): string | undefined {
  if (length > 48) return readLongText(bytes, start, length);
  const end = start + length;
  let all = 0;
  for (let index = start; index < end; index++) all |= bytes[index]!;
  if (all >= 0x80) return readMixedText(bytes, start, end);
  return length > ${SHORT} ? readLongText(bytes, start, length) : shortText(bytes, start, length);
}

function readMixedText(bytes: Uint8Array, start: number, end: number): string | undefined {
  let count = 0;
  for (let index = start; index < end;) {
    let unit = bytes[index++]!;
    if (unit >= 0x80) {
      const isPair = unit < 0xe0;
      if (unit < 0xc2 || unit >= 0xf0 || index + (isPair ? 1 : 2) > end) {
        return readLongText(bytes, start, end - start);
      }
      const second = bytes[index++]! ^ 0x80;
      const third = isPair ? 0 : bytes[index++]! ^ 0x80;
      unit = isPair ? (unit & 31) << 6 | second : (unit & 15) << 12 | second << 6 | third;
      if ((second | third) > 63 || (!isPair && (unit < 0x800 || (unit & 0xf800) === 0xd800))) {
        return undefined;
      }
    }
    units[count++] = unit;
  }
  return count > ${SHORT} ? readLongText(bytes, start, end - start) : shortUnits(units, 0, count);
}

function readLongText(bytes: Uint8Array, start: number, length: number): string | undefined {
  const part = bytes.subarray(start, start + length);
  // The strict decoder is slower, and only needed if the other may have replaced something.
  const text = decoder.decode(part);
  if (!text.includes("\ufffd")) return text;
  try {
    return strictDecoder.decode(part);
  } catch {
    return undefined;
  }
}

${code`
function shortText(u: Uint8Array, i: number, length: number): string | undefined {
  switch (length) {
    ${shortCases}
  }
  return undefined;
}
function shortUnits(u: Uint16Array, i: number, length: number): string | undefined {
  switch (length) {
    ${shortCases}
  }
  return undefined;
}
`}
`;
