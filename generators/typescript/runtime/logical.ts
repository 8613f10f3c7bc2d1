/** The part of the runtime for decimals and dates. */
export const logical = String.raw`
/** Beyond this, an integer is too large for some engines. */
const MOST_DIGITS = 100_000;

function parseDecimal(out: Writer, value: unknown, at: Step) {
  const match = typeof value === "string" && value.length <= MOST_DIGITS &&
    /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d{1,10}))?$/.exec(value);
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = match || [];
  const scale = fraction.length - Number(exponent);
  if (!match || (scale | 0) !== scale) {
    out.refuse('a decimal as a string, such as "12.50"', value, at);
  }
  return { sign, digits: whole + fraction, scale };
}

/** A decimal as a whole number at the given scale. Nothing is rounded. */
function unscale(out: Writer, value: unknown, precision: number, scale: number, at: Step): bigint {
  const given = parseDecimal(out, value, at);
  const digits = given.digits.replace(/^0+/, "");
  if (digits === "") return 0n;
  const shift = scale - given.scale;
  const isRounded = shift < 0 && /[^0]/.test(digits.slice(shift));
  if (isRounded || digits.length + shift > Math.min(precision, MOST_DIGITS)) {
    const shape = precision + " digits, " + scale + " of them after the point";
    out.refuse("a decimal of at most " + shape, value, at);
  }
  return BigInt(given.sign + (shift < 0 ? digits.slice(0, shift) : digits + "0".repeat(shift)));
}

/** An integer as big-endian bytes; by default as few as hold it. */
function twosComplement(value: bigint, size?: number): Uint8Array {
  size ??= ((value < 0n ? ~value : value).toString(2).length >> 3) + 1;
  return fromHex(BigInt.asUintN(8 * size, value).toString(16).padStart(2 * size, "0"));
}

function decimalText(input: Reader, bytes: Uint8Array, scale: number, at: Step): string {
  if (bytes.length > MOST_DIGITS / 2) {
    input.fail("a decimal is beyond the limit of 100,000 digits", at);
  }
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt("0x0" + toHex(bytes)));
  if (scale === 0) return String(unscaled);
  // With an exponent, a few bytes never become a huge string.
  if (scale < 0 || scale > 1000) return unscaled + (scale < 0 ? "E+" : "E") + -scale;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return (unscaled < 0n ? "-" : "") + digits.slice(0, -scale) + "." + digits.slice(-scale);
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

const DAY = 86_400_000;

/** The calendar repeats every 400 years, which brings every int within the reach of a Date. */
const DAYS_IN_400_YEARS = 146_097;

function dateText(days: number): string {
  const date = new Date(days % DAYS_IN_400_YEARS * DAY);
  const year = date.getUTCFullYear() + 400 * Math.trunc(days / DAYS_IN_400_YEARS);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + padded(Math.abs(year), sign ? 6 : 4) + "-" + padded(date.getUTCMonth() + 1, 2) +
    "-" + padded(date.getUTCDate(), 2);
}

function padded(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

/** The days since 1970; NaN if the text is not what dateText gives for them. */
function parseDate(text: string): number {
  const year = Number(text.slice(0, -6));
  const time = Date.UTC(2000 + year % 400, Number(text.slice(-5, -3)) - 1, Number(text.slice(-2)));
  const days = time / DAY + (Math.trunc(year / 400) - 5) * DAYS_IN_400_YEARS;
  return dateText(days) === text ? days : NaN;
}
`;
