import { type Cursor, describe, int32At, type Step } from "./cursor.ts";

/** What a conversion of a logical type throws its errors with. None of them rounds. */
export type Judge = Pick<Cursor, "fail" | "refuse">;

/** Beyond this, an integer is too large for some engines. */
const MOST_DIGITS = 100_000;

function parseDecimal(judge: Judge, value: unknown, at?: Step) {
  const match = typeof value === "string" && value.length <= MOST_DIGITS &&
    /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d{1,10}))?$/.exec(value);
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = match || [];
  const scale = fraction.length - Number(exponent);
  if (!match || (scale | 0) !== scale) {
    judge.refuse('a decimal as a string, such as "12.50"', value, at);
  }
  return { sign, digits: whole + fraction, scale };
}

/** A decimal as a whole number at the given scale. */
export function unscale(
  judge: Judge,
  value: unknown,
  precision: number,
  scale: number,
  at?: Step,
): bigint {
  const given = parseDecimal(judge, value, at);
  const digits = given.digits.replace(/^0+/, "");
  if (digits === "") return 0n;
  const shift = scale - given.scale;
  const isRounded = shift < 0 && /[^0]/.test(digits.slice(shift));
  if (isRounded || digits.length + shift > Math.min(precision, MOST_DIGITS)) {
    const shape = `${precision} digits, ${scale} of them after the point`;
    const cause = isRounded ? `, which has over ${scale} digits there` : "";
    judge.fail(`expected a decimal of at most ${shape}, found ${describe(value)}${cause}`, at);
  }
  return BigInt(given.sign + (shift < 0 ? digits.slice(0, shift) : digits + "0".repeat(shift)));
}

/** An integer as big-endian bytes; by default as few as hold it. */
export function twosComplement(value: bigint, size?: number): Uint8Array {
  let small = Number(value);
  if (Math.abs(small) < 2 ** 31) {
    const bytes = new Uint8Array(size ?? (32 - Math.clz32(small < 0 ? ~small : small) >> 3) + 1);
    for (let index = bytes.length - 1; index >= 0; index--, small >>= 8) bytes[index] = small;
    return bytes;
  }
  size ??= ((value < 0n ? ~value : value).toString(2).length >> 3) + 1;
  return fromHex(BigInt.asUintN(8 * size, value).toString(16).padStart(2 * size, "0"));
}

/** A decimal with exactly `scale` digits after the point. */
export function decimalText(judge: Judge, bytes: Uint8Array, scale: number, at?: Step): string {
  if (bytes.length <= SMALL_DECIMAL) return scaled(smallInteger(bytes, 0, bytes.length), scale);
  if (bytes.length > MOST_DIGITS / 2) {
    judge.fail("a decimal is beyond the limit of 100,000 digits", at);
  }
  return scaled(BigInt.asIntN(8 * bytes.length, BigInt("0x" + toHex(bytes))), scale);
}

/** So many bytes always fit a number, which is much faster than a bigint. */
export const SMALL_DECIMAL = 6;

/** A few big-endian bytes as an integer. */
export function smallInteger(bytes: Uint8Array, start: number, end: number): number {
  let value = start < end && bytes[start]! > 127 ? -1 : 0;
  for (let index = start; index < end; index++) value = 256 * value + bytes[index]!;
  return value;
}

/** The text of a decimal, from its digits as a whole number. */
export function scaled(unscaled: number | bigint, scale: number): string {
  if (typeof unscaled === "number" && scale >= 0 && scale < TENS.length) {
    const size = Math.abs(unscaled);
    const whole = Math.floor(size / TENS[scale]!);
    const text = unscaled < 0 ? "-" + digitsOf(whole, 1) : digitsOf(whole, 1);
    return scale === 0 ? text : text + "." + digitsOf(size - whole * TENS[scale]!, scale);
  }
  if (scale === 0) return String(unscaled);
  // With an exponent, a few bytes never become a huge string.
  if (scale < 0 || scale > 1000) return unscaled + (scale < 0 ? "E+" : "E") + -scale;
  const digits = (unscaled < 0 ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const point = digits.length - scale;
  return (unscaled < 0 ? "-" : "") + digits.slice(0, point) + "." + digits.slice(point);
}

const TENS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const PAIRS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, "0"));

/**
 * A safe integer from 0 on, with zeros before it up to a width. `String` is slower, and its cache
 * keeps each text alive, which makes the heap grow in a long run.
 */
export function digitsOf(value: number, width: number): string {
  if (value < 100 && width <= 2) return value < 10 && width < 2 ? PAIRS[value]![1]! : PAIRS[value]!;
  const hundreds = Math.floor(value / 100);
  return digitsOf(hundreds, width - 2) + PAIRS[value - 100 * hundreds];
}

