// Avro gives the default of a logical type as its underlying value. These make the text of it.

const DAYS_IN_400_YEARS = 146_097;

/** `12.50` */
export function decimalText(bytes: Uint8Array, scale: number): string {
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hex(bytes)}`));
  if (scale < 0 || scale > 1000) return `${unscaled}E${scale < 0 ? "+" : ""}${-scale}`;
  const digits = String(unscaled).replace("-", "").padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale ? "." : ""}${
    digits.slice(point)
  }`;
}

/** The text of a `bytes` and an `int` scale; `undefined` if the bytes are something else. */
export function bigDecimalText(bytes: Uint8Array): string | undefined {
  let position = 0;
  function int(): number {
    let bits = 0;
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      bits |= ((byte = bytes[position++]) & 127) << shift;
    }
    return (bits >>> 1) ^ -(bits & 1);
  }
  const length = int();
  if (length < 0) return undefined;
  const unscaled = bytes.subarray(position, position += length);
  const scale = int();
  return position === bytes.length ? decimalText(unscaled, scale) : undefined;
}

/** `2026-01-31`. The calendar repeats every 400 years, which reaches beyond what a `Date` holds. */
export function dateText(days: number): string {
  const date = new Date(days % DAYS_IN_400_YEARS * 86_400_000);
  const year = date.getUTCFullYear() + 400 * Math.trunc(days / DAYS_IN_400_YEARS);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") +
    date.toISOString().slice(4, 10);
}

/** A UUID in lower case. */
export function uuidText(bytes: Uint8Array): string {
  return hex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