/** A big-decimal holds Avro `bytes`, and then its scale as an Avro `int`. */
export function bigDecimalText(judge: Judge, bytes: Uint8Array, at?: Step): string {
  let position = 0;
  const damaged = (): never => judge.refuse("the digits and the scale of a big-decimal", bytes, at);
  const int = (): number => {
    for (let zigzag = 0, shift = 0; shift < 35 && position < bytes.length; shift += 7) {
      const byte = bytes[position++]!;
      if (shift === 28 && byte > 15) break;
      zigzag |= (byte & 127) << shift;
      if (byte < 128) return zigzag >>> 1 ^ -(zigzag & 1);
    }
    return damaged();
  };
  const length = int();
  if (length < 0) damaged();
  const unscaled = bytes.subarray(position, position += length);
  const scale = int();
  return position === bytes.length ? decimalText(judge, unscaled, scale, at) : damaged();
}

/** The bytes of a big-decimal, with the scale that its text has. */
export function bigDecimalBytes(judge: Judge, value: unknown, at?: Step): Uint8Array {
  const { sign, digits, scale } = parseDecimal(judge, value, at);
  const unscaled = twosComplement(BigInt(sign + digits));
  return Uint8Array.from([...intBytes(unscaled.length), ...unscaled, ...intBytes(scale)]);
}

function intBytes(value: number): number[] {
  const bytes: number[] = [];
  let zigzag = (value << 1 ^ value >> 31) >>> 0;
  for (; zigzag > 127; zigzag >>>= 7) bytes.push(zigzag & 127 | 128);
  return [...bytes, zigzag];
}

/** Sixteen bytes as a UUID. */
export function uuidText(bytes: Uint8Array): string {
  return toHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** The sixteen bytes of a UUID. */
export function uuidBytes(judge: Judge, value: unknown, at?: Step): Uint8Array {
  if (typeof value !== "string" || !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)) {
    judge.refuse("a UUID as a string", value, at);
  }
  return fromHex(value.replaceAll("-", ""));
}

function toHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += (byte < 16 ? "0" : "") + byte.toString(16);
  return hex;
}

function fromHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length / 2);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = parseInt(hex.slice(2 * index, 2 * index + 2), 16);
  }
  return bytes;
}

// The calendar repeats every 400 years. Its years start in March here, so a leap day comes last.
const DAYS_IN_400_YEARS = 146_097;
const DAYS_BEFORE_1970 = 719_468;

function daysBeforeYear(year: number): number {
  return 365 * year + (year >> 2) - (year / 100 | 0) + (year / 400 | 0);
}

function daysBeforeMonth(month: number): number {
  return (153 * month + 2) / 5 | 0;
}

/** Days since 1970 as an ISO date. */
export function dateText(days: number): string {
  const era = Math.floor((days + DAYS_BEFORE_1970) / DAYS_IN_400_YEARS);
  const inEra = days + DAYS_BEFORE_1970 - era * DAYS_IN_400_YEARS | 0;
  let years = inEra / 365 | 0;
  if (daysBeforeYear(years) > inEra) years--;
  const inYear = inEra - daysBeforeYear(years);
  const month = (5 * inYear + 2) / 153 | 0;
  const year = 400 * era + years + (month > 9 ? 1 : 0);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + digitsOf(Math.abs(year), sign ? 6 : 4) + "-" + digitsOf((month + 2) % 12 + 1, 2) +
    "-" + digitsOf(inYear - daysBeforeMonth(month) + 1, 2);
}

/** The days since 1970 of a text exactly as `dateText` gives it, or else NaN. */
export function daysOf(text: string): number {
  const month = (Number(text.slice(-5, -3)) + 9) % 12;
  const year = Number(text.slice(0, -6)) - (month > 9 ? 1 : 0);
  const era = Math.floor(year / 400);
  const days = era * DAYS_IN_400_YEARS + daysBeforeYear(year - 400 * era) +
    daysBeforeMonth(month) + Number(text.slice(-2)) - 1 - DAYS_BEFORE_1970;
  return Number.isSafeInteger(days) && dateText(days) === text ? days : NaN;
}

/** The same for a `date`, which is an int. */
export function dateDays(judge: Judge, value: unknown, at?: Step): number {
  const days = typeof value === "string" ? daysOf(value) : NaN;
  if ((days | 0) === days) return days;
  return judge.refuse('a date as a string, such as "2026-01-31"', value, at);
}

/** The milliseconds since 1970 of a valid `Date`. */
export function timeOf(judge: Judge, value: unknown, at?: Step): number {
  const time = value instanceof Date ? value.getTime() : NaN;
  return Number.isNaN(time) ? judge.refuse("a Date", value, at) : time;
}

/** The value of a duration. */
export type Duration = { months: number; days: number; milliseconds: number };

/** Twelve bytes as a duration. */
export function durationOf(bytes: Uint8Array): Duration {
  const part = (index: number) => int32At(bytes, 4 * index) >>> 0;
  return { months: part(0), days: part(1), milliseconds: part(2) };
}

/** The twelve bytes of a duration. */
export function durationBytes(judge: Judge, value: unknown, at?: Step): Uint8Array {
  const { months, days, milliseconds } = Object(value);
  const bytes = new Uint8Array(12);
  [months, days, milliseconds].forEach((part: unknown, index) => {
    if (typeof part !== "number" || part >>> 0 !== part) {
      judge.refuse("{ months, days, milliseconds }, each from 0 to 2^32 - 1", value, at);
    }
    bytes.set([part, part >> 8, part >> 16, part >> 24], 4 * index);
  });
  return bytes;
}
